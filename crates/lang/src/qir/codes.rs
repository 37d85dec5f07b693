//! The diagnostic codes of core.

quintet_source::codes! {
    /// The text does not follow core's grammar. A file opens with the line `quintet-core 1`.
    SYNTAX = "E0601" in "qir" {
        wrong: "entry fn main() { print(1); }",
        right: "quintet-core 1\nentry fn main() { print(1); }",
    }

    /// A name in core is unknown, out of scope or defined twice. A `let` lasts to the end of its block. Things that
    /// share a name are told apart by a number: `f`, `f#2`.
    NAME = "E0602" in "qir" {
        wrong: "quintet-core 1\nentry fn main() { { let n = 1; } print(n); }",
        right: "quintet-core 1\nentry fn main() { let n = 1; print(n); }",
    }

    /// Core converts nothing by itself: each value must have just the type that is wanted, and a call needs one
    /// argument for each parameter.
    TYPE = "E0603" in "qir" {
        wrong: "quintet-core 1\nentry fn main() { print(1 < 2); }",
        right: "quintet-core 1\nentry fn main() { print(to_int(1 < 2)); }",
    }

    /// `break` and `continue` belong to the innermost loop of their own function, so there must be one.
    JUMP = "E0604" in "qir" {
        wrong: "quintet-core 1\nentry fn main() { break; }",
        right: "quintet-core 1\nentry fn main() { return; }",
    }

    /// A `memo` or `export` function takes `int`s and gives an `int`. The one `entry` function takes `int`s and gives
    /// an `int` or `()`. A global holds neither a function nor `never`, and a constant cannot divide by zero.
    DECLARATION = "E0605" in "qir" {
        wrong: "quintet-core 1\nmemo fn odd(n: int) -> bool { n % 2 != 0 }",
        right: "quintet-core 1\nmemo fn odd(n: int) -> int { n & 1 }",
    }

    /// A front end has misused core's builder: it left a function without a body, used one expression in two places,
    /// or used an id from another program.
    MALFORMED = "E0606"
}
