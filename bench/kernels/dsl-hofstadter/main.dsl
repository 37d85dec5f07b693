// Hofstadter's Female and Male sequences.
female(n) { if n { return n - male(female(n - 1)) } else { return 1 } }
male(n) { if n { return n - female(male(n - 1)) } else { return 0 } }

main(n) { return female(n) + male(n) }
