f(n) [Memo] { return n }
