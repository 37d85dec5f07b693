f(n) {
  return -1
}
