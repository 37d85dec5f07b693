f(a, b) {
  return a < b + 1
}
