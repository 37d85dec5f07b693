twice(n) { return n + n }
twice(4)
