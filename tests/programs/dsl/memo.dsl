// Without `[memo]` this would make more than 10^17 calls.
routes(across, up) [memo] {
  if across { if up { return straight(across, up) + routes(across - 1, up - 1) } else { return 1 } } else { return 1 }
}
straight(across, up) { return routes(across - 1, up) + routes(across, up - 1) }
main() { return routes(25, 23) }

// out: 259216741499686831
