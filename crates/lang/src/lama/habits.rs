//! What to tell someone who writes a word or an operator of another language.

use quintet_source::Diagnostic;

pub const DEFINITION_FORM: &str = "write `define name (parameter: type) (parameter: type) : type = body`";

pub const NO_VARIANTS: &str = "number the cases, and keep that number with the values in a tuple: `type t = int * int`";
pub const NO_RECORDS: &str = "use a tuple, such as `type point = int * int`, and take it apart with `let x, y = p in`";

pub const NO_LAMBDAS: &str = "there are no anonymous functions: `define` one, and pass its name";
const NO_LISTS: &str = "there are no lists or arrays: use a tuple, or a function from an index to an item";
const NO_FRACTIONS: &str = "there are no fractions: count in a smaller unit, such as hundredths";
pub const NO_VARIABLES: &str = "a name never changes its value: make a new one with `let name = value in`";
const COMMENTS: &str = "write a comment as `(* ... *)`";

/// Advice for a habit.
pub enum Advice {
    /// lama has the same thing under this spelling.
    Write(&'static str),
    Help(&'static str),
}

/// For a word that starts a construct which lama lacks.
pub fn construct(word: &str) -> Option<&'static str> {
    Some(match word {
        "fun" | "function" | "lambda" | "fn" => NO_LAMBDAS,
        "match" | "case" | "switch" => "there is no pattern matching: use `if ... then ... else if ... else ...`",
        "while" | "for" | "loop" | "repeat" => "there are no loops: define a function that calls itself last",
        "var" | "val" | "const" | "int" | "bool" => "bind a name with `let name = value in`",
        _ => return None,
    })
}

/// For a name that nothing defines.
pub fn value(name: &str) -> Option<Advice> {
    Some(Advice::Help(match name {
        "print" | "println" | "printf" | "puts" | "echo" | "print_endline" | "print_string" => {
            return Some(Advice::Write("print_int"));
        }
        "input" | "read_int" | "read_line" | "readLn" | "scanf" => return Some(Advice::Write("read")),
        "_" => "`_` throws a value away: give that value a name to use it",
        "not" => "compare with `false`, or add `define not (b: bool) : bool = b == false`",
        "mod" | "rem" => "define it: `defop mod left 1 (a: int) (b: int) : int = a - a / b * b`",
        "div" => "`/` divides integers",
        "return" => "a body's value is its result: leave `return` out",
        "print_newline" => "`print_int` and `print_bool` end their own lines",
        "fst" | "snd" => "take a tuple apart with `let first, second = pair in`",
        "min" | "max" | "abs" | "pow" | "sqrt" => "only `read`, `print_int` and `print_bool` are built in: define it",
        "begin" | "end" | "do" | "done" => "group expressions with `(` and `)`",
        "ref" => NO_VARIABLES,
        "where" => "bind names before they are used, with `let name = value in`",
        _ => construct(name)?,
    }))
}

/// For a type's name that nothing defines.
pub fn ty(name: &str) -> Option<Advice> {
    Some(match &*name.to_lowercase() {
        "unit" | "void" | "none" => Advice::Write("()"),
        "integer" | "i64" | "i32" | "long" | "number" | "nat" => Advice::Write("int"),
        "boolean" => Advice::Write("bool"),
        "float" | "double" | "real" => Advice::Help(NO_FRACTIONS),
        "string" | "str" | "char" => Advice::Help("there is no text: the basic types are `int`, `bool` and `()`"),
        "list" | "array" => Advice::Help(NO_LISTS),
        "a" | "b" | "t" => Advice::Help("there are no type variables: write the one type that this works on"),
        _ => return None,
    })
}

/// For an operator that nothing defines.
pub fn operator(signs: &str) -> Option<Advice> {
    Some(match signs {
        "<>" | "/=" | "!==" | "~=" | "=!" => Advice::Write("!="),
        "===" => Advice::Write("=="),
        "=<" => Advice::Write("<="),
        "=>" => Advice::Write(">="),
        "&" => Advice::Write("&&"),
        "|" => Advice::Write("||"),
        "%" => Advice::Help("define it: `defop % left 1 (a: int) (b: int) : int = a - a / b * b`"),
        "**" => Advice::Help("there is no power operator: multiply, or define one with `defop`"),
        "+=" | "-=" | "*=" | ":=" | "<-" | "++" => Advice::Help(NO_VARIABLES),
        "->" => Advice::Help(NO_LAMBDAS),
        "::" | "@" => Advice::Help(NO_LISTS),
        "?" => Advice::Help("choose with `if test then a else b`"),
        "." => Advice::Help("there are no fractions, and no fields: `let x, y = pair in` takes a tuple apart"),
        "+." | "-." | "*." | "/." => Advice::Help(NO_FRACTIONS),
        "//" => Advice::Help("write a comment as `(* ... *)`, and divide with `/`"),
        _ if is_comment(signs) => Advice::Help(COMMENTS),
        _ => return None,
    })
}

/// Whether these signs start a comment elsewhere.
pub fn is_comment(signs: &str) -> bool {
    ["//", "--", "/*"].iter().any(|marker| signs.starts_with(marker))
}

/// For a bracket at which no expression can start.
pub fn bracket(opener: &str) -> Option<&'static str> {
    match opener {
        "[" => Some(NO_LISTS),
        "{" => Some("there are no blocks: join expressions with `;`, and group them with `(` and `)`"),
        _ => None,
    }
}

impl Advice {
    /// Adds this advice to an error whose cause is the habit's text.
    pub fn give(self, error: Diagnostic) -> Diagnostic {
        let span = error.primary.span;
        match self {
            Advice::Write(spelling) => error.fix(format!("write `{spelling}`"), span, spelling),
            Advice::Help(help) => error.help(help),
        }
    }
}
