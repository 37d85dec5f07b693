size(n) {
  if n < 0 {
    return 0 - n
  } else {
    return n
}

main() {
  return size(3)
}
