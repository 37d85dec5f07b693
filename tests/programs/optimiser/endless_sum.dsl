// The recursion becomes a loop that carries the sum. It must still overflow.
sum(n) { if n { return n + sum(n - 2) } else { return 0 } }

// args: --max-stack 1M 7
// fails: stack overflow
// skip: wasm
