add(a, b) { return a + b }
back(n, steps) { return tribonacci(n - steps) }

tribonacci(n) {
  if 2 < n { return back(n, 3) + add(back(n, 2), back(n, 1)) } else { return 1 < n }
}

main(n) { return tribonacci(n) }
