// Fibonacci that steps over its base case: it is unfolded, made a loop and remembered, and never ends.
fib(n) { if n { return fib(n - 2) + fib(n - 4) } else { return 1 } }

// args: --max-stack 1M 9
// fails: stack overflow
// skip: wasm
