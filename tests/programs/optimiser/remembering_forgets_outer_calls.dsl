// So small a heap has no room for the arguments of all the pending calls. The result is F(100,000) modulo 2^64.
fib(n) { if n < 2 { return n } else { return fib(n - 1) + fib(n - 2) } }
main(n) { return fib(n) }

// args: 100000 --max-heap 256K
// skip: interp O0 O1 wasm
// out: 2754320626097736315
