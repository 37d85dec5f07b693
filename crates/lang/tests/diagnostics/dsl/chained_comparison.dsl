f(n) {
  return 0 < n < 9
}
