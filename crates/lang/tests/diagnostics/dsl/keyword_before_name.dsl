function twice(n) { return n + n }
