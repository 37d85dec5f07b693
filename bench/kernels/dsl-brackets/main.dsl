// The ways to finish a balanced row of brackets, with so many still to open and to close.
rows(open, close) {
  if open < 1 {
    return 1
  } else {
    if open < close {
      return rows(open - 1, close) + rows(open, close - 1)
    } else {
      return rows(open - 1, close)
    }
  }
}

main(n) { return rows(n, n) }
