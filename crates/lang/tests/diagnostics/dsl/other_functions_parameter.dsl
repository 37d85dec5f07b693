inner() { return n }
main(n) { return inner() }
