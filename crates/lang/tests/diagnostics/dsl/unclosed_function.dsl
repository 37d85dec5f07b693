twice(n) {
  return n + n

main() {
  return twice(3)
}
