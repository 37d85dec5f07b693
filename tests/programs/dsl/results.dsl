// `return` sets the result and goes on. Each digit of the answer is one case.
last() { return 9; return 1 }
none() { }
kept(x) { return 2; if x { return 3 } else { } }
nested(x, y) { if x { return 4; if y { } else { return 5 } } else { }; if y { if x { } else { return 6 } } else { } }
replaced(x) { if x { return 9 } else { return 8 }; if x { return 7 } else { return 8 }; }

twice(n) { return n + n }
tenfold(n) { return twice(twice(twice(n)) + n) }
append(n, digit) { return tenfold(n) + digit }
three(n, a, b, c) { return append(append(append(n, a), b), c) }

main() {
  return three(three(three(last(), none(), kept(0), kept(1)), nested(1, 1), nested(1, 0), nested(0, 1)),
               nested(0, 0), replaced(1), replaced(0))
}

// out: 1023456078
