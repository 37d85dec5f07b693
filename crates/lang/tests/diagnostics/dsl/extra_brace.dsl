f(n) {
  return n
  }
}
