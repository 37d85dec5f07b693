f(n) {
  if n then { return 1 } else { return 2 }
}
