//! The checker. A program that passes is safe to interpret and to compile:
//!
//! - every id is in range, and every expression stands in at most one place (`shape`);
//! - every expression has the type that it claims, and gets the types that it needs. One of type `never` may stand
//!   anywhere, but nothing else fits `never`, so code that reads such a value is never reached;
//! - a local belongs to one function, and is used only in its scope; `break` and `continue` stand in a loop;
//! - a `match` takes every value once, and only the arm of a case sees that case's values (`constructs`);
//! - the entry and memoised, exported and imported functions have their signatures (`declarations`).

mod body;
mod constructs;
mod declarations;
mod shape;

use std::fmt;

use quintet_source::Span;

use crate::{Program, Version};

/// Checks a program, and gives all that is wrong with it.
pub fn check(program: &Program) -> Result<(), Vec<Mistake>> {
    check_written(program, &Written { version: Version::Two, global_types: &[] })
}

/// What the text of a program says, and the program does not record.
pub(crate) struct Written<'a> {
    pub version: Version,
    /// Where each global's type is written.
    pub global_types: &'a [Span],
}

/// As [`check`], for a program that was read from text.
pub(crate) fn check_written(program: &Program, written: &Written) -> Result<(), Vec<Mistake>> {
    shape::check(program).map_err(|problem| vec![Mistake::new(MistakeKind::Malformed, Span::NONE, problem)])?;
    let mut mistakes = Vec::new();
    declarations::check(program, written, &mut mistakes);
    body::check_all(program, written.version, &mut mistakes);
    if mistakes.is_empty() { Ok(()) } else { Err(mistakes) }
}

/// Something wrong with a core program, or with its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// Which rule is broken.
    pub kind: MistakeKind,
    /// The nearest place in the source, which may be [`Span::NONE`].
    pub span: Span,
    /// What is wrong.
    pub message: String,
}

/// The rules of core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MistakeKind {
    /// The text does not follow the grammar.
    Syntax,
    /// A name is unknown, out of scope, or defined twice.
    Name,
    /// A value has the wrong type, or a call the wrong number of arguments.
    Type,
    /// `break` or `continue` has nothing to leave or to go on with.
    Jump,
    /// A function, a global or a type cannot be declared like this.
    Declaration,
    /// A function was declared and never defined.
    MissingBody,
    /// The program is not a tree over its own arenas.
    Malformed,
}

impl Mistake {
    pub(crate) fn new(kind: MistakeKind, span: Span, message: impl Into<String>) -> Mistake {
        Mistake { kind, span, message: message.into() }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Mistake {}
