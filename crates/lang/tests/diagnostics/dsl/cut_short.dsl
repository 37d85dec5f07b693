f(n) {
  if n {
    return f(n - 1
