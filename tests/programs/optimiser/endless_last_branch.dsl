// Every first call ends at once, and the last, which becomes a loop, climbs for ever.
f(n, up) { if up { return f(n, 0) + f(n + 1, up) } else { return n } }

// args: --max-stack 1M 0 1
// fails: stack overflow
// skip: wasm
