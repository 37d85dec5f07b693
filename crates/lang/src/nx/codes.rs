//! nx's own diagnostics.

quintet_source::codes! {
    /// A name is made of ASCII letters and `_`. Digits and accented letters have no place in one.
    BAD_NAME = "E0301" in "nx" { wrong: "let side2 be 4;\nprint side2;", right: "let side_b be 4;\nprint side_b;" }

    /// `=` only compares. `let x be 1;` declares a variable, and `set x to 2;` changes it.
    FOREIGN_ASSIGNMENT = "E0302" in "nx" {
        wrong: "let n be 1;\nn = n + 1;\nprint n;",
        right: "let n be 1;\nset n to n + 1;\nprint n;",
    }

    /// The operators between two operands are `&`, `|`, `=`, `<`, `>`, `+`, `-`, `*` and `/`. Others are written with
    /// these and `!`.
    FOREIGN_OPERATOR = "E0303" in "nx" { wrong: "print 3 <= 4;", right: "print !(3 > 4);" }

    /// `?` (the sign), `!` (not), `+` and `-` stand before one operand, and only one of them at a time. Parentheses allow
    /// a second.
    PREFIX = "E0304" in "nx" { wrong: "print !-3;", right: "print !(-3);" }

    /// `rep` is the only control statement. A comparison gives 1 or 0, so `rep` over one does what `if` does elsewhere.
    /// Any other test needs a `?` before it, or the block runs that many times: `rep ?stock { ... }`.
    FOREIGN_STATEMENT = "E0305" in "nx" { wrong: "if 2 > 1 { print 7; }", right: "rep 2 > 1 { print 7; }" }
}
