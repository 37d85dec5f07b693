// The call repeats its own argument, so a table of results never gets an answer for it.
f(n) { if n < 2 { return n } else { return f(n - 1) + f(n) } }

// args: --max-stack 1M 9
// fails: stack overflow
// skip: wasm
