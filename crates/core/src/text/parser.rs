//! The parser's state, its steps over tokens, and the values of literals.

use quintet_source::{Arena, Span, Symbol, stack};

use super::Dialect;
use super::lexer::{self, Kind, Token};
use crate::{Builder, ExprId, FunctionId, GlobalId, LocalId, Mistake, MistakeKind, Type};

/// More than other languages allow, since one level of theirs can be several of core.
const MAX_NESTING: usize = 50_000;

/// The error is boxed to keep the usual result in a register.
pub type Parsed<T> = Result<T, Box<Mistake>>;

pub struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    depth: usize,
    pub position: usize,
    pub dialect: Dialect,
    pub builder: Builder,
    pub meanings: Arena<Symbol, Meaning>,
    /// The locals that those in scope have hidden, innermost last.
    hidden: Vec<(Symbol, Option<LocalId>)>,
    /// The items of the lists that are being read, innermost last.
    pub pending: Vec<ExprId>,
    /// Whether a `break` has left the innermost loop.
    pub loop_breaks: bool,
}

/// All that a name stands for.
#[derive(Clone, Copy, Default)]
pub struct Meaning {
    pub local: Option<LocalId>,
    pub global: Option<GlobalId>,
    pub function: Option<FunctionId>,
    pub constant: Option<Lazy<i64>>,
    pub alias: Option<Lazy<Type>>,
}

/// A definition that is read when it is first needed.
#[derive(Clone, Copy)]
pub enum Lazy<T> {
    Unread { start: usize },
    Reading,
    Read { value: T, end: usize },
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Result<Parser<'a>, Mistake> {
        let (tokens, symbols) = lexer::tokens(text)?;
        let builder = Builder::with_capacity(tokens.len() / 2);
        let meanings = symbols.table(Meaning::default());
        let (hidden, pending) = Default::default();
        Ok(Parser {
            text,
            tokens,
            depth: 0,
            position: 0,
            dialect,
            builder,
            meanings,
            hidden,
            pending,
            loop_breaks: false,
        })
    }

    #[inline]
    pub fn peek(&self) -> Kind {
        self.tokens[self.position].kind
    }

    #[inline]
    pub fn peek_second(&self) -> Kind {
        self.tokens.get(self.position + 1).map_or(Kind::End, |token| token.kind)
    }

    /// The next token's span.
    #[inline]
    pub fn here(&self) -> Span {
        self.tokens[self.position].span
    }

    /// The span of the token just passed.
    #[inline]
    pub fn previous(&self) -> Span {
        self.tokens[self.position.saturating_sub(1)].span
    }

    pub fn spelling(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// Passes a token that is not the end, and gives its span.
    #[inline]
    pub fn bump(&mut self) -> Span {
        self.position += 1;
        self.previous()
    }

    #[inline]
    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        self.position += usize::from(found);
        found
    }

    /// Passes a word that is reserved only here.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.spelling(self.here()) == word;
        self.position += usize::from(found);
        found
    }

    #[inline]
    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { self.unexpected(wanted) }
    }

    pub fn name(&mut self) -> Parsed<(Symbol, Span)> {
        let Kind::Name(symbol) = self.peek() else { return self.unexpected("a name") };
        Ok((symbol, self.bump()))
    }

    #[cold]
    pub fn unexpected<T>(&self, wanted: &str) -> Parsed<T> {
        let found = match self.peek() {
            Kind::End => "the end of the file".to_owned(),
            Kind::String => "a string".to_owned(),
            _ => format!("`{}`", self.spelling(self.here())),
        };
        mistake(MistakeKind::Syntax, self.here(), format!("expected {wanted}, found {found}"))
    }

    #[cold]
    pub fn bad_name<T>(&self, name: Span, problem: &str) -> Parsed<T> {
        mistake(MistakeKind::Name, name, format!("`{}` {problem}", self.spelling(name)))
    }

    /// `"(" [ item { "," item } [ "," ] ] ")"`. Says whether there was a comma.
    pub fn parenthesised(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<bool> {
        self.expect(Kind::OpenParen, "`(`")?;
        let mut has_comma = false;
        while self.peek() != Kind::CloseParen {
            item(self)?;
            if !self.eat(Kind::Comma) {
                break;
            }
            has_comma = true;
        }
        self.expect(Kind::CloseParen, "`,` or `)`").map(|()| has_comma)
    }

    /// Reads something that may contain its like.
    #[inline]
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return mistake(MistakeKind::Syntax, self.here(), "this passes the limit of 50,000 levels of nesting");
        }
        self.depth += 1;
        let result = stack::grow(|| read(self));
        self.depth -= 1;
        result
    }

    /// Reads something whose locals end with it.
    #[inline]
    pub fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.hidden.len();
        let result = read(self);
        self.hidden.drain(outer..).rev().for_each(|(symbol, local)| self.meanings[symbol].local = local);
        result
    }

    pub fn bring_into_scope(&mut self, symbol: Symbol, local: LocalId) {
        self.hidden.push((symbol, self.meanings[symbol].local.replace(local)));
    }

    /// What the program records for the source from `start` to the token just passed.
    #[inline]
    pub fn since(&self, start: Span) -> Span {
        if self.dialect == Dialect::Runtime { Span::NONE } else { start.to(self.previous()) }
    }

    /// The name that a token spells, without its quotes and its `#` number.
    pub fn name_text(&self, span: Span) -> Parsed<std::borrow::Cow<'a, str>> {
        let spelling = self.spelling(span);
        let unnumbered =
            spelling.trim_end_matches(|it: char| it.is_ascii_digit()).strip_suffix('#').unwrap_or(spelling);
        if !unnumbered.starts_with('`') {
            return Ok(unnumbered.into());
        }
        let bytes = self.unquote(Span::new(span.start, span.start + unnumbered.len() as u32))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned().into())
    }

    /// `[ "-" ] integer | character`, where the sign has been passed.
    pub fn number(&mut self, is_negative: bool) -> Parsed<i64> {
        let (kind, span) = (self.peek(), self.bump());
        if kind == Kind::Integer && self.peek() == Kind::Dot {
            return self.fraction(span);
        }
        let spelling = self.spelling(span);
        let digits = |digits: &str, radix: u32| {
            let mut values = digits.chars().filter(|&it| it != '_').map(|it| it.to_digit(radix).map(u64::from));
            let first = values.next()??;
            values.try_fold(first, |value, digit| value.checked_mul(radix.into())?.checked_add(digit?))
        };
        let (value, wanted) = if kind == Kind::Character {
            let value = match &self.unquote(span)?[..] {
                &[byte] => Some(byte.into()),
                bytes => str::from_utf8(bytes).ok().and_then(|text| text.parse::<char>().ok()).map(u64::from),
            };
            (value, "one character")
        } else if let Some(hexadecimal) = spelling.strip_prefix("0x") {
            (digits(hexadecimal, 16), "a hexadecimal integer of 64 bits")
        } else {
            let most = i64::MAX as u64 + u64::from(is_negative);
            (digits(spelling, 10).filter(|&value| value <= most), "a decimal integer of 64 bits")
        };
        let Some(value) = value else { return mistake(MistakeKind::Syntax, span, format!("this is not {wanted}")) };
        Ok(if is_negative { value.wrapping_neg() } else { value } as i64)
    }

    /// The mistake for a number that begins at `start`, and whose `.` comes next.
    #[cold]
    pub fn fraction<T>(&mut self, start: Span) -> Parsed<T> {
        self.bump();
        self.eat(Kind::Integer);
        let span = start.to(self.previous());
        let message = format!("`{}` is not an integer, and core has no fractions", self.spelling(span));
        mistake(MistakeKind::Syntax, span, message)
    }

    /// The bytes that a quoted token stands for.
    pub fn unquote(&self, span: Span) -> Parsed<Vec<u8>> {
        let mut rest = self.spelling(Span::new(span.start + 1, span.end - 1));
        let mut bytes = Vec::with_capacity(rest.len());
        while let Some((plain, escape)) = rest.split_once('\\') {
            bytes.extend_from_slice(plain.as_bytes());
            let Some(length) = unescape(escape, &mut bytes) else {
                let backslash = span.end - 2 - escape.len() as u32;
                let message = r#"unknown escape: core has \n \r \t \0 \\ \" \' \` \xFF and \u{FFFF}"#;
                return mistake(MistakeKind::Syntax, Span::new(backslash, backslash + 1), message);
            };
            rest = &escape[length..];
        }
        bytes.extend_from_slice(rest.as_bytes());
        Ok(bytes)
    }
}

/// Adds what the text after a backslash stands for, and gives the length of that escape.
fn unescape(escape: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let (byte, length) = match *escape.as_bytes().first()? {
        b'n' => (b'\n', 1),
        b'r' => (b'\r', 1),
        b't' => (b'\t', 1),
        b'0' => (0, 1),
        byte @ (b'\\' | b'"' | b'\'' | b'`') => (byte, 1),
        b'x' => (u8::from_str_radix(escape.get(1..3)?, 16).ok()?, 3),
        _ => {
            let (digits, _) = escape.strip_prefix("u{")?.split_once('}')?;
            let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            return Some("u{}".len() + digits.len());
        }
    };
    bytes.push(byte);
    Some(length)
}

#[cold]
pub fn mistake<T>(kind: MistakeKind, span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Mistake::new(kind, span, message)))
}
