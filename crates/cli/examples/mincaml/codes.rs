//! MinCaml's own kinds of error. `mincaml explain E9001` prints a code's comment and its example.

quintet::source::codes! {
    /// An integer is decimal digits alone. A float has a point or an exponent too: `1.5`, `1.`, `15e-1`.
    MALFORMED_NUMBER = "E0006" in "mincaml" { wrong: "print_int 1_000", right: "print_int 1000" }

    /// MinCaml is a small part of OCaml: `let`, `let rec`, `if`, arithmetic, tuples, arrays and calls. The rest of
    /// OCaml's keywords stay reserved.
    NOT_MINCAML = "E9001" in "mincaml" {
        wrong: "let twice = fun x -> 2 * x in print_int (twice 4)",
        right: "let rec twice x = 2 * x in print_int (twice 4)",
    }

    /// There are three kinds of `let`: `let x = ...`, `let (x, y) = ...` and, for every function, `let rec f x = ...`.
    /// Each is followed by `in`. A name starts with a small letter.
    MALFORMED_LET = "E9002" in "mincaml" {
        wrong: "let twice x = 2 * x in print_int (twice 4)",
        right: "let rec twice x = 2 * x in print_int (twice 4)",
    }

    /// Every `if` has an `else`. A `;` ends an `if`, so a branch of several steps needs brackets.
    MISSING_ELSE = "E9003" in "mincaml" { wrong: "if 1 < 2 then print_int 1", right: "if 1 < 2 then print_int 1 else ()" }

    /// An expression has one type, and its place needs another. Nothing is converted by itself, and floats have their
    /// own operators. There is no polymorphism: the first use of a function fixes its type for all others.
    MISMATCH = "E9004" in "mincaml" {
        wrong: "print_int (truncate (1.5 + 2.5))",
        right: "print_int (truncate (1.5 +. 2.5))",
    }

    /// A call gives a function all its arguments at once. To give some now and some later, return a function.
    WRONG_CALL = "E9005" in "mincaml" {
        wrong: "let rec add x y = x + y in\nlet next = add 1 in print_int (next 2)",
        right: "let rec add x = let rec plus y = x + y in plus in\nlet next = add 1 in print_int (next 2)",
    }

    /// No type can be a part of itself, as that of a function which takes or returns itself would be.
    ENDLESS_TYPE = "E9006" in "mincaml" { wrong: "let rec f x = f in ()", right: "let rec f x = f x in ()" }

    /// Only two `int`s, two `float`s or two `bool`s can be compared. Compare tuples and arrays part by part.
    NOT_COMPARABLE = "E9007" in "mincaml" {
        wrong: "let same = (1, 2) = (1, 3) in ()",
        right: "let same = if 1 = 1 then 2 = 3 else false in ()",
    }
}
