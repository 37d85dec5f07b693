f(n) {
  twice = n + n;
  return twice
}
