# twice n
f(n) { return n + n }
