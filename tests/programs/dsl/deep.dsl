// Calls that are not tail calls nest deeply.
alternate(n) { if n < 1 { return 0 } else { return n - alternate(n - 1) } }

// args: 900001
// out: 450001
// skip: wasm
