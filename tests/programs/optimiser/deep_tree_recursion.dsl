// A table of results adds frames, and must leave room for recursion that fitted without it.
comb(n, isSpine) { if isSpine { return spine(n) } else { return n } }
spine(n) { if n < 1 { return 0 } else { return larger(comb(n - 1, 1), comb(n, 0)) + 1 } }
larger(a, b) { if a < b { return b } else { return a } }
main(n) { return spine(n) }

// args: 300000
// skip: wasm
// out: 300001
