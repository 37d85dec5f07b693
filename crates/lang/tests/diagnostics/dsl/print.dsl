f(n) {
  print(n)
}
