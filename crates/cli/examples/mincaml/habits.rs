//! What someone who knows OCaml will try, and what to write in MinCaml instead.

use quintet::source::{Diagnostic, Span};

use super::codes;

/// OCaml's other keywords. They cannot be names here either, so that every program is also OCaml.
#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "and", "as", "asr", "assert", "begin", "class", "constraint", "do", "done", "downto", "end", "exception",
    "external", "for", "fun", "function", "functor", "include", "inherit", "initializer", "land", "lazy", "lor", "lsl",
    "lsr", "lxor", "match", "method", "module", "mutable", "new", "nonrec", "object", "of", "open", "or", "private",
    "sig", "struct", "to", "try", "type", "val", "virtual", "when", "while", "with",
];

/// Signs that MinCaml lacks, each before any that it starts with.
pub const SIGNS: &[&str] =
    &[";;", "&&", "||", "->", "==", "!=", ":=", "::", "**", "[|", "|]", "|>", "|", "!", ":", "[", "]", "{", "}", "%"];

/// The error for one of those keywords or signs.
pub fn foreign(text: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::new(codes::NOT_MINCAML, span, format!("MinCaml has no `{text}`"));
    let write = |error: Diagnostic, own: &str| error.fix(format!("write `{own}`"), span, own);
    match text {
        "==" => write(error, "="),
        "!=" => write(error, "<>"),
        "%" => write(error, "mod"),
        "begin" | "end" => error.help("group with `(` and `)`"),
        "fun" | "function" | "->" => error.help("give the function a name: `let rec f x = ... in f`"),
        "match" | "with" | "|" => error.help("choose with `if`, and take a tuple apart with `let (a, b) = ... in`"),
        "for" | "while" => error.help("loop with a function that calls itself last, which takes no stack"),
        "and" => error.help("give each name its own `let`; for mutual recursion, define one function inside the other"),
        ";;" => error.help("a program is one expression: join its parts with `in` and `;`"),
        "&&" => error.help("write `a && b` as `if a then b else false`"),
        "||" | "or" => error.help("write `a || b` as `if a then true else b`"),
        ":=" | "!" => error.help("keep what changes in an array: `let r = Array.make 1 0 in r.(0) <- r.(0) + 1`"),
        "[|" | "|]" | "[" | "]" | "::" | "{" | "}" => error.help("use a tuple, or `Array.make length item`"),
        ":" | "type" => error.help("every type is inferred, and none is written"),
        _ if KEYWORDS.contains(&text) => error.note("OCaml reserves the word, so it cannot be a name either"),
        _ => error,
    }
}

pub fn missing_else(keyword: Span, place: Span) -> Diagnostic {
    let error = Diagnostic::new(codes::MISSING_ELSE, place, "missing `else`").also(keyword, "for this `if`");
    let error = error.note("a `;` ends an `if`, so a branch of several steps needs brackets");
    error.fix("to do nothing otherwise, add `else ()`", place, " else ()")
}

/// Advice for a name from OCaml's library.
pub fn missing_function(name: &str) -> Option<&'static str> {
    Some(match name {
        "ref" => "keep what changes in an array of one item: `Array.make 1 0`",
        "fst" | "snd" => "take a tuple apart with `let (a, b) = ... in`",
        "ignore" => "drop a value with `let _ = ... in`",
        "float" => "convert with `float_of_int`",
        "print_float" => "print a whole number of small units: `print_int (truncate (x *. 1000.0))`",
        "print_string" | "print_endline" | "print_char" | "Printf.printf" => "print text by its codes: `print_byte 65`",
        "Array.length" => "keep the length in a variable, and pass it along with the array",
        "_" => "`_` binds nothing, so give the value a name",
        _ => return None,
    })
}
