//! The parts of a recursive-descent parser that every language shares.
//!
//! After a syntax error the parser is *lost*: it reports nothing more until the language calls [`Parser::recover`] or
//! [`Parser::end_statement`], which skip to a place that makes sense. So one mistake gets one message.

use std::collections::VecDeque;

use crate::brackets::{Bracket, CLOSERS, OPENERS};
use crate::token::MOST_TOKENS_FORESEEN;
use crate::{
    Diagnostic, Diagnostics, Name, Severity, Source, Span, Symbols, TokenClass, TokenKind, Tokens, codes, doubt, stack,
};

/// How deep brackets, blocks, types and prefix operators may nest.
pub const MAX_NESTING: u32 = 10_000;

/// A cursor over [`Tokens`] that reports mistakes.
#[derive(Debug)]
pub struct Parser<'a, 's, K> {
    source: &'s Source,
    tokens: &'a Tokens<K>,
    position: usize,
    /// The kind of the token at `position`.
    next: K,
    depth: u32,
    is_lost: bool,
    /// Whether the file has ended inside a bracket.
    is_cut_short: bool,
    has_given_up: bool,
    /// For each shape of bracket, where an opening one was missed. Its closing one is no second mistake.
    missed_openers: [VecDeque<u32>; 3],
    symbols: Symbols<'s>,
    diagnostics: &'a mut Diagnostics,
}

/// An opening bracket that has been taken, and awaits [`Parser::close`].
#[derive(Clone, Copy, Debug)]
pub struct Open {
    /// Where it is.
    pub span: Span,
    shape: usize,
    /// If it is never closed, the token before which it should be.
    unclosed_until: Option<u32>,
}

impl Open {
    /// Whether it has a closing bracket.
    pub fn is_closed(self) -> bool {
        self.unclosed_until.is_none()
    }
}

/// Looking at tokens and taking them.
impl<'a, 's, K: TokenKind> Parser<'a, 's, K> {
    /// A parser at the first token.
    pub fn new(source: &'s Source, tokens: &'a Tokens<K>, diagnostics: &'a mut Diagnostics) -> Self {
        Parser {
            source,
            tokens,
            position: 0,
            next: tokens.kinds[0],
            depth: 0,
            is_lost: false,
            is_cut_short: false,
            has_given_up: false,
            missed_openers: Default::default(),
            symbols: Symbols::default(),
            diagnostics,
        }
    }

    /// Reports the closing brackets that closed nothing, and gives the names that were read.
    pub fn finish(mut self) -> Symbols<'s> {
        for stray in self.tokens.strays.iter().take(4 * Diagnostics::LIMIT) {
            let line_of = |span: Span| self.source.position(span.start).line;
            let is_explained = self.missed_openers[stray.shape].pop_front_if(|at| *at <= stray.span.start).is_some()
                || self.diagnostics.iter().any(|earlier| {
                    earlier.severity() == Severity::Error && line_of(earlier.primary.span) == line_of(stray.span)
                });
            if !is_explained && !self.has_given_up {
                let (opener, closer) = (OPENERS[stray.shape], CLOSERS[stray.shape]);
                let error = Diagnostic::new(codes::UNOPENED, stray.span, format!("this `{closer}` closes nothing"));
                self.diagnostics.report(if doubt::may_lack_opener(self.source, self.tokens, stray.span) {
                    error.help(format!("add the `{opener}` that it should close, or remove it"))
                } else {
                    error.fix(format!("remove it, or add the `{opener}`"), stray.span, "")
                });
            }
        }
        self.symbols
    }

    /// The source that is being read.
    pub fn source(&self) -> &'s Source {
        self.source
    }

    /// About how many tokens there are in all, to size the tables of a tree by.
    pub fn size_hint(&self) -> usize {
        self.tokens.kinds.len().min(MOST_TOKENS_FORESEEN)
    }

    /// The names so far, to look at or add to.
    pub fn symbols(&mut self) -> &mut Symbols<'s> {
        &mut self.symbols
    }

    /// The kind of the next token.
    #[inline]
    pub fn peek(&self) -> K {
        self.next
    }

    /// The kind of the token that is `ahead` tokens past the next.
    #[inline]
    pub fn nth(&self, ahead: usize) -> K {
        self.tokens.kinds.get(self.position + ahead).copied().unwrap_or(K::END)
    }

    /// The span of the token that is `ahead` tokens past the next.
    #[inline]
    pub fn nth_span(&self, ahead: usize) -> Span {
        self.tokens.spans[(self.position + ahead).min(self.tokens.spans.len() - 1)]
    }

    /// Whether the next token is of this kind.
    #[inline]
    pub fn at(&self, kind: K) -> bool {
        self.next == kind
    }

    /// Whether the next token is this name: a word that is a keyword only in some places.
    #[inline]
    pub fn at_word(&self, word: &str) -> bool {
        self.at(K::NAME) && self.text() == word
    }

    /// The span of the next token. At the end it is empty, and just after the last token.
    #[inline]
    pub fn span(&self) -> Span {
        self.tokens.spans[self.position]
    }

    /// The text of the next token.
    #[inline]
    pub fn text(&self) -> &'s str {
        self.source.slice(self.span())
    }

    /// The span of the token that was taken last.
    #[inline]
    pub fn previous(&self) -> Span {
        self.position.checked_sub(1).map_or(self.span().before(), |last| self.tokens.spans[last])
    }

    /// From the start of `first` to the end of the token that was taken last.
    #[inline]
    pub fn since(&self, first: Span) -> Span {
        Span::new(first.start, self.previous().end.max(first.start))
    }

    /// Whether the next token is the first on its line.
    pub fn starts_line(&self) -> bool {
        self.position == 0 || self.source.slice(self.previous().after().to(self.span().before())).contains('\n')
    }

    /// Takes the next token and gives its span. The end is never passed.
    #[inline]
    pub fn bump(&mut self) -> Span {
        let span = self.span();
        if let Some(&kind) = self.tokens.kinds.get(self.position + 1) {
            (self.position, self.next) = (self.position + 1, kind);
        }
        span
    }

    /// Takes the next token if it is of this kind.
    #[inline]
    pub fn eat(&mut self, kind: K) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Takes a token of this kind, or reports that it is missing. A misspelt keyword is reported and taken.
    #[inline]
    pub fn expect(&mut self, kind: K) -> bool {
        self.eat(kind) || self.missing(kind)
    }

    /// Takes a name, or reports that it is missing.
    #[inline]
    pub fn name(&mut self) -> Option<Name> {
        let span = self.span();
        self.expect(K::NAME).then(|| self.name_at(span))
    }

    /// Any span's text as a name.
    #[inline]
    pub fn name_at(&mut self, span: Span) -> Name {
        Name { symbol: self.symbols.intern(self.source.slice(span)), span }
    }

    /// Takes an integer literal and gives its value, or reports that it is missing.
    #[inline]
    pub fn integer(&mut self) -> Option<i64> {
        let digits = self.source.text().as_bytes()[self.span().range()].iter().map(|digit| i64::from(digit & 0xf));
        self.expect(K::INTEGER).then(|| digits.fold(0i64, |value, digit| value.wrapping_mul(10).wrapping_add(digit)))
    }
}

/// Brackets and nesting.
impl<K: TokenKind> Parser<'_, '_, K> {
    /// Takes an opening bracket of this kind, or reports that it is missing.
    #[inline]
    pub fn open(&mut self, kind: K) -> Option<Open> {
        let (span, unclosed_until) = (self.span(), self.unclosed_until());
        match Bracket::of(kind) {
            Some(Bracket::Open(shape)) if self.expect(kind) => Some(Open { span, shape, unclosed_until }),
            _ => None,
        }
    }

    /// Whether more stands between this bracket and its closing one, or the place where that was forgotten.
    #[inline]
    pub fn inside(&self, open: Open) -> bool {
        !self.at_closer() && open.unclosed_until.is_none_or(|end| self.position < end as usize)
    }

    /// Whether the next token is the last before the place where this bracket's closing one was forgotten.
    #[inline]
    pub fn is_last_before_missing_closer(&self, open: Open) -> bool {
        open.unclosed_until == Some(self.position as u32 + 1)
    }

    /// Takes the closing bracket, reporting and skipping what stands before it; or reports that there is none.
    /// Gives the span of the brackets with their contents.
    #[inline]
    pub fn close(&mut self, open: Open) -> Span {
        if open.unclosed_until.is_none() && self.at_closer() {
            self.bump();
        } else {
            self.close_badly(open);
        }
        self.since(open.span)
    }

    /// Whether a closing bracket or the end comes next.
    #[inline]
    pub fn at_closer(&self) -> bool {
        self.at(K::END) || matches!(Bracket::of(self.next), Some(Bracket::Close(_)))
    }

    /// Parses one level deeper, on a stack with room for it. Past [`MAX_NESTING`] it reports the limit and moves to the
    /// end of the file first, so `parse` soon returns.
    ///
    /// `owner` is the language's parser, and `parser` finds this one inside it.
    #[inline]
    pub fn nested<P, T>(owner: &mut P, parser: impl Fn(&mut P) -> &mut Self, parse: impl FnOnce(&mut P) -> T) -> T {
        /// Looking at the stack costs more than a level of parsing, and this many levels fit in its red zone.
        const LEVELS_BETWEEN_CHECKS: u32 = 4;
        let this = parser(owner);
        this.depth += 1;
        if this.depth > MAX_NESTING {
            this.too_deep();
        }
        let is_due = this.depth.is_multiple_of(LEVELS_BETWEEN_CHECKS);
        let parsed = if is_due { stack::grow(|| parse(owner)) } else { parse(owner) };
        parser(owner).depth -= 1;
        parsed
    }

    #[inline]
    fn unclosed_until(&self) -> Option<u32> {
        let unclosed = &self.tokens.unclosed;
        let found = unclosed.binary_search_by_key(&(self.position as u32), |&(opener, _)| opener);
        found.ok().map(|at| unclosed[at].1)
    }

    #[cold]
    fn close_badly(&mut self, open: Open) {
        let (opener, closer) = (OPENERS[open.shape], CLOSERS[open.shape]);
        if open.unclosed_until.is_none() {
            self.expected(&format!("`{closer}`"));
            while !self.at_closer() {
                self.skip();
            }
            self.bump();
            return;
        }
        let (place, is_inside) = (self.previous().after(), self.inside(open));
        let error = Diagnostic::new(codes::UNCLOSED, open.span, format!("this `{opener}` is never closed"));
        let error = error.also(place, format!("`{closer}` may belong here"));
        // A file that is cut short leaves several brackets open, and each is worth naming; what else it lacks is not.
        self.is_lost &= !self.is_cut_short || self.has_given_up;
        self.is_cut_short = self.at(K::END) && !self.is_lost;
        self.report(self.with_closer(error, open, place));
        // What follows may belong inside the brackets or outside them.
        self.is_lost |= is_inside || self.at(K::END);
    }

    /// Adds the cure for a bracket whose closing one may belong at `place`.
    fn with_closer(&self, error: Diagnostic, open: Open, place: Span) -> Diagnostic {
        let closer = CLOSERS[open.shape];
        if self.is_lost {
            error
        } else if let Some(wrong) = doubt::wrong_closer(self.source, self.tokens, place) {
            error.fix(format!("write `{closer}` in place of the `{}`", self.source.slice(wrong)), wrong, closer)
        } else if doubt::division_as_comment(self.source, self.tokens, place).is_some() {
            error.help("`//` starts a comment, which hides the rest of its line: it does not divide")
        } else if doubt::may_close_earlier(self.source, self.tokens, open.span, self.position) {
            error.help(format!("add the `{closer}` there, or earlier: its place changes what the program means"))
        } else {
            error.fix(format!("add the `{closer}`"), place, closer)
        }
    }

    #[cold]
    fn too_deep(&mut self) {
        if !self.has_given_up {
            let message = "this is nested deeper than the limit of 10,000 levels";
            self.diagnostics.report(Diagnostic::new(codes::TOO_DEEP, self.span(), message));
        }
        self.give_up();
    }

    fn give_up(&mut self) {
        (self.position, self.next) = (self.tokens.kinds.len() - 1, K::END);
        (self.is_lost, self.has_given_up) = (true, true);
    }
}

/// Mistakes, and going on after them.
impl<K: TokenKind> Parser<'_, '_, K> {
    /// Reports a warning, or a mistake after which the parser still knows where it is. Silent while it is lost.
    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.is_lost {
            self.diagnostics.report(diagnostic);
        }
        if self.diagnostics.is_full() {
            self.give_up();
        }
    }

    /// Reports a mistake after which the parser is lost. Silent at a token that the scanner has reported.
    #[cold]
    pub fn error(&mut self, diagnostic: Diagnostic) {
        self.is_lost |= self.at(K::ERROR);
        self.report(diagnostic);
        self.is_lost = true;
    }

    /// Reports [`unexpected`](Self::unexpected) as an [`error`](Self::error).
    #[cold]
    pub fn expected(&mut self, what: &str) {
        self.error(self.unexpected(what));
    }

    /// "expected `what`, found" the next token, to add a hint to.
    #[cold]
    pub fn unexpected(&self, what: &str) -> Diagnostic {
        let found = match self.next.class() {
            _ if self.at(K::END) => K::END.spelling().to_owned(),
            TokenClass::Keyword => format!("the keyword `{}`", self.text()),
            TokenClass::String => "a string".to_owned(),
            _ => format!("`{}`", self.text()),
        };
        Diagnostic::new(codes::SYNTAX, self.span(), format!("expected {what}, found {found}"))
    }

    /// Whether there was an [`error`](Self::error) since the last recovery.
    #[inline]
    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    /// If the parser is lost, skips until `is_safe` holds or the brackets around end, and reports mistakes again.
    ///
    /// It may skip nothing, so a loop must itself take a token at which `is_safe` holds.
    #[inline]
    pub fn recover(&mut self, is_safe: impl Fn(&Self) -> bool) {
        if self.is_lost {
            while !self.at_closer() && !is_safe(self) {
                self.skip();
            }
            self.is_lost = self.at(K::END);
        }
    }

    /// Takes the `;` that ends a statement, and recovers from any error in that statement.
    ///
    /// The `;` counts as forgotten if a new line, a closing bracket or a token that `starts_statement` stands there.
    #[inline]
    pub fn end_statement(&mut self, semicolon: K, starts_statement: impl Fn(K) -> bool) {
        if !self.is_lost && !self.at(semicolon) {
            if self.at_closer() || starts_statement(self.next) || self.starts_line() {
                return self.missing_semicolon();
            }
            self.expected(&format!("`{}`", semicolon.spelling()));
        }
        self.recover(|parser| parser.at(semicolon) || starts_statement(parser.next));
        self.eat(semicolon);
    }

    /// Reports that a `;` belongs after the token that was taken last.
    #[cold]
    pub fn missing_semicolon(&mut self) {
        let place = self.previous().after();
        let error = Diagnostic::new(codes::MISSING_SEMICOLON, place, "missing `;`");
        self.report(match doubt::division_as_comment(self.source, self.tokens, place) {
            Some(marker) => error.also(marker, "this starts a comment, which hides the `;`").help("divide with `/`"),
            None => error.fix("add `;` here", place, ";"),
        });
    }

    /// Notes that an opening bracket of this kind was wanted here, so that its closing one is no second mistake.
    /// [`open`](Self::open) does so by itself.
    #[cold]
    pub fn missed_opener(&mut self, kind: K) {
        if let Some(Bracket::Open(shape)) = Bracket::of(kind) {
            let place = self.span().start;
            self.missed_openers[shape].push_back(place);
        }
    }

    /// Passes over the next token; if it opens a bracket, over everything up to the closing one too.
    pub fn skip(&mut self) {
        let mut depth = 0u32;
        loop {
            match Bracket::of(self.next) {
                Some(Bracket::Open(_)) if self.unclosed_until().is_none() => depth += 1,
                Some(Bracket::Close(_)) => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.bump();
            if depth == 0 || self.at(K::END) {
                return;
            }
        }
    }

    /// Whether the next token was taken in place of the missing one.
    #[cold]
    fn missing(&mut self, kind: K) -> bool {
        let spelling = kind.spelling();
        let has_fixed_text = kind.class() == TokenClass::Keyword || K::SIGNS.contains(&kind);
        let mut error = self.unexpected(&if has_fixed_text { format!("`{spelling}`") } else { spelling.to_owned() });
        if kind.class() == TokenClass::Keyword && self.at(K::NAME) {
            error = error.did_you_mean(self.text(), [spelling]);
            if !error.fixes.is_empty() {
                self.report(error);
                self.bump();
                return true;
            }
        }
        if kind == K::NAME && self.next.class() == TokenClass::Keyword {
            error = error.note(format!("`{}` is reserved, so it cannot be a name", self.text()));
        }
        self.missed_opener(kind);
        self.error(error);
        false
    }
}
