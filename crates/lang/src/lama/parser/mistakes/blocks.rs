//! Mistakes with `let`, `if` and `;`.
//!
//! A line's end means nothing in lama, so a forgotten `in` or `then` shows only lines later, after what followed has
//! been read as arguments. The layout tells where the word belonged.

use quintet_source::{Diagnostic, Span, closest, codes as shared};

use crate::lama::ast::{ExprId, PatternId};
use crate::lama::lexer::Kind;
use crate::lama::parser::Grammar;
use crate::lama::{codes, habits, indentation};

impl Grammar<'_, '_> {
    /// A whole expression has been read, and what comes next neither continues nor ends it.
    #[cold]
    pub fn stray(&mut self, expected: &str) {
        if self.parser.is_lost() {
            return;
        }
        let (span, text, source) = (self.parser.span(), self.parser.text(), self.parser.source());
        let error = self.parser.unexpected(expected);
        let error = match self.parser.peek() {
            _ if let Some(error) = self.foreign_item_on_this_line() => error,
            Kind::Let if self.leaves_an_item(span) => return self.not_an_item(),
            Kind::Let | Kind::If if self.parser.starts_line() => {
                let place = self.parser.previous().after();
                Diagnostic::new(shared::MISSING_SEMICOLON, place, "missing `;`").fix("add `;` here", place, ";")
            }
            Kind::Let | Kind::If => error.help(format!("put the `{text}` in brackets to pass it, or a `;` before it")),
            Kind::In => error.note("no `let` is waiting for it"),
            Kind::Then | Kind::Else => error.note("no `if` is waiting for it"),
            Kind::Colon => error.note("only parameters and definitions state their types"),
            _ if let Some(help) = habits::bracket(source.slice(span)) => error.help(help),
            _ => error,
        };
        self.parser.error(error);
    }

    /// Gives whether an expression follows after all.
    #[cold]
    pub fn trailing_semicolon(&mut self, first: Span) -> bool {
        while self.parser.eat(Kind::Semicolon) {}
        let is_last = self.at_expression_end();
        let span = self.parser.since(if is_last { first } else { first.after() });
        let error = Diagnostic::new(codes::TRAILING_SEMICOLON, span, "no expression follows this `;`");
        self.parser.report(error.fix("remove it: `;` stands only between expressions", span, ""));
        !is_last
    }

    #[cold]
    pub fn malformed_let(&mut self, keyword: Span, pattern: PatternId) {
        let span = self.ast.patterns[pattern].span;
        let is_function = matches!(self.parser.peek(), Kind::Name | Kind::OpenParen) && !self.parser.starts_line();
        let error = match self.parser.source().slice(span) {
            "mut" if is_function => Diagnostic::new(shared::SYNTAX, span, "no value is mutable")
                .help("remove `mut`: a later `let` can reuse the name"),
            name if is_function && !self.parser.at_word("be") => {
                let (cause, note) = match name {
                    "rec" => (keyword.to(span), "a definition can call itself without `rec`"),
                    _ => (keyword.to(self.parser.span()), "pass it whatever it needs from here as arguments"),
                };
                Diagnostic::new(codes::FUNCTION_DEFINITION, cause, "`let` cannot define a function")
                    .help("move it to the top level: `define name (parameter: type) : type = body`")
                    .note(note)
            }
            _ => {
                self.annotated_pattern();
                return self.missing_equal();
            }
        };
        self.parser.error(error);
    }

    pub fn annotated_pattern(&mut self) {
        if self.parser.at(Kind::Colon) {
            let (end, colon) = (self.parser.previous().after(), self.parser.bump());
            self.ty();
            let error = Diagnostic::new(shared::SYNTAX, self.parser.since(colon), "a `let` states no type");
            self.parser.error(error.fix("remove it: the value decides the type", self.parser.since(end), ""));
        }
    }

    #[cold]
    pub fn missing_in(&mut self, keyword: Span, value: ExprId) {
        if self.parser.is_lost() {
            return;
        }
        let source = self.parser.source();
        let line = source.slice(source.line_span(source.position(keyword.start).line));
        let indentation = line.len() - line.trim_start().len();
        let outdented = self.line_break(value, |next| next <= indentation);
        let semicolon = self.tokens_since(value).find(|&(kind, _)| kind == Kind::Semicolon);
        let last = match outdented {
            Some(last) if last != self.parser.previous() || semicolon.is_none() => last,
            _ if !self.at_expression_end() => return self.stray("`in`"),
            _ => semicolon.map_or(self.parser.previous(), |(_, span)| span),
        };
        let error = |place| {
            Diagnostic::new(codes::MISSING_IN, place, "missing `in`")
                .also(keyword, "this `let` needs one after its value")
        };
        self.parser.error(match source.slice(last) {
            ";" => error(last).fix("write `in` in place of this `;`", last, " in"),
            _ => error(last.after()).fix("add `in` here", last.after(), " in"),
        });
    }

    #[cold]
    pub fn missing_then(&mut self, keyword: Span, test: ExprId) {
        if self.parser.is_lost() {
            return;
        }
        let error =
            |place| Diagnostic::new(codes::INCOMPLETE_IF, place, "missing `then`").also(keyword, "for this `if`");
        let span = self.parser.span();
        let error = match self.line_break(test, |_| true) {
            _ if let Some(error) = self.misspelt("then", test) => error,
            _ if self.parser.at(Kind::Colon) => error(span).fix("write `then` in place of the `:`", span, " then"),
            Some(last) if !self.parser.at(Kind::OpenBrace) => {
                error(last.after()).fix("add `then` here", last.after(), " then")
            }
            _ => error(span).help("write `if test then a else b`"),
        };
        self.parser.error(error);
    }

    #[cold]
    pub fn missing_else(&mut self, keyword: Span, body: ExprId) {
        if self.parser.is_lost() {
            return;
        }
        let error = match self.misspelt("else", body) {
            Some(error) => error,
            None if !self.at_expression_end() => return self.stray("`else`"),
            None => self.absent_else(keyword, body),
        };
        self.parser.error(error);
    }

    /// The cure has brackets, since an `else` takes in whatever follows it, now or after the next edit.
    fn absent_else(&self, keyword: Span, body: ExprId) -> Diagnostic {
        const HELP: &str = "if there is nothing else to do, write `(if ... then ... else ())`, with the brackets";
        let error = Diagnostic::new(codes::INCOMPLETE_IF, keyword, "this `if` has no `else`")
            .note("an `if` gives a value either way, and its `else` takes in all that follows, past any `;`");
        let Some(last) = indentation::seeming_end(self.parser.source(), &self.ast, keyword, body) else {
            return error.also(self.parser.previous().after(), "its `then` branch ends here").help(HELP);
        };
        let edits = [(keyword.before(), "(".to_owned()), (last.after(), " else ())".to_owned())];
        error.also(last.after(), "by its indentation, it ends here").fix_all(HELP, edits)
    }

    /// The error for a name in `expr` that was meant to be this keyword.
    fn misspelt(&self, keyword: &str, expr: ExprId) -> Option<Diagnostic> {
        self.tokens_since(expr).filter(|&(kind, _)| kind == Kind::Name).find_map(|(_, span)| {
            let word = self.parser.source().slice(span);
            let is_else_if = keyword == "else" && matches!(word, "elif" | "elsif" | "elseif");
            let cure = if is_else_if { "else if" } else { closest(word, [keyword])? };
            let error = Diagnostic::new(codes::INCOMPLETE_IF, span, format!("expected `{keyword}`, found `{word}`"));
            Some(error.fix(format!("write `{cure}`"), span, cure))
        })
    }

    /// The last token of the first line of `expr` after which comes a line whose indentation passes the test.
    fn line_break(&self, expr: ExprId, test: impl Fn(usize) -> bool) -> Option<Span> {
        let spans: Vec<Span> = self.tokens_since(expr).map(|(_, span)| span).chain([self.parser.span()]).collect();
        let breaks = |pair: &&[Span]| {
            let gap = self.parser.source().slice(pair[0].after().to(pair[1].before()));
            gap.rsplit_once('\n').is_some_and(|(_, indentation)| test(indentation.len()))
        };
        spans.windows(2).find(breaks).map(|pair| pair[0])
    }

    /// The tokens that have been taken, from the first of `expr` on.
    fn tokens_since(&self, expr: ExprId) -> impl Iterator<Item = (Kind, Span)> {
        let taken = self.parser.since(self.ast.exprs[expr].span);
        let tokens = self.tokens.iter().skip_while(move |(_, span)| span.start < taken.start);
        tokens.take_while(move |(_, span)| span.end <= taken.end)
    }
}
