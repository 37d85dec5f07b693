f(n) {
  retrun n
}
