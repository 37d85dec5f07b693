f(n) {
  if 0 < n && n < 9 { return 1 } else { return 0 }
}
