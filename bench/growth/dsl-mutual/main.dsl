// The tilings of a 3 by n board with dominoes: whole boards, and boards that lack a corner.
twice(x) { return x + x }

whole(n) { if n < 2 { return 1 - n } else { return whole(n - 2) + twice(notched(n - 1)) } }
notched(n) { if n < 2 { return n } else { return whole(n - 1) + notched(n - 2) } }

main(n) { return whole(n) }
