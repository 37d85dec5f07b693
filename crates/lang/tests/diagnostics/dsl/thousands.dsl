add(a, b) { return a + b }
main() { return add(100,200) + add(1,000, 2 000) }
