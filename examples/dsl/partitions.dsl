// In how many ways is n a sum of positive integers, order aside?
// Try: quintet run examples/dsl/partitions.dsl 100

main(n) { return ways(n, n) }

// The ways to make `total` from parts of at most `largest`: those that use such a part, and those that do not.
ways(total, largest) [memo] {
  if total < 0 {
    return 0
  } else {
    if largest < 1 {
      return total < 1
    } else {
      return ways(total - largest, largest) + ways(total, largest - 1)
    }
  }
}

// args: 100
// out: 190569292
