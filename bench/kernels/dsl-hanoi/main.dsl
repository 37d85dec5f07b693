// The distance that the discs travel in the Towers of Hanoi, with the pegs at 1, 2 and 3.
distance(a, b) { if a < b { return b - a } else { return a - b } }
sum(a, b, c) { return a + add(b, c) }
add(a, b) { return a + b }

hanoi(discs, from, to, spare) {
  if discs {
    return sum(hanoi(discs - 1, from, spare, to), distance(from, to), hanoi(discs - 1, spare, to, from))
  } else {
    return 0
  }
}

main(discs) { return hanoi(discs, 1, 3, 2) }
