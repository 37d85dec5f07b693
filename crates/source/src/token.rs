//! Tokens, and how a language declares its kinds of them.

use crate::Span;
use crate::brackets::Stray;

/// Tables start with room for all that a source is likely to need, since growing one copies it. The guess stops here,
/// so that a wrong one about a huge file does not exhaust the address space.
pub(crate) const MOST_TOKENS_FORESEEN: usize = 2 << 20;

/// What a token is to a highlighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    /// A reserved word.
    Keyword,
    /// Any other word.
    Name,
    /// An integer literal, or any other number.
    Integer,
    /// A string literal.
    String,
    /// A sign that computes.
    Operator,
    /// A bracket or separator.
    Punctuation,
    /// A comment, or a first line that starts with `#!`.
    Comment,
    /// Text that is no token.
    Error,
}

/// A token of any language, as tools see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it is.
    pub class: TokenClass,
    /// Where it is.
    pub span: Span,
}

/// The kinds of token of one language. Declare them with [`tokens!`](crate::tokens).
pub trait TokenKind: Copy + Eq + 'static {
    /// Stands after the last token.
    const END: Self;
    /// Text that the scanner has reported. A parser says no more about it.
    const ERROR: Self;
    /// A word that is not reserved.
    const NAME: Self;
    /// An integer literal that fits in 64 bits.
    const INTEGER: Self;
    /// The reserved words.
    const KEYWORDS: &'static [&'static str];
    /// The operators and the punctuation.
    const SIGNS: &'static [Self];
    /// The [`spelling`](Self::spelling) of each kind, by its [`index`](Self::index).
    const SPELLINGS: &'static [&'static str];

    /// Its place among the kinds.
    fn index(self) -> u8;
    /// The kind of a word: a keyword's, or [`NAME`](Self::NAME).
    fn of_word(word: &str) -> Self;
    /// What it is to a highlighter.
    fn class(self) -> TokenClass;
    /// The text of a keyword or sign; for the other kinds, a description such as "a name".
    #[inline]
    fn spelling(self) -> &'static str {
        Self::SPELLINGS[usize::from(self.index())]
    }
}

/// Declares an enum that implements [`TokenKind`]. It has `End`, `Error`, `Name` and `Integer` besides those listed.
///
/// ```
/// quintet_source::tokens! {
///     pub enum Kind {
///         keywords { If = "if", Else = "else" }
///         operators { Less = "<", LessEqual = "<=" }
///         punctuation { OpenParen = "(", CloseParen = ")" }
///         // Optional: kinds with no fixed text, each with its `TokenClass` and its description.
///         other { Text: String = "a string" }
///     }
/// }
/// ```
#[macro_export]
macro_rules! tokens {
    ($(#[$attribute:meta])* $visibility:vis enum $name:ident {
        keywords { $($keyword:ident = $word:literal),* $(,)? }
        operators { $($operator:ident = $operator_text:literal),* $(,)? }
        punctuation { $($mark:ident = $mark_text:literal),* $(,)? }
        $(other { $($other:ident: $class:ident = $description:literal),* $(,)? })?
    }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $name {
            End, Error, Name, Integer, $($keyword,)* $($operator,)* $($mark,)* $($($other,)*)?
        }

        impl $crate::TokenKind for $name {
            const END: Self = Self::End;
            const ERROR: Self = Self::Error;
            const NAME: Self = Self::Name;
            const INTEGER: Self = Self::Integer;
            const KEYWORDS: &'static [&'static str] = &[$($word),*];
            const SIGNS: &'static [Self] = &[$(Self::$operator,)* $(Self::$mark,)*];
            const SPELLINGS: &'static [&'static str] = &[
                "the end of the file", "something unreadable", "a name", "an integer",
                $($word,)* $($operator_text,)* $($mark_text,)* $($($description,)*)?
            ];

            #[inline]
            fn index(self) -> u8 {
                self as u8
            }

            #[inline]
            fn of_word(word: &str) -> Self {
                match word {
                    $($word => Self::$keyword,)*
                    _ => Self::Name,
                }
            }

            #[inline]
            fn class(self) -> $crate::TokenClass {
                match self {
                    Self::End | Self::Error => $crate::TokenClass::Error,
                    Self::Name => $crate::TokenClass::Name,
                    Self::Integer => $crate::TokenClass::Integer,
                    $(Self::$keyword => $crate::TokenClass::Keyword,)*
                    $(Self::$operator => $crate::TokenClass::Operator,)*
                    $(Self::$mark => $crate::TokenClass::Punctuation,)*
                    $($(Self::$other => $crate::TokenClass::$class,)*)?
                }
            }
        }
    };
}

/// What a [`Scanner`](crate::Scanner) made of a source, for a [`Parser`](crate::Parser) to read.
#[derive(Clone, Debug)]
pub struct Tokens<K> {
    /// Ends with [`TokenKind::END`].
    pub(crate) kinds: Vec<K>,
    pub(crate) spans: Vec<Span>,
    pub(crate) comments: Vec<Span>,
    /// Closing brackets that close nothing. The parser does not meet them.
    pub(crate) strays: Vec<Stray>,
    /// Each opening bracket that is never closed, with the token before which it should be; in order.
    pub(crate) unclosed: Vec<(u32, u32)>,
}

impl<K: TokenKind> Tokens<K> {
    /// The kind and place of each token that a parser meets.
    pub fn iter(&self) -> impl Iterator<Item = (K, Span)> {
        self.kinds.iter().copied().zip(self.spans.iter().copied()).take(self.kinds.len() - 1)
    }

    /// Whether there is a token of this kind.
    pub fn contains(&self, kind: K) -> bool {
        // With no early exit from a chunk, it is compared in one step.
        self.kinds.chunks(256).any(|chunk| chunk.iter().fold(false, |found, &other| found | (other == kind)))
    }

    /// Every token in order, comments included.
    pub fn classified(&self) -> Vec<Token> {
        let code = self.iter().map(|(kind, span)| Token { class: kind.class(), span });
        let comments = self.comments.iter().map(|&span| Token { class: TokenClass::Comment, span });
        let strays = self.strays.iter().map(|stray| Token { class: TokenClass::Punctuation, span: stray.span });
        let mut tokens: Vec<Token> = code.chain(comments).chain(strays).collect();
        tokens.sort_by_key(|token| token.span.start);
        tokens
    }
}
