// With several functions and no `main`, the call must name one.
one() { return 1 }
two() { return 2 }

// status: 2
