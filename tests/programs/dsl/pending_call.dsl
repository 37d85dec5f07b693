// A call that stands last in its own block, but not in the one around, is no tail call.
f(n) { if n { return f(n - 1) } else { return 100 }; if n - 3 { } else { return 3 } }

// args: 8
// out: 3
