// Counts the subsets of the first n odd numbers that add up to the target.
odd(n) { return n + previous(n) }
previous(n) { return n - 1 }
zero(n) { if n { return 0 } else { return 1 } }

subsets(n, target) {
  if target < 0 {
    return 0
  } else {
    if n < 1 { return zero(target) } else { return subsets(n - 1, target) + subsets(n - 1, target - odd(n)) }
  }
}

main(n, target) { return subsets(n, target) }
