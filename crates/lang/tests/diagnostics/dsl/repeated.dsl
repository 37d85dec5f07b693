f(a, a) { return a }
f(b) { return b }
