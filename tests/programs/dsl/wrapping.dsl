// Sums wrap.
fib(n, a, b) { if n { return fib(n - 1, b, a + b) } else { return a } }

// args: 500 0 1
// out: 2171430676560690477
