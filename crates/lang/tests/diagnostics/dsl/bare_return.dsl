f(n) {
  return;
}
