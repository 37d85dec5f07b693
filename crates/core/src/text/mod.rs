//! Core's text form, as in `.qir` files. `docs/core.md` has the grammar.

mod expression;
mod item;
mod lexer;
mod names;
mod parser;
mod print;
mod statement;

pub use lexer::classify;
pub use print::{print, print_with_spans};

use crate::check::{Written, check_written};
use crate::{Mistake, Op, Program, Version};

/// The version of the text form, which each file names on its first line.
const VERSION: &str = "1";

/// Reads a program and [checks](crate::check) it.
///
/// ```
/// let program = quintet_core::text::parse("quintet-core 1  entry fn main() { print(6 * 7); }").unwrap();
/// assert!(quintet_core::text::print(&program).contains("entry fn main()"));
/// ```
pub fn parse(text: &str) -> Result<Program, Vec<Mistake>> {
    let (program, global_types) = item::program(text, Dialect::User)?;
    check_written(&program, &Written { version: Version::One, global_types: &global_types }).map(|()| program)
}

/// Reads the compiler's own runtime, unchecked.
///
/// It has no version line and may declare `extern fn`s, which have no body. No span in it has a place, since a span
/// points into the user's source.
///
/// # Panics
/// If the text cannot be parsed.
#[doc(hidden)]
pub fn parse_runtime(text: &str) -> Program {
    let (program, _) = item::program(text, Dialect::Runtime).unwrap_or_else(|mistakes| {
        let line = |mistake: &Mistake| text[..mistake.span.range().start].matches('\n').count();
        let lines = mistakes.iter().map(|it| format!("{it}, in: {}", text.lines().nth(line(it)).unwrap_or("").trim()));
        panic!("the runtime does not parse:\n{}", lines.collect::<Vec<_>>().join("\n"))
    });
    program
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    User,
    Runtime,
}

/// The operations that are written as calls.
const BUILT_INS: [Op; 14] = {
    use Op::*;
    [
        Below, ToInt, ToString, ParseInt, Concat, Length, NewArray, Get, Set, Print, PrintByte, ReadLine, ReadInt,
        ReadByte,
    ]
};

/// How tightly an expression holds together, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Statement,
    Either,
    Both,
    Comparison,
    Or,
    Xor,
    And,
    Shift,
    Sum,
    Product,
    Prefix,
    Postfix,
}

impl Precedence {
    fn of(op: Op) -> Precedence {
        match op {
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => Precedence::Comparison,
            Op::Or => Precedence::Or,
            Op::Xor => Precedence::Xor,
            Op::And => Precedence::And,
            Op::Shl | Op::Shr | Op::ShrUnsigned => Precedence::Shift,
            Op::Add | Op::Sub => Precedence::Sum,
            Op::Mul | Op::Div | Op::Rem => Precedence::Product,
            Op::Neg | Op::Not => Precedence::Prefix,
            _ => Precedence::Postfix,
        }
    }
}
