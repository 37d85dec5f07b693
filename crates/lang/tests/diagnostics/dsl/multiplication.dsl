f(n) {
  if n < 2 { return 1 } else { return n * f(n - 1) }
}
