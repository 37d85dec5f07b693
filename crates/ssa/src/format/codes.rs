//! The diagnostic codes of SSA that is read back.

quintet_source::codes! {
    /// The file is neither SSA's text form nor its JSON form. `quintet emit ssa --after lower FILE` shows the one, and
    /// the other with `--json`.
    SYNTAX = "E0701" in "ssa" {
        wrong: "quintet-ssa 1\nentry main\nfunction main() {\n    print_integer(1)\n}",
        right: "quintet-ssa 1\nentry main\nfunction main() {\n    print_integer(1)\n    return\n}",
    }

    /// SSA says which version of the format it is in: the text in its first line, and the JSON in `format` and
    /// `version`. This quintet reads version 1.
    VERSION = "E0702" in "ssa" {
        wrong: "quintet-ssa 2\nentry main\nfunction main() {\n    return\n}",
        right: "quintet-ssa 1\nentry main\nfunction main() {\n    return\n}",
    }

    /// A name in SSA is unknown, or defined twice. A value is never assigned again: each result gets a new name, and
    /// where two paths meet, a parameter of the block takes the value of each.
    NAME = "E0703" in "ssa" {
        wrong: "quintet-ssa 1\nfunction next(n) -> int {\n    n = n + 1\n    return n\n}",
        right: "quintet-ssa 1\nfunction next(n) -> int {\n    n.1 = n + 1\n    return n.1\n}",
    }

    /// A rule of SSA is broken. Each value is defined on every path to its uses, and each loop has one entrance.
    /// Instructions, jumps, calls and returns get as many values as they take, of the types that they take. Operations
    /// on raw memory are for the compiler alone.
    INVALID = "E0704" in "ssa" {
        wrong: "quintet-ssa 1\nfunction one() -> int {\n    goto b1\nb1(n):\n    return n\n}",
        right: "quintet-ssa 1\nfunction one() -> int {\n    goto b1(1)\nb1(n):\n    return n\n}",
    }

    /// An object is used as what it is not. Each value, parameter, global and field holds one shape of object for the
    /// whole run: strings, bytes, arrays with the same items, records or structs with the same fields, cases that hold
    /// the same for the same tag, or closures that take and give the same.
    SHAPE = "E0705" in "ssa" {
        wrong: "quintet-ssa 1\nfunction first() -> int {\n    n = get_byte(\"abc\", 0)\n    return n\n}",
        right: "quintet-ssa 1\nfunction first() -> int {\n    n = byte_at(\"abc\", 0)\n    return n\n}",
    }

    /// The SSA is well formed, but quintet cannot be sure that it is safe to run. It may come from too late a pass:
    /// what `quintet emit ssa --after lower FILE` prints can always be read back.
    REFUSED = "E0706" in "ssa" {
        wrong: "quintet-ssa 1\nphase expanded\nfunction main() {\n    return\n}",
        right: "quintet-ssa 1\nfunction main() {\n    return\n}",
    }
}
