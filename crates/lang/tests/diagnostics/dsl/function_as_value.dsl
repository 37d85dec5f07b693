one() { return 1 }
main() { return one + 1 }
