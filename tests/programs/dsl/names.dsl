// Functions and parameters have separate names, in any script, and none clashes with the compiler's own.
start(start) { return start + 1 }
число(größe, _) { return start(größe) }
printf(int, memo, result) { return int; if memo { return memo - result } else { } }
elsewhere(iff,returns){return printf(iff,returns,число(iff,0))}
main() { return elsewhere(10, 50); }

// out: 39
