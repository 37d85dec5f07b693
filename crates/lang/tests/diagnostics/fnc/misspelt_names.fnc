function average(a, b) {
  return (a + b) / 2;
}
total = averge(2, 4);
echo Total;
