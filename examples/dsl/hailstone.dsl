// Halve n if it is even, and else make it 3n + 1. How many steps lead to 1?
// Try: quintet run examples/dsl/hailstone.dsl 27

main(n) { return steps(n, 0) }

steps(n, count) {
  if n < 2 { return count } else { return steps(next(n, half(n)), count + 1) }
}

next(n, half) {
  if n - twice(half) { return twice(n) + successor(n) } else { return half }
}

// There is no division, so take out the largest power of two that fits, and go on with the rest.
half(n) {
  if n < 2 { return 0 } else { return half_from(n, 1) }
}

half_from(n, power) {
  if fits(n - twice(power), power) {
    return half_from(n, twice(power))
  } else {
    return power + half(n - twice(power))
  }
}

fits(rest, power) { return twice(power) < successor(rest) }
twice(n) { return n + n }
successor(n) { return n + 1 }

// args: 27
// out: 111
