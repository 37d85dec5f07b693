f(n) {
  if n < 0 { return 0 };
  if 9 < n { return 9 };
  return n
}
