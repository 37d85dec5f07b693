main() {
  return read() + 1
}
