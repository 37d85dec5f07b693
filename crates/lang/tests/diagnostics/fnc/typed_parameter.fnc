function square(int n) {
  return n * n;
}
echo square(5);
