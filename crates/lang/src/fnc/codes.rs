//! fnc's own diagnostics.

quintet_source::codes! {
    /// In a string, a backslash starts one of `\n`, `\t`, `\r`, `\f`, `\"`, `\'` and `\\`. The last is the backslash
    /// itself.
    UNKNOWN_ESCAPE = "E0401" in "fnc" { wrong: r#"echo "C:\games";"#, right: r#"echo "C:\\games";"# }

    /// A string stands in double quotes. A single character is a string too.
    WRONG_QUOTES = "E0402" in "fnc" { wrong: "echo 'hello';", right: r#"echo "hello";"# }

    /// A name is made of ASCII letters, digits and `_`, and is none of `function`, `if`, `else`, `echo`, `input`,
    /// `true` and `false`. A variable may be called `var`, `while`, `for` or `return`, but a function may not.
    BAD_NAME = "E0403" in "fnc" { wrong: "input = 3;", right: "given = 3;\necho given;" }

    /// The operators are `+ - * /`, `== != < <= > >=`, `&& ||` and `!`. An assignment is a statement, written with `=`.
    NO_SUCH_OPERATOR = "E0404" in "fnc" { wrong: "n = 17;\necho n % 5;", right: "n = 17;\necho n - n / 5 * 5;" }

    /// This is how another language says it. The statements of fnc are `function`, `if`, `while`, `for`, `echo`,
    /// `input`, `return`, `var`, a block, an assignment and a call.
    FOREIGN_STATEMENT = "E0405" in "fnc" { wrong: "let n = 3;\necho n;", right: "var n = 3;\necho n;" }

    /// The condition of an `if` and the head of a `for` stand in parentheses. The body follows at once: one statement,
    /// or several in braces.
    MALFORMED_HEAD = "E0406" in "fnc" { wrong: "if 1 < 2 { echo 1; }", right: "if (1 < 2) { echo 1; }" }

    /// An `else` comes right after the body of its `if`. A body is one statement, so several need braces.
    STRAY_ELSE = "E0407" in "fnc" {
        wrong: "if (true) echo 1; echo 2; else echo 3;",
        right: "if (true) { echo 1; echo 2; } else echo 3;",
    }

    /// `return` leaves a function, so it can only stand in one. A program ends after its last statement.
    RETURN_OUTSIDE_FUNCTION = "E0408" in "fnc" { wrong: "return 6 * 7;", right: "echo 6 * 7;" }

    /// The program that embeds quintet supplies this function, but it takes or gives a float, and fnc has none. The host
    /// has to offer one that works with integers, booleans or strings.
    HOST_TYPE = "E0409"

    /// The program that embeds quintet supplies this function, and no value that can arrive here is one that it accepts.
    /// Nothing converts to a boolean, and a string converts to an integer only if it spells one.
    HOST_ARGUMENT = "E0410"

    /// `&&` and `||` have the same precedence and group to the left, whereas most languages let `&&` bind tighter.
    /// Parentheses say which is meant.
    MIXED_LOGIC = "W0401" in "fnc" { wrong: "echo true || false && false;", right: "echo true || (false && false);" }

    /// No value that can arrive here is one that the operator accepts, so the program stops with a run-time type error
    /// if it gets this far. Nothing converts to a boolean, and a string converts to an integer only if it spells one.
    CERTAIN_TYPE_ERROR = "W0402" in "fnc" { wrong: "n = 3;\nif (n) echo n;", right: "n = 3;\nif (n != 0) echo n;" }

    /// The variable has never been assigned when it is read here, so the program stops with a run-time error if it gets
    /// this far. `var` without `=` gives no value.
    NO_VALUE = "W0403" in "fnc" { wrong: "var sum;\necho sum + 1;", right: "var sum = 0;\necho sum + 1;" }

    /// A `for` loop with a step of 0 would never arrive, so it is a run-time error.
    ZERO_STEP = "W0404" in "fnc" { wrong: "for (i = 9 to 1 step 0) echo i;", right: "for (i = 9 to 1 step -1) echo i;" }

    /// `input` gives a string, and `+` with a string joins the two texts: 10 and `"20"` make `"1020"`. A `+` before the
    /// string makes an integer of it. Where joining is meant, start with `"" +`.
    JOINED_INPUT = "W0405" in "fnc" { wrong: "input age;\necho age + 1;", right: "input age;\necho +age + 1;" }

    /// Indentation means nothing. A body without braces is one statement, and the next one is outside it.
    OUTSIDE_BODY = "W0406" in "fnc" {
        wrong: "for (i = 1 to 3)\n  echo i;\n  echo 0;",
        right: "for (i = 1 to 3) {\n  echo i;\n  echo 0;\n}",
    }
}
