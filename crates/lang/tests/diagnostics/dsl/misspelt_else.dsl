f(n) {
  if n { return 1 } esle { return 2 }
}
