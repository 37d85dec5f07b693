//! The parser, which goes straight from tokens to core. This file has its state and its steps over tokens.

mod constant;
mod control;
mod data;
mod expression;
mod function;
mod indexing;
mod item;
mod literal;
mod matching;
mod pattern;
mod statement;
mod types;
mod variable;

use std::borrow::Cow;

use quintet_source::{Arena, Span, Symbol, stack};
use rustc_hash::FxHashMap;

pub use self::indexing::index;
pub use self::item::{File, file};
pub use self::types::BUILT_IN_TYPES;
use crate::text::token::{Kind, Token};
use crate::text::{Dialect, Index, NEEDS_VERSION_2, lexer};
use crate::{Builder, ExprId, FunctionId, GlobalId, LocalId, Mistake, MistakeKind, Op, Type, Version};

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
    pub version: Version,
    pub builder: Builder,
    pub meanings: Arena<Symbol, Meaning>,
    /// The index of each struct's fields and each enum's cases.
    pub members: FxHashMap<(Type, Symbol), usize>,
    /// The locals that those in scope have hidden, innermost last.
    hidden: Vec<(Symbol, Option<LocalId>)>,
    /// The items of the lists that are being read, innermost last.
    pub pending: Vec<ExprId>,
    /// For each loop around this place, whether a `break` has left it.
    pub loops: Vec<bool>,
    /// The name that each text of a label stands for.
    pub label_texts: FxHashMap<Cow<'a, str>, Symbol>,
    /// Only a draft has one.
    index: Option<Box<Index>>,
}

/// All that a name stands for.
#[derive(Clone, Copy, Default)]
pub struct Meaning {
    pub local: Option<LocalId>,
    pub global: Option<GlobalId>,
    pub function: Option<FunctionId>,
    pub constant: Option<Lazy<i64>>,
    pub ty: Option<Lazy<Type>>,
    pub label: Option<Label>,
}

/// A label in scope.
#[derive(Clone, Copy)]
pub struct Label {
    /// Where its name starts.
    offset: u32,
    /// If it stands on a loop, how many are around that.
    loops_around: Option<u32>,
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
        let (tokens, symbols, version) = lexer::tokens(text, dialect)?;
        let builder = Builder::with_capacity(tokens.len() / 2);
        let meanings = symbols.table(Meaning::default());
        let (members, hidden, pending, loops, label_texts) = Default::default();
        Ok(Parser {
            text,
            tokens,
            depth: 0,
            position: 0,
            dialect,
            version,
            builder,
            meanings,
            members,
            hidden,
            pending,
            loops,
            label_texts,
            index: (dialect == Dialect::Draft).then(Box::default),
        })
    }

    #[inline]
    pub fn peek(&self) -> Kind {
        self.tokens[self.position].kind
    }

    #[inline]
    pub fn peek_ahead(&self, distance: usize) -> Kind {
        self.tokens.get(self.position + distance).map_or(Kind::End, |token| token.kind)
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

    /// Passes a `>`, which may be only the start of a token: `>>` closes two types.
    pub fn eat_closing_angle(&mut self) -> bool {
        let token = &mut self.tokens[self.position];
        token.kind = match token.kind {
            Kind::Operator(Op::Ge) => Kind::Equals,
            Kind::Operator(Op::Shr) => Kind::Operator(Op::Gt),
            Kind::Operator(Op::ShrUnsigned) => Kind::Operator(Op::Shr),
            Kind::Update(Op::Shr) => Kind::Operator(Op::Ge),
            Kind::Update(Op::ShrUnsigned) => Kind::Update(Op::Shr),
            _ => return self.eat(Kind::Operator(Op::Gt)),
        };
        token.span.start += 1;
        true
    }

    #[inline]
    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { self.unexpected(wanted) }
    }

    pub fn name(&mut self) -> Parsed<(Symbol, Span)> {
        match self.peek() {
            Kind::Name(symbol) => Ok((symbol, self.bump())),
            Kind::Keyword(keyword) if keyword.since() > Version::One => {
                let word = self.spelling(self.here());
                let message = format!("expected a name, found `{word}`, which version 2 reserves");
                mistake(MistakeKind::Syntax, self.here(), message)
            }
            _ => self.unexpected("a name"),
        }
    }

    #[cold]
    pub fn unexpected<T>(&self, wanted: &str) -> Parsed<T> {
        self.unexpected_or_new(wanted, false)
    }

    /// The same, where `is_new` says whether version 2 would take the token.
    #[cold]
    pub fn unexpected_or_new<T>(&self, wanted: &str, is_new: bool) -> Parsed<T> {
        let found = match self.peek() {
            Kind::End => "the end of the file".to_owned(),
            Kind::String => "a string".to_owned(),
            _ => format!("`{}`", self.spelling(self.here())),
        };
        mistake(MistakeKind::Syntax, self.here(), format!("expected {wanted}, found {found}{}", self.advice(is_new)))
    }

    /// The end of a message about something that may be new in version 2.
    pub fn advice(&self, is_new: bool) -> &'static str {
        if is_new && self.version == Version::One { NEEDS_VERSION_2 } else { "" }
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

    /// `"{" [ item { "," item } [ "," ] ] "}"`
    pub fn braced(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.open_brace()?;
        while self.peek() != Kind::CloseBrace {
            item(self)?;
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.expect(Kind::CloseBrace, "`,` or `}`")
    }

    #[inline]
    pub fn open_brace(&mut self) -> Parsed<Span> {
        if let Kind::OpenBrace(_) = self.peek() { Ok(self.bump()) } else { self.unexpected("`{`") }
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
        let end = self.previous().end;
        for (symbol, hidden) in self.hidden.drain(outer..).rev() {
            let local = std::mem::replace(&mut self.meanings[symbol].local, hidden);
            if let Some(scope) = self.index.as_mut().and_then(|index| index.scopes.get_mut(&local?)) {
                scope.end = end.max(scope.start);
            }
        }
        result
    }

    pub fn bring_into_scope(&mut self, symbol: Symbol, local: LocalId) {
        self.hidden.push((symbol, self.meanings[symbol].local.replace(local)));
        let start = self.here().before();
        self.note(|index| _ = index.scopes.insert(local, start));
    }

    /// What the program records for the source from `start` to the token just passed.
    #[inline]
    pub fn since(&self, start: Span) -> Span {
        self.recorded(start.to(self.previous()))
    }

    /// What the program records for a span.
    #[inline]
    pub fn recorded(&self, span: Span) -> Span {
        if self.dialect == Dialect::Runtime { Span::NONE } else { span }
    }
}

#[cold]
pub fn mistake<T>(kind: MistakeKind, span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Mistake::new(kind, span, message)))
}
