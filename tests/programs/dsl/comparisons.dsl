// `<` is signed and gives 1 or 0; a test is true when it is not 0.
below(a, b) { return a < b }
truth(x) { if x { return 1 } else { return 0 } }
bit(n, b) { return twice(n) + b }
twice(n) { return n + n }
main(least, most) {
  return bit(bit(bit(bit(bit(below(least, most), below(most, least)), most < most), truth(least)), truth(0)),
             below(most + 1, 0))
}

// args: -9223372036854775808 +9223372036854775807
// out: 37
