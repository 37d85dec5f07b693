// Ackermann's function, which outgrows every loop with a fixed bound.
// Try: quintet run examples/dsl/ackermann.dsl 3 5

ackermann(m, n) {
  if m < 1 {
    return n + 1
  } else {
    if n < 1 {
      return ackermann(m - 1, 1)
    } else {
      return ackermann(m - 1, ackermann(m, n - 1))
    }
  }
}

// args: 3 5
// out: 253
