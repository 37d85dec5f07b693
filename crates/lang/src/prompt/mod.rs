//! What a language adds to be used at a prompt: a [`Prompt`], which [`Language::prompt`](crate::Language::prompt) gives.
//!
//! Each entry becomes a program of its own, so nothing that was entered runs twice. Definitions carry over as text,
//! which is compiled again with each entry that uses it. Variables carry over as values: a program starts with those
//! that [earlier](Earlier) ones left, and ends by [handing them over](Handover).
//!
//! In this language an entry is a name. It counts how often that name has been entered, and shows the count:
//!
//! ```
//! use quintet_core::{Builder, Op, Program, Type};
//! use quintet_lang::prompt::{Earlier, Handover, Prompt, Reading};
//! use quintet_source::{Diagnostics, Source, Span, Token, TokenClass};
//!
//! struct Tally;
//!
//! impl Prompt for Tally {
//!     fn read(&self, entry: &Source, _: &Earlier, _: &mut Diagnostics) -> Reading {
//!         let name = Token { class: TokenClass::Name, span: entry.span() };
//!         Reading::new(if entry.text().is_empty() { vec![] } else { vec![name] })
//!     }
//!
//!     fn translate(&self, source: &Source, earlier: &Earlier, _: &mut Diagnostics) -> Option<Program> {
//!         let (name, mut builder) = (source.text().lines().next()?, Builder::new());
//!         let so_far = earlier.value(name).and_then(|value| value.constant(&mut builder));
//!         let operands = [so_far.unwrap_or_else(|| builder.int(0)), builder.int(1)];
//!         let (count, sum) = (builder.local(name, Type::INT), builder.op(Op::Add, &operands, Span::NONE));
//!
//!         let handover = Handover::of(&mut builder);
//!         let (kept, shown) = (builder.get(count), builder.get(count));
//!         let steps =
//!             [builder.bind(count, sum), handover.keep(&mut builder, name, kept), handover.show(&mut builder, shown)];
//!         let (main, body) = (builder.function("main", &[], Type::UNIT, Span::NONE), builder.block(&steps));
//!         builder.define(main, body);
//!         Some(builder.finish(Some(main)))
//!     }
//! }
//! # let program = Tally.translate(&Source::new("", "sheep"), &Earlier::default(), &mut Diagnostics::new());
//! # assert!(quintet_core::check(&program.unwrap()).is_ok());
//! ```

mod handover;
mod reading;
mod value;

use quintet_core::Program;
use quintet_source::{Diagnostic, Diagnostics, Source, codes};

pub use self::handover::Handover;
pub use self::reading::{Ending, Item, Reading, forgive_semicolons, starts_midway};
pub use self::value::{Code, Earlier, Value};
use crate::{DefinitionKind, grouped_digits};

/// A [`Language`](crate::Language) at a prompt, where an entry may also be a bare expression.
pub trait Prompt: Sync {
    /// Parses an entry by itself, and reports its syntax errors and no others.
    ///
    /// The entry goes on to the next line if a bracket is open, if a string or comment is
    /// [unclosed](codes::UNCLOSED), or if its first error is [just after](quintet_source::Span::after) its last token.
    /// A [missing `;`](codes::MISSING_SEMICOLON) there is forgiven.
    fn read(&self, entry: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Reading;

    /// Checks and lowers a source that holds an entry with no syntax error, and then the earlier
    /// [definitions](Reading::items) that it names, directly or not. Each of those starts a line.
    ///
    /// Gives nothing if there is an error, or no code to run. The program's entry takes no arguments.
    fn translate(&self, source: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Option<Program>;

    /// Whether a line belongs to the [extensible](Ending::Extensible) entry before it.
    fn continues(&self, _entry: &Source, _line: &Source) -> bool {
        false
    }

    /// The word by which an entry reads the lines after it as data.
    fn input_word(&self) -> Option<&'static str> {
        None
    }

    /// The pairs other than `()`, `[]` and `{}` that nest: words such as `begin` and `end` or `if` and `else`, and the
    /// two ends of a comment that may hold another. They help to find the end of a long entry in linear time.
    fn nesting(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    /// What a variable is to hold, given what its entry has handed over. This is where [parts](Value::Parts) can
    /// become [code](Value::Code).
    fn settle(&self, _name: &str, value: Value) -> Value {
        value
    }

    /// Whether a later entry could cure this error in a definition, by defining what it names.
    fn is_forward_reference(&self, error: &Diagnostic, _source: &Source) -> bool {
        error.code == codes::UNKNOWN_NAME
    }

    /// Whether things of these kinds cannot have the same name, so that one replaces the other.
    fn share_names(&self, one: DefinitionKind, other: DefinitionKind) -> bool {
        one == other
    }
}

/// Reports each number that is written as `1,000` in place of the errors that it causes, as is done for a file.
///
/// `find_errors` does again what found the errors, [`Prompt::read`] or [`Prompt::translate`], for an edited source.
#[doc(hidden)]
pub fn explain_grouped_digits(
    prompt: &dyn Prompt,
    source: &Source,
    find_errors: &dyn Fn(&Source, &mut Diagnostics),
    diagnostics: &mut Diagnostics,
) {
    if diagnostics.has_errors() && source.problem().is_none() {
        let tokens = || prompt.read(source, &Earlier::default(), &mut Diagnostics::new()).tokens;
        grouped_digits::explain(source, tokens, find_errors, diagnostics);
    }
}
