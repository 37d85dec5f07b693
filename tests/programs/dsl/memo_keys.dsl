// Keys may be negative or absent, a remembered result may be 0, and each function has a table of its own.
zero(n) [memo] { if n { return zero(n - 1) + zero(n - 1) } else { } }
rise(n) [memo] { if n < limit() { return one(rise(n + 1) + rise(n + 2)) } else { return 0 } }
limit() [memo] { return 0 - 1 }
one(n) [memo] { return n + 1 }
main() { return zero(200) + rise(0 - 80) }

// out: 37889062373143905
