twice(n: int) { return n + n }
main() { return twice(4) }
