f(n) {
  return n % 2
}
