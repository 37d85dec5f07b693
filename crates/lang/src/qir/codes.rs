//! The diagnostic codes of core.

quintet_source::codes! {
    /// The text does not follow core's grammar. A file opens with the line `quintet-core 1` or `quintet-core 2`. Floats,
    /// structs, enums, `match`, labels, `at` and imports need version 2, which reserves the words `struct`, `enum`,
    /// `match`, `new` and `import`.
    SYNTAX = "E0601" in "qir" {
        wrong: "entry fn main() { print(1); }",
        right: "quintet-core 1\nentry fn main() { print(1); }",
    }

    /// A name in core is unknown, out of scope or defined twice. A `let` lasts to the end of its block, and `_` in a
    /// pattern of version 2 binds nothing. A struct or an enum names each member once, and `new` gives each field once.
    /// Things that share a name are told apart by a number: `f`, `f#2`.
    NAME = "E0602" in "qir" {
        wrong: "quintet-core 1\nentry fn main() { { let n = 1; } print(n); }",
        right: "quintet-core 1\nentry fn main() { let n = 1; print(n); }",
    }

    /// Core converts nothing by itself: each value must have just the type that is wanted, and a call needs one
    /// argument for each parameter. An `int` is no `float`, and structs and enums differ by their names. A `match` takes
    /// every value of its `int` or enum once, and has no case after `_`.
    TYPE = "E0603" in "qir" {
        wrong: "quintet-core 1\nentry fn main() { print(1 < 2); }",
        right: "quintet-core 1\nentry fn main() { print(to_int(1 < 2)); }",
    }

    /// `break` and `continue` belong to the innermost loop of their own function, so there must be one. With a label,
    /// they belong to the innermost loop or block around them that has it, and `continue` needs a loop.
    JUMP = "E0604" in "qir" {
        wrong: "quintet-core 1\nentry fn main() { break; }",
        right: "quintet-core 1\nentry fn main() { return; }",
    }

    /// A `memo` or `export` function takes `int`s and gives an `int`. The one `entry` function takes `int`s and gives
    /// an `int` or `()`. An import takes `int`s, `float`s, `bool`s and `string`s, and gives one of those or `()`. No
    /// array, field or case holds `never`, and in version 1 a global holds neither that nor a function. A constant cannot
    /// divide by zero. A struct has at most 20,000 fields, a case 20,000 values and an enum 100,000 cases, and a line or
    /// a column of `at` is at most 2,147,483,647.
    DECLARATION = "E0605" in "qir" {
        wrong: "quintet-core 1\nmemo fn odd(n: int) -> bool { n % 2 != 0 }",
        right: "quintet-core 1\nmemo fn odd(n: int) -> int { n & 1 }",
    }

    /// A front end has misused core's builder: it left a function without a body, used one expression in two places,
    /// used an id from another program, or put together by hand an operation that only the builder's own methods make.
    MALFORMED = "E0606"
}
