// Sums McCarthy's 91 function from -n to n.
mccarthy(n) {
  if 100 < n { return n - 10 } else { return mccarthy(mccarthy(n + 11)) }
}

total(from, to, sum) {
  if to < from { return sum } else { return total(from + 1, to, sum + mccarthy(from)) }
}

main(n) { return total(0 - n, n, 0) }
