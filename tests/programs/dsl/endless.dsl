// Mutual recursion without end is an error, not a crash.
main() { return ping(1) }
ping(n) { return pong(n + 1) - n }
pong(n) { return n - ping(n + 2) }

// fails: stack overflow
// skip: wasm
