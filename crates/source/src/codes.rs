//! Diagnostic codes, and those that all languages share.

/// A kind of error or warning, with what `quintet explain` says about it. Declare these with [`codes!`](crate::codes!).
#[derive(Debug, PartialEq, Eq)]
pub struct Code {
    /// `E` for an error or `W` for a warning, and four digits.
    pub id: &'static str,
    /// The lines of a short explanation.
    pub explanation: &'static [&'static str],
    /// The mistake and its cure, where they fit in a few lines.
    pub example: Option<Example>,
}

/// Two whole programs: one that gets a [`Code`], and one that gets no diagnostic.
#[derive(Debug, PartialEq, Eq)]
pub struct Example {
    /// The name of their language.
    pub language: &'static str,
    /// The one with the mistake.
    pub wrong: &'static str,
    /// The one without.
    pub right: &'static str,
}

impl std::fmt::Display for Code {
    /// The explanation with its example.
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.explanation.iter().try_for_each(|line| writeln!(f, "{}", line.trim_start()))?;
        let Some(Example { language, wrong, right }) = self.example else { return Ok(()) };
        for (heading, program) in [(format!("Wrong, in {language}"), wrong), ("Right".to_owned(), right)] {
            writeln!(f, "\n{heading}:\n")?;
            program.lines().try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        Ok(())
    }
}

/// Declares a constant for each [`Code`], explained by its doc comment, and `ALL`, which lists them.
///
/// ```
/// quintet_source::codes! {
///     /// A loop must have a body.
///     EMPTY_LOOP = "E9001" in "toy" { wrong: "[]", right: "[-]" }
/// }
/// assert_eq!(ALL, [EMPTY_LOOP]);
/// ```
#[macro_export]
macro_rules! codes {
    ($(
        $(#[doc = $line:literal])+
        $name:ident = $id:literal $(in $language:literal { wrong: $wrong:expr, right: $right:expr $(,)? })?
    )*) => {
        $(
            $(#[doc = $line])+
            pub const $name: &$crate::Code = &$crate::Code {
                id: $id,
                explanation: &[$($line),+],
                example: $crate::codes!(@example $($language, $wrong, $right)?),
            };
        )*

        /// Every code of this module.
        pub const ALL: &[&$crate::Code] = &[$($name),*];
    };
    (@example) => { None };
    (@example $language:expr, $wrong:expr, $right:expr) => {
        Some($crate::Example { language: $language, wrong: $wrong, right: $right })
    };
}

codes! {
    /// A source file may hold at most 256 MiB.
    TOO_LARGE = "E0001"

    /// The file is full of control codes, as an executable, an image or a word processor's document is. A program must
    /// be saved as plain text.
    NOT_TEXT = "E0002"

    /// The file has errors in the language that it was read as, and none in another. The language comes from the file's
    /// ending, or from `--lang`.
    OTHER_LANGUAGE = "E0003" in "calc" { wrong: "let x be 2;\nprint x + 1;", right: "(+ 2 1)" }

    /// This character means nothing in the language, outside comments and strings.
    UNEXPECTED_CHARACTER = "E0004" in "nx" { wrong: "print $5;", right: "print 5;" }

    /// Word processors and web pages replace `-`, `*` and quotes with signs that look alike. A program needs the ASCII
    /// ones.
    TYPOGRAPHIC_SIGN = "E0005" in "nx" { wrong: "print 6 × 7;", right: "print 6 * 7;" }

    /// A number is decimal digits and nothing else: no fraction, prefix, suffix or separator. A name cannot start with a
    /// digit.
    MALFORMED_NUMBER = "E0006" in "nx" { wrong: "print 1_000;", right: "print 1000;" }

    /// Integers have 64 bits, so the largest literal is 9223372036854775807. A minus is no part of a literal, so the
    /// smallest integer has to be computed.
    NUMBER_TOO_LARGE = "E0007" in "nx" {
        wrong: "print -9223372036854775808;",
        right: "print -9223372036854775807 - 1;",
    }

    /// Each language has one way to write a comment: `;` in calc, `//` in dsl and fnc, `#` in nx, `(* *)` in lama.
    FOREIGN_COMMENT = "E0008" in "nx" { wrong: "print 1; // one", right: "print 1; # one" }

    /// The grammar does not allow this token here. The message says what could stand in its place.
    SYNTAX = "E0010" in "nx" { wrong: "print 1 + ;", right: "print 1 + 2;" }

    /// A `;` is needed here. The end of a line does not stand for one.
    MISSING_SEMICOLON = "E0011" in "nx" { wrong: "print 1\nprint 2;", right: "print 1;\nprint 2;" }

    /// A bracket, string or comment opens here and never closes. Where several brackets could be the one, the
    /// indentation decides.
    UNCLOSED = "E0012" in "nx" { wrong: "rep 3 {\n  print 1;", right: "rep 3 {\n  print 1;\n}" }

    /// This closing bracket has no opening one. Either it is one too many, or the opening one is missing.
    UNOPENED = "E0013" in "calc" { wrong: "(+ 1 2))", right: "(+ 1 2)" }

    /// Brackets, blocks, types and prefix operators nest at most 10,000 deep. Lists and chains have no limit, so name
    /// the inner parts or write them one after another.
    TOO_DEEP = "E0014"

    /// Nothing of this name is visible here. Names are case-sensitive, and one that a block declares ends with it.
    UNKNOWN_NAME = "E0020" in "nx" {
        wrong: "let total be 1;\nprint Total;",
        right: "let total be 1;\nprint total;",
    }

    /// One scope defines this name twice. Rename one of the two, or assign to the first.
    REPEATED_DEFINITION = "E0021" in "nx" {
        wrong: "let n be 1;\nlet n be 2;\nprint n;",
        right: "let n be 1;\nset n to 2;\nprint n;",
    }

    /// A call passes one argument for each parameter of the function.
    ARGUMENT_COUNT = "E0022" in "dsl" {
        wrong: "add(a, b) { return a + b }\nmain() { return add(1) }",
        right: "add(a, b) { return a + b }\nmain() { return add(1, 2) }",
    }

    /// The file is neither UTF-8 nor UTF-16, so it was read as Windows-1252. If it is in another encoding, its strings
    /// hold the wrong characters. Save it as UTF-8.
    LEGACY_ENCODING = "W0001"

    /// Nothing reads this name, which often means that another was written in its place. A name that starts with `_`
    /// gets no warning.
    UNUSED = "W0002" in "dsl" { wrong: "add(a, b) { return a + a }", right: "add(a, b) { return a + b }" }

    /// Every way through this function calls it again, so no call of it can end. It needs a case that gives its result
    /// without the call.
    ENDLESS_RECURSION = "W0003" in "dsl" {
        wrong: "sum(n) { return n + sum(n - 1) }",
        right: "sum(n) { if n < 1 { return 0 } else { return n + sum(n - 1) } }",
    }

    /// This divisor is always 0, so the program stops with a run-time error if it gets here.
    DIVISION_BY_ZERO = "W0004" in "calc" { wrong: "(/ 6 (- 2 2))", right: "(/ 6 (- 4 2))" }
}
