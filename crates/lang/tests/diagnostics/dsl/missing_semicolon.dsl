f(n) {
  return 1
  return n
}
