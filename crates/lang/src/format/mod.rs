//! The formatter.
//!
//! A language says only what may stand between its tokens, in a [`Layout`]. Then [`comments`] puts the comments and
//! blank lines back, and [`printer`] chooses the line breaks. No step can write a token of its own.

mod comments;
mod layout;
mod margin;
mod printer;

use std::fmt;

use quintet_source::{Diagnostics, Source};

pub use self::layout::{Gap, Layout};
use crate::Language;
use crate::registry::review;

/// Why a source was not formatted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum FormatError {
    /// It has these syntax errors.
    Syntax(Diagnostics),
    /// The language of this name gives no layout.
    NoLayout(&'static str),
    /// The result, saved as the source was, would not read back as the same tokens.
    Unfaithful,
}

/// A source in its language's one layout, with `\n` line ends. [`Source::encode`] gives the bytes to save.
///
/// Only syntax errors stand in the way: names and types are not checked.
///
/// ```
/// let source = quintet_source::Source::new("answer.calc", "( *6(+ 3\n4) )   ; 42");
/// let calc = quintet_lang::by_name("calc").unwrap();
/// assert_eq!(quintet_lang::format(calc, &source)?, "(* 6 (+ 3 4)) ; 42\n");
/// # Ok::<(), quintet_lang::FormatError>(())
/// ```
pub fn format(language: &dyn Language, source: &Source) -> Result<String, FormatError> {
    let mut diagnostics = Diagnostics::new();
    let layout = language.layout(source, &mut diagnostics);
    let diagnostics = review(language, source, diagnostics);
    if diagnostics.has_errors() {
        return Err(FormatError::Syntax(diagnostics));
    }
    let layout = layout.ok_or(FormatError::NoLayout(language.name()))?;
    let text = printer::print(source, &comments::weave(&layout), layout.step);
    if text == source.text() || reads_back(language, &layout, &text) { Ok(text) } else { Err(FormatError::Unfaithful) }
}

/// Whether the text has the layout's tokens and comments. It goes through bytes, since an encoding is only guessed.
fn reads_back(language: &dyn Language, layout: &Layout, text: &str) -> bool {
    let saved = Source::decode("", layout.source.encode(text));
    let mut diagnostics = Diagnostics::new();
    let again = language.layout(&saved, &mut diagnostics);
    !diagnostics.has_errors() && again.is_some_and(|again| again.spellings().eq(layout.spellings()))
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            FormatError::Syntax(_) => f.write_str("it has syntax errors"),
            FormatError::NoLayout(language) => write!(f, "{language} has no formatter"),
            FormatError::Unfaithful => f.write_str("the result would not read back as the same program"),
        }
    }
}

impl std::error::Error for FormatError {}
