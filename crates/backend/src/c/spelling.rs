//! Identifiers and literals that are safe whatever the source called things.
//!
//! An identifier is what C allows of the source's name, and then a mark that makes it unique: `_f3` for function 3,
//! `_c3` for its `code`, `_3` for variable 3. Neither the prelude nor the system's headers use such endings.

use std::fmt::Write;

use quintet_source::Id;
use quintet_ssa::ir::{Class, FunctionId, Module};

use crate::variables::Variable;

/// C compilers need tell apart only the first 63 characters of an identifier.
const LONGEST_STEM: usize = 48;

/// Enough of a literal to know it by, and little enough for a line to stay readable.
const LONGEST_COMMENT: usize = 24;

/// A function's identifier.
pub fn function(module: &Module, id: FunctionId) -> String {
    format!("{}_f{}", stem(&module.functions[id].name), id.index())
}

/// The identifier of the way into a function that takes its arguments from memory.
pub fn code(module: &Module, id: FunctionId) -> String {
    format!("{}_c{}", stem(&module.functions[id].name), id.index())
}

/// A variable's identifier. It has no capitals, as the system's macros have.
pub fn variable(name: Option<&str>, variable: Variable) -> String {
    match name {
        Some(name) => format!("{}_{}", stem(name).to_ascii_lowercase(), variable.number()),
        None => format!("t{}", variable.number()),
    }
}

/// What a function's declaration and its definition both start with.
pub fn heading(module: &Module, id: FunctionId, params: impl ExactSizeIterator<Item = String>) -> String {
    let none = (params.len() == 0).then(|| "void".to_owned());
    format!("static word {}", call(&function(module, id), params.chain(none)))
}

/// A call.
pub fn call(callee: &str, args: impl IntoIterator<Item = String>) -> String {
    format!("{callee}({})", Vec::from_iter(args).join(", "))
}

/// An integer that converts to the right word.
pub fn integer(value: i64) -> String {
    match value {
        0.. => value.to_string(),
        i64::MIN => format!("{:#x}u", value as u64),
        _ => format!("(word){value}"),
    }
}

/// A float. Only one with few digits is written in decimal, since C need not round a literal correctly.
pub fn float(bits: u64) -> String {
    let value = f64::from_bits(bits);
    let is_short = value.is_sign_positive() && value < 1e6 && (value * 256.0).fract() == 0.0;
    if is_short { format!("{value:?}") } else { format!("as_float({bits:#x}u /* {value:?} */)") }
}

/// The type of a variable.
pub fn type_of(class: Class) -> &'static str {
    match class {
        Class::Word => "word",
        Class::Float => "double",
    }
}

/// A value of a class, from an expression for its bits.
pub fn from_word(class: Class, bits: String) -> String {
    match class {
        Class::Word => bits,
        Class::Float => format!("as_float({bits})"),
    }
}

/// A string literal.
pub fn string(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for (index, &byte) in bytes.iter().enumerate() {
        let digit_follows = bytes.get(index + 1).is_some_and(u8::is_ascii_digit);
        _ = match byte {
            // Two question marks would start a trigraph.
            b'"' | b'\\' | b'?' => write!(text, "\\{}", char::from(byte)),
            b'\n' => write!(text, "\\n"),
            b' '..=b'~' => write!(text, "{}", char::from(byte)),
            _ if digit_follows => write!(text, "\\{byte:03o}"),
            _ => write!(text, "\\{byte:o}"),
        };
    }
    text + "\""
}

/// A comment that shows the start of any text between two marks. It keeps only what can neither end it nor form a trigraph.
pub fn comment(text: &[u8], mark: &str) -> String {
    let is_safe = |byte: u8| (b' '..=b'~').contains(&byte) && !b"*/?\\".contains(&byte);
    let shown = text.iter().take(LONGEST_COMMENT).map(|&byte| if is_safe(byte) { char::from(byte) } else { '.' });
    let rest = if text.len() > LONGEST_COMMENT { "..." } else { "" };
    format!(" /* {mark}{}{mark}{rest} */", String::from_iter(shown))
}

/// The name's runs of ASCII letters and digits, joined by `_`. It starts with a letter.
pub fn stem(name: &str) -> String {
    let runs = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|run| !run.is_empty());
    let mut stem = Vec::from_iter(runs).join("_");
    if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
        stem.insert(0, 'x');
    }
    stem.truncate(LONGEST_STEM);
    stem
}
