// Nothing is kept across the inner call, so this needs no stack. It must still run out of it.
climb(n) { if 100 < n { return n - 10 } else { return climb(climb(n - 1)) } }

// args: --max-stack 1M 5
// fails: stack overflow
// skip: wasm
