main { return 1 }
