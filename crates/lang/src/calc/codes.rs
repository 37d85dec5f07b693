//! calc's own diagnostics.

quintet_source::codes! {
    /// An operator takes two operands or more. That holds for `-` too: to negate a number, subtract it from 0.
    TOO_FEW_OPERANDS = "E0201" in "calc" { wrong: "(- 8)", right: "(- 0 8)" }

    /// A literal has no sign. A negative number is a subtraction from 0.
    SIGNED_LITERAL = "E0202" in "calc" { wrong: "(* 2 -8)", right: "(* 2 (- 0 8))" }

    /// Every operation stands in brackets of its own, with the operator first.
    OPERATOR_ORDER = "E0203" in "calc" { wrong: "(6 * 7)", right: "(* 6 7)" }

    /// A program is one expression, whose value it prints. Combine the expressions, or give each a file.
    SECOND_EXPRESSION = "E0204" in "calc" { wrong: "(* 2 3)\n(* 4 5)", right: "(+ (* 2 3)\n   (* 4 5))" }

    /// A program is one expression, and this file has none. Everything from a `;` to the end of its line is a comment.
    NO_EXPRESSION = "E0205" in "calc" { wrong: "; the answer (* 6 7)", right: "; the answer\n(* 6 7)" }

    /// calc has no variables and no functions: only integers and the operators `+`, `-`, `*`, `/` and `%`.
    NAME = "E0206" in "calc" { wrong: "(mod 17 5)", right: "(% 17 5)" }

    /// A `-` after an opening bracket is the operator, even with no space before the digits. It does not make the first
    /// operand negative.
    LOOKS_NEGATIVE = "W0201" in "calc" { wrong: "(-8 2)", right: "(- 8 2)" }

    /// The exact result does not fit in 64 bits, so it wraps around: the program goes on with its low 64 bits.
    WRAPS = "W0202" in "calc" { wrong: "(/ (* 5000000000 5000000000) 10)", right: "(* (/ 5000000000 10) 5000000000)" }
}
