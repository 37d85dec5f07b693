// Tail calls take no stack, among functions with few parameters and with many.
main(n) { return narrow(n, 0) }
narrow(n, sum) { if n { return 0; return wide(n - 1, sum, 1, 2, 3, 4, 5, 6, 7, 8, 9) } else { return sum } }
wide(n, sum, a, b, c, d, e, f, g, h, i) {
  if a < i { return wide(n, sum + i, i, h, g, f, e, d, c, b, a) } else { return narrow(n, sum + b) }
}

// args: 800000
// out: 13600000
