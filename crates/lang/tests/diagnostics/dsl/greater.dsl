f(n) {
  if n > 9 { return 9 } else { return n }
}
