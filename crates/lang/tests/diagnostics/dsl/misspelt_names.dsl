triple(count) { return count + twice(cuont) }
twice(n) { return n + n }
main() { return Triple(2) }
