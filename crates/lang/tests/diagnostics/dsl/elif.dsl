f(n) {
  if n < 0 { return 0 }
  elif n < 9 { return n }
  else { return 9 }
}
