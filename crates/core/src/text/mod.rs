//! Core's text form, as in `.qir` files. `docs/core.md` has the grammar.

mod index;
mod lexer;
mod parse;
mod print;
mod token;

#[doc(hidden)]
pub use index::{Defined, Index, Named, Use};
pub use lexer::classify;
#[doc(hidden)]
pub use parse::index;
pub use print::{print, print_with_spans};

use self::parse::File;
use crate::check::{Written, check, check_written};
use crate::{Mistake, Op, Program, Version};

/// Ends the message about something in a file of version 1 that version 2 would take.
const NEEDS_VERSION_2: &str = "; for this, open the file with `quintet-core 2`";

impl Version {
    /// As a file's first line has it.
    fn number(self) -> &'static str {
        match self {
            Version::One => "1",
            Version::Two => "2",
        }
    }
}

/// Reads a program and [checks](crate::check) it.
///
/// ```
/// let program = quintet_core::text::parse("quintet-core 1  entry fn main() { print(6 * 7); }").unwrap();
/// assert!(quintet_core::text::print(&program).contains("entry fn main()"));
/// ```
pub fn parse(text: &str) -> Result<Program, Vec<Mistake>> {
    let File { program, version, global_types } = parse::file(text, Dialect::User)?;
    let Err(mut mistakes) = check_written(&program, &Written { version, global_types: &global_types }) else {
        return Ok(program);
    };
    if version == Version::One && check(&program).is_ok() {
        mistakes.iter_mut().for_each(|mistake| mistake.message.push_str(NEEDS_VERSION_2));
    }
    Err(mistakes)
}

/// Reads the compiler's own runtime, unchecked.
///
/// It is in the latest version, has no version line, and may declare `extern fn`s, which have no body. No span in it has a place, since a span
/// points into the user's source.
///
/// # Panics
/// If the text cannot be parsed.
#[doc(hidden)]
pub fn parse_runtime(text: &str) -> Program {
    let file = parse::file(text, Dialect::Runtime).unwrap_or_else(|mistakes| {
        let line = |mistake: &Mistake| text[..mistake.span.range().start].matches('\n').count();
        let lines = mistakes.iter().map(|it| format!("{it}, in: {}", text.lines().nth(line(it)).unwrap_or("").trim()));
        panic!("the runtime does not parse:\n{}", lines.collect::<Vec<_>>().join("\n"))
    });
    file.program
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    User,
    /// A user's text as an editor holds it. No mistake ends the reading.
    Draft,
    Runtime,
}

/// The operations that a version writes as calls.
fn built_ins(version: Version) -> &'static [Op] {
    use Op::*;
    #[rustfmt::skip]
    const ALL: &[Op] = &[
        Below, ToInt, ToString, ParseInt, Concat, Length, NewArray, Get, Set, Print, PrintByte, ReadLine, ReadInt, ReadByte,
        ToFloat, ToBits, FromBits, Sqrt, Abs, Floor, Ceil, Sin, Cos, Atan, Exp, Log, ToFixed, ParseFloat,
        NewBytes, Substring, FromByte, ReadRaw, Exit,
    ];
    const IN_VERSION_1: usize = 14;
    if version == Version::One { &ALL[..IN_VERSION_1] } else { ALL }
}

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
