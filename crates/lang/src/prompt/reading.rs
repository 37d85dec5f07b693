//! What a language finds in an entry that it has parsed.

use quintet_source::{Diagnostics, Source, Span, Token, TokenClass, codes};

use crate::DefinitionKind;

/// What an entry is made of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// Its tokens, without the comments. Their names and operators tell which earlier things it needs.
    pub tokens: Vec<Token>,
    /// What it defines, in order. Later entries get these as text.
    pub items: Vec<Item>,
    /// Whether it has anything to run.
    pub has_code: bool,
    /// Whether it is over, if neither its brackets nor its errors say that it stops short.
    pub ending: Ending,
}

/// A definition in an entry.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Item {
    /// What it defines.
    pub kind: DefinitionKind,
    /// Where it writes the name.
    pub name: Span,
    /// All of it.
    pub extent: Span,
}

/// Whether an entry is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It is, though it may have errors.
    Complete,
    /// It stops short.
    Incomplete,
    /// It is, unless the next line [continues](super::Prompt::continues) it.
    Extensible {
        /// Whether that is likely enough to keep a person waiting.
        is_likely: bool,
    },
}

impl Item {
    /// A definition.
    pub fn new(kind: DefinitionKind, name: Span, extent: Span) -> Item {
        Item { kind, name, extent }
    }
}

impl Reading {
    /// A complete entry of code alone, with these tokens. Comments are dropped.
    pub fn new(mut tokens: Vec<Token>) -> Reading {
        tokens.retain(|token| token.class != TokenClass::Comment);
        Reading { has_code: !tokens.is_empty(), tokens, items: Vec::new(), ending: Ending::Complete }
    }

    /// Whether its last statement has neither its `;` nor a block to end it.
    pub fn lacks_semicolon(&self, entry: &Source) -> bool {
        self.tokens.last().is_some_and(|last| !matches!(entry.slice(last.span), ";" | "}"))
    }

    /// Lets the next line continue an entry that could end here.
    pub fn extend(&mut self, is_likely: bool) {
        if matches!(self.ending, Ending::Complete | Ending::Extensible { is_likely: false }) {
            self.ending = Ending::Extensible { is_likely };
        }
    }
}

/// Whether a line with these tokens starts as only the rest of an expression would: with `;` or a binary operator.
pub fn starts_midway(line: &Source, tokens: &[Token]) -> bool {
    tokens.iter().find(|token| token.class != TokenClass::Comment).is_some_and(|first| match line.slice(first.span) {
        ";" => true,
        "!" | "?" => false,
        _ => first.class == TokenClass::Operator,
    })
}

/// Drops the errors for the `;` that [`read`](super::Prompt::read) is forgiven at the end of each entry.
pub fn forgive_semicolons(diagnostics: &mut Diagnostics) {
    diagnostics.retain(|error| error.code != codes::MISSING_SEMICOLON);
}
