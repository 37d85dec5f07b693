twice(n):
    return add(n, n)

add(a, b) { return a + b }
main() { return twice(4) }
