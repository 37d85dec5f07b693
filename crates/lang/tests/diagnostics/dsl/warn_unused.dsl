add(a, b, _spare) { return a + a }
