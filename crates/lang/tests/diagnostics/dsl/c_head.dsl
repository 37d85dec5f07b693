int twice(int n) { return n + n; }
main() { return twice(4) }
