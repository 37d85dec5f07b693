// `--entry` wins over `main`, and an argument may be negative.
main() { return 1 }
distance(a, b) { if a < b { return b - a } else { return a - b } }

// args: --entry distance -30 12
// out: 42
