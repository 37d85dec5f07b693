f(n) {
  if n < 0 { return 0 }
}
