// The paths across a grid by steps to the east, the north and the north-east.
add(a, b) { return a + b }

paths(x, y) {
  if x {
    if y { return add(paths(x - 1, y), paths(x, y - 1)) + paths(x - 1, y - 1) } else { return 1 }
  } else {
    return 1
  }
}

main(x, y) { return paths(x, y) }
