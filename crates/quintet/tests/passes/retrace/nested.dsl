// Nothing at all is needed after the inner call, and the outer one is a tail call.
main(n) { if 100 < n { return n - 10 } else { return main(main(n + 11)) } }
