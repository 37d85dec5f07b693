//! Splits core's text into tokens. It runs on the runtime at every start, so it works on bytes and interns names once.

use quintet_source::{Span, Symbols, TokenClass};

use super::token::{Keyword, Kind, Token};
use super::{Dialect, NEEDS_VERSION_2};
use crate::{Mistake, MistakeKind, Op, Version};

/// All the tokens but comments, closed by [`Kind::End`]; their names; and the version whose words they are.
///
/// A draft loses what is no token, and gets the `}`s that it lacks.
pub fn tokens(text: &str, dialect: Dialect) -> Result<(Vec<Token>, Symbols<'_>, Version), Mistake> {
    let mut lexer = Lexer::new(text, dialect);
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len() / 4);
    let (mut open_braces, is_draft) = (Vec::new(), dialect == Dialect::Draft);
    loop {
        let mut token = lexer.token();
        if is_draft && token.kind == Kind::End && !open_braces.is_empty() {
            token.kind = Kind::CloseBrace;
        }
        let mistake = |span, message: &str| Err(Mistake::new(MistakeKind::Syntax, span, message));
        match token.kind {
            Kind::Comment => continue,
            Kind::Invalid if is_draft => continue,
            Kind::CloseBrace if is_draft && open_braces.is_empty() => continue,
            Kind::OpenBrace(_) => open_braces.push(tokens.len()),
            Kind::CloseBrace => match open_braces.pop() {
                Some(open) => tokens[open].kind = Kind::OpenBrace(tokens.len() as u32),
                None => return mistake(token.span, "this `}` closes nothing"),
            },
            Kind::Invalid if text[token.span.range()].starts_with(['"', '\'', '`']) => {
                return mistake(token.span, "this quote is not closed on its line");
            }
            Kind::Invalid if &text[token.span.range()] == "@" => {
                return mistake(token.span, &format!("this character has no meaning in core{NEEDS_VERSION_2}"));
            }
            Kind::Invalid => return mistake(token.span, "this character has no meaning in core"),
            Kind::End => match open_braces.pop() {
                Some(open) => return mistake(tokens[open].span, "this `{` is never closed"),
                None => {
                    tokens.push(token);
                    return Ok((tokens, lexer.symbols, lexer.version));
                }
            },
            _ => {}
        }
        tokens.push(token);
    }
}

/// Every token of a text for a highlighter, comments included, whatever mistakes it has.
#[doc(hidden)]
pub fn classify(text: &str) -> impl Iterator<Item = quintet_source::Token> {
    let mut lexer = Lexer::new(text, Dialect::User);
    let first_line = Span::new(0, lexer.position as u32);
    let interpreter =
        (lexer.position > 0).then_some(quintet_source::Token { class: TokenClass::Comment, span: first_line });
    interpreter.into_iter().chain(std::iter::from_fn(move || {
        let Token { kind, span } = lexer.token();
        let class = match kind {
            Kind::End => return None,
            Kind::Name(_) => TokenClass::Name,
            Kind::Keyword(_) => TokenClass::Keyword,
            Kind::Integer | Kind::Float | Kind::Character => TokenClass::Integer,
            Kind::String => TokenClass::String,
            Kind::Comment => TokenClass::Comment,
            Kind::Operator(_) | Kind::Update(_) | Kind::Both | Kind::Either | Kind::Equals => TokenClass::Operator,
            Kind::Invalid => TokenClass::Error,
            _ => TokenClass::Punctuation,
        };
        Some(quintet_source::Token { class, span })
    }))
}

pub fn is_name_character(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

struct Lexer<'a> {
    text: &'a str,
    position: usize,
    symbols: Symbols<'a>,
    version: Version,
    /// Where the token after the last `.` starts. Digits there are a tuple's field, so `t.0.1` holds no float.
    field_start: usize,
}

impl<'a> Lexer<'a> {
    fn new(text: &'a str, dialect: Dialect) -> Lexer<'a> {
        let position = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        let symbols = Symbols::with_capacity(400);
        let mut lexer = Lexer { text, position, symbols, version: Version::One, field_start: usize::MAX };
        let opens_with = |word: &&str| {
            lexer.position = lexer.next_start();
            text[lexer.token().span.range()] == **word
        };
        if dialect == Dialect::Runtime || ["quintet", "-", "core", "2"].iter().all(opens_with) {
            lexer.version = Version::Two;
        }
        Lexer { position, ..lexer }
    }

    #[inline]
    fn token(&mut self) -> Token {
        self.space();
        let start = self.position;
        let kind = self.kind(start);
        Token { kind, span: Span::new(start as u32, self.position as u32) }
    }

    #[inline]
    fn kind(&mut self, start: usize) -> Kind {
        let Some(&first) = self.text.as_bytes().get(start) else { return Kind::End };
        self.position += 1;
        let is_new = self.version > Version::One;
        match first {
            b'(' => Kind::OpenParen,
            b')' => Kind::CloseParen,
            b'{' => Kind::OpenBrace(0),
            b'}' => Kind::CloseBrace,
            b',' => Kind::Comma,
            b':' if is_new && self.eat(b':') => Kind::Colons,
            b':' => Kind::Colon,
            b'@' if is_new => Kind::Label,
            b';' => Kind::Semicolon,
            b'.' => {
                self.field_start = self.next_start();
                Kind::Dot
            }
            b'/' if self.eat(b'/') => {
                self.rest_of_line();
                Kind::Comment
            }
            b'-' if self.eat(b'>') => Kind::Arrow,
            b'&' if self.eat(b'&') => Kind::Both,
            b'|' if self.eat(b'|') => Kind::Either,
            b'=' if self.eat(b'=') => Kind::Operator(Op::Eq),
            b'=' if is_new && self.eat(b'>') => Kind::Gives,
            b'=' => Kind::Equals,
            b'<' if self.eat(b'<') => self.operator(Op::Shl),
            b'>' if self.eat(b'>') => {
                let op = if self.eat(b'>') { Op::ShrUnsigned } else { Op::Shr };
                self.operator(op)
            }
            b'!' => Kind::Operator(if self.eat(b'=') { Op::Ne } else { Op::Not }),
            b'<' => Kind::Operator(if self.eat(b'=') { Op::Le } else { Op::Lt }),
            b'>' => Kind::Operator(if self.eat(b'=') { Op::Ge } else { Op::Gt }),
            b'+' => self.operator(Op::Add),
            b'-' => self.operator(Op::Sub),
            b'*' => self.operator(Op::Mul),
            b'/' => self.operator(Op::Div),
            b'%' => self.operator(Op::Rem),
            b'&' => self.operator(Op::And),
            b'|' => self.operator(Op::Or),
            b'^' => self.operator(Op::Xor),
            b'"' if self.close_quote(first) => Kind::String,
            b'\'' if self.close_quote(first) => Kind::Character,
            b'`' if self.close_quote(first) => self.name(start),
            b'"' | b'\'' | b'`' => Kind::Invalid,
            b'0'..=b'9' if is_new && start != self.field_start => self.number(),
            b'0'..=b'9' => {
                self.word();
                Kind::Integer
            }
            _ => {
                self.position = start;
                self.word();
                self.name(start)
            }
        }
    }

    fn operator(&mut self, op: Op) -> Kind {
        if self.eat(b'=') { Kind::Update(op) } else { Kind::Operator(op) }
    }

    /// Finishes an integer or a float. Letters that touch it are part of it, for the parser to refuse.
    fn number(&mut self) -> Kind {
        let bytes = self.text.as_bytes();
        let digits = |lexer: &mut Self| lexer.skip(|byte| byte.is_ascii_digit() || byte == b'_', |_| false);
        digits(self);
        let whole = self.position;
        if let [b'.', b'0'..=b'9', ..] = bytes[self.position..] {
            self.position += 1;
            digits(self);
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[self.position..] {
            self.position += 2;
        }
        let kind = if self.position == whole { Kind::Integer } else { Kind::Float };
        self.word();
        kind
    }

    /// Finishes a name that has been read up to its `#` number, if it has one.
    fn name(&mut self, start: usize) -> Kind {
        if matches!(self.text.as_bytes()[self.position..], [b'#', b'0'..=b'9', ..]) {
            self.position += 1;
            self.skip(|byte| byte.is_ascii_digit(), |_| false);
        }
        if self.position == start {
            self.position = self.text.ceil_char_boundary(start + 1);
            return Kind::Invalid;
        }
        let spelling = &self.text[start..self.position];
        if spelling == "at" && self.version > Version::One && self.text[self.next_start()..].starts_with('"') {
            return Kind::Keyword(Keyword::At);
        }
        let keyword = Keyword::of(spelling.as_bytes(), self.version);
        keyword.map_or_else(|| Kind::Name(self.symbols.intern(spelling)), Kind::Keyword)
    }

    /// Where the next token starts that is not a comment.
    fn next_start(&mut self) -> usize {
        let resume = self.position;
        self.space();
        while self.text[self.position..].starts_with("//") {
            self.rest_of_line();
            self.space();
        }
        std::mem::replace(&mut self.position, resume)
    }

    #[inline]
    fn space(&mut self) {
        self.skip(|byte| matches!(byte, b' ' | b'\t'..=b'\r'), |it| it.is_whitespace() || it == '\u{200b}');
    }

    fn rest_of_line(&mut self) {
        let rest = &self.text.as_bytes()[self.position..];
        self.position += memchr::memchr(b'\n', rest).unwrap_or(rest.len());
    }

    fn word(&mut self) {
        self.skip(|byte| byte.is_ascii_alphanumeric() || byte == b'_', is_name_character);
    }

    fn close_quote(&mut self, quote: u8) -> bool {
        let mut escaped = false;
        while let Some(&byte) = self.text.as_bytes().get(self.position).filter(|&&byte| byte != b'\n') {
            self.position += 1;
            if byte == quote && !escaped {
                return true;
            }
            escaped = byte == b'\\' && !escaped;
        }
        false
    }

    /// Passes the characters of a set. Its members in ASCII are tested as bytes.
    #[inline]
    fn skip(&mut self, has_byte: impl Fn(u8) -> bool, has_other: impl Fn(char) -> bool) {
        let mut position = self.position;
        while let Some(&byte) = self.text.as_bytes().get(position) {
            if has_byte(byte) {
                position += 1;
            } else if !byte.is_ascii()
                && let Some(character) = self.text[position..].chars().next().filter(|&it| has_other(it))
            {
                position += character.len_utf8();
            } else {
                break;
            }
        }
        self.position = position;
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.text.as_bytes().get(self.position) == Some(&byte);
        self.position += usize::from(found);
        found
    }
}
