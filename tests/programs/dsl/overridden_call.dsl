// A call whose result is overridden still runs, and is no tail call: the result is the outermost one.
down(n) { if n { return down(n - 1) } else { return 77 }; return n + n }

// args: 300
// out: 600
