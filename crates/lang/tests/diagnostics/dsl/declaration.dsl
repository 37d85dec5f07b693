f(n) {
  int twice = n + n;
  return twice
}
