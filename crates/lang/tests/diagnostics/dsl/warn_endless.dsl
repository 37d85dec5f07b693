sum(n) {
  return n + sum(n - 1)
}
