//! The tokens of core's text.

use quintet_source::{Span, Symbol};

use crate::{Op, Version};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name as it is spelt, with its quotes and its `#` number.
    Name(Symbol),
    Keyword(Keyword),
    Integer,
    Float,
    Character,
    String,
    Comment,
    /// An infix operator, or `!`.
    Operator(Op),
    /// `+=` and its like.
    Update(Op),
    Both,
    Either,
    Equals,
    Arrow,
    /// `=>`.
    Gives,
    /// A brace, with the index of the token that closes it, or 0.
    OpenBrace(u32),
    CloseBrace,
    OpenParen,
    CloseParen,
    Comma,
    Colon,
    /// `::`.
    Colons,
    /// The `@` before a label.
    Label,
    Semicolon,
    Dot,
    /// A stray character, or a literal that is never closed.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Become,
    Break,
    Closure,
    Continue,
    Else,
    Fail,
    False,
    Fn,
    If,
    Let,
    Loop,
    Return,
    True,
    While,
    /// Only before a string.
    At,
    Enum,
    Import,
    Match,
    New,
    Struct,
}

impl Keyword {
    /// Words like `const` and `entry` are not here: within a body they are ordinary names.
    #[inline]
    pub fn of(word: &[u8], version: Version) -> Option<Keyword> {
        Some(match word {
            b"become" => Keyword::Become,
            b"break" => Keyword::Break,
            b"closure" => Keyword::Closure,
            b"continue" => Keyword::Continue,
            b"else" => Keyword::Else,
            b"fail" => Keyword::Fail,
            b"false" => Keyword::False,
            b"fn" => Keyword::Fn,
            b"if" => Keyword::If,
            b"let" => Keyword::Let,
            b"loop" => Keyword::Loop,
            b"return" => Keyword::Return,
            b"true" => Keyword::True,
            b"while" => Keyword::While,
            _ if version == Version::One => return None,
            b"enum" => Keyword::Enum,
            b"import" => Keyword::Import,
            b"match" => Keyword::Match,
            b"new" => Keyword::New,
            b"struct" => Keyword::Struct,
            _ => return None,
        })
    }

    pub fn opens_expression(self) -> bool {
        use Keyword::*;
        !matches!(self, Else | Fn | Let | Enum | Import | Struct)
    }

    /// The first version that reserves it.
    pub fn since(self) -> Version {
        use Keyword::*;
        if matches!(self, At | Enum | Import | Match | New | Struct) { Version::Two } else { Version::One }
    }
}

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}
