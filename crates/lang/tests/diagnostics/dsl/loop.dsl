f(n) {
  while 0 < n { return n }
}
