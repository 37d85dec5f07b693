//! dsl's own diagnostics.

quintet_source::codes! {
    /// An expression has at most one operator. Each argument of a call is an expression of its own, so a function can
    /// hold the other.
    SECOND_OPERATOR = "E0101" in "dsl" {
        wrong: "sum(a, b, c) { return a + b + c }",
        right: "add(a, b) { return a + b }\nsum(a, b, c) { return add(a, b) + c }",
    }

    /// Parentheses belong to calls and to parameter lists. They do not group, and the test of an `if` has none.
    PARENTHESES = "E0102" in "dsl" {
        wrong: "truth(n) { if (n) { return 1 } else { return 0 } }",
        right: "truth(n) { if n { return 1 } else { return 0 } }",
    }

    /// `-` always stands between two terms. To negate, subtract from 0.
    NEGATION = "E0103" in "dsl" { wrong: "negate(n) { return -n }", right: "negate(n) { return 0 - n }" }

    /// The only operators are `+`, `-` and `<`. Comparisons can be rewritten with them, and the rest are functions that
    /// you define.
    FOREIGN_OPERATOR = "E0104" in "dsl" { wrong: "positive(n) { return n > 0 }", right: "positive(n) { return 0 < n }" }

    /// Every `if` has an `else` with a block, which may be empty. There is no `else if`: the second `if` goes inside
    /// that block. `return` does not leave the function, so what follows an early one goes there too.
    MISSING_ELSE = "E0105" in "dsl" {
        wrong: "size(n) { if n < 0 { return 0 - n }; return n }",
        right: "size(n) { if n < 0 { return 0 - n } else { return n } }",
    }

    /// A statement is an `if` or a `return`. There are no variables, loops or output: a function names a value by taking
    /// it as a parameter, repeats by calling itself, and the entry's result is printed.
    FOREIGN_STATEMENT = "E0106" in "dsl" {
        wrong: "main() { x = 20 + 1; return x + x }",
        right: "twice(x) { return x + x }\nmain() { return twice(20 + 1) }",
    }

    /// A function is its name, its parameters' names and its block. No keyword introduces it, and nothing has a type:
    /// every value is an integer.
    FOREIGN_HEAD = "E0107" in "dsl" { wrong: "int next(n) { return n + 1 }", right: "next(n) { return n + 1 }" }

    /// The program that embeds quintet supplies this function, but it takes or gives a float or a string, and dsl has only
    /// integers. The host has to offer one that works with integers or booleans.
    HOST_TYPE = "E0108"

    /// `return` sets the result and goes on with the next statement. Here a later `return` always replaces the value. To
    /// choose between two results, put them in the two blocks of one `if`.
    OVERRIDDEN = "W0101" in "dsl" {
        wrong: "size(n) { if n < 0 { return 0 - n } else { }; return n }",
        right: "size(n) { if n < 0 { return 0 - n } else { return n } }",
    }
}
