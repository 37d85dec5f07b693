//! What people write that nx's grammar does not allow, and what to tell them.

use quintet_source::{Diagnostic, Parser, TokenClass, TokenKind, closest};

use super::Grammar;
use crate::checks::is_foreign_input;
use crate::nx::ast::{ExprId, MentionId, StatementKind};
use crate::nx::check::no_input;
use crate::nx::codes;
use crate::nx::lexer::Kind;

const POWER: &str = "multiply in a loop: `let power be 1; rep n { set power to power * a; }`";

fn at_statement(parser: &Parser<Kind>) -> bool {
    at_statement_in(parser, 0)
}

/// Whether a statement starts so many tokens past the next.
pub(super) fn at_statement_in(parser: &Parser<Kind>, ahead: usize) -> bool {
    let is_out = || parser.source().slice(parser.nth_span(ahead)) == "out";
    match (parser.nth(ahead), parser.nth(ahead + 1)) {
        (Kind::Let | Kind::Set | Kind::Print | Kind::Rep, _) | (Kind::Name, Kind::Be) => true,
        (Kind::Name, next) => is_out() && next != Kind::Semicolon,
        _ => false,
    }
}

/// Statements.
impl<'s> Grammar<'_, 's> {
    #[cold]
    pub(super) fn not_a_statement(&mut self) -> StatementKind {
        use Kind::{Be, Colon, Equal, Minus, Name, OpenBrace, Plus, Semicolon, Slash, Star, To};
        let (span, text, error) = (self.parser.span(), self.parser.text(), self.parser.unexpected("a statement"));
        let error = match (self.parser.peek(), self.parser.nth(1), self.parser.nth(2)) {
            (Semicolon, ..) => {
                self.parser.report(error.fix("remove this `;`", span, ""));
                self.parser.bump();
                return StatementKind::Error(None);
            }
            (OpenBrace, ..) => error.fix("a block belongs to a `rep`: write `rep 1 {`", span.before(), "rep 1 "),
            (Name, Equal | To, _)
            | (Name, Colon | Plus | Minus | Star | Slash, Equal)
            | (Name, Plus, Plus)
            | (Name, Minus, Minus) => {
                return self.foreign_assignment();
            }
            (Name, ..) if is_foreign_input(text) => return self.foreign_input(),
            (Name, ..) if let Some(error) = self.foreign_control() => {
                self.parser.error(error);
                self.skip_control();
                return StatementKind::Error(None);
            }
            (Name, Name, Equal | Be | Semicolon) if ["var", "int", "const", "val", "auto", "long"].contains(&text) => {
                let error = Diagnostic::new(codes::FOREIGN_ASSIGNMENT, span, format!("nx has no `{text}`"));
                self.parser.error(error.help(format!("write `let {} be ...;`", self.nth_text(1))));
                return self.keyword_statement(Kind::Let);
            }
            (Name, ..) if ["echo", "println", "printf", "puts", "write", "writeln", "cout"].contains(&text) => {
                self.parser.error(error.fix("write `print`", span, "print"));
                return self.keyword_statement(Kind::Print);
            }
            (Name, ..) if let Some(keyword) = closest(text, ["let", "set", "print", "rep", "out"]) => {
                self.parser.report(error.did_you_mean(text, [keyword]));
                return self.keyword_statement(if keyword == "out" { Kind::Print } else { Kind::of_word(keyword) });
            }
            _ => error.help("a statement starts with `let`, `set`, `print` or `rep`"),
        };
        self.parser.error(error);
        self.parser.skip();
        self.semicolon();
        StatementKind::Error(None)
    }

    /// The error for a word that starts a control statement or a function elsewhere.
    fn foreign_control(&self) -> Option<Diagnostic> {
        let (span, text) = (self.parser.span(), self.parser.text());
        let error = Diagnostic::new(codes::FOREIGN_STATEMENT, span, format!("nx has no `{text}`"));
        Some(match text {
            "if" => self.with_rep_for_if(error),
            // The first block may change what the test reads, so the test cannot just be repeated.
            "else" | "elif" => {
                error.help("keep the test: `let taken be ?(test); rep taken { ... } rep !taken { ... }`")
            }
            "while" => {
                error.help("`rep` works out its count once: give it a bound, as in `rep 1000 { rep ?(test) { ... } }`")
            }
            "for" => error.help("count in a variable: `let i be 0; rep 10 { ... set i to i + 1; }`"),
            "repeat" | "loop" => error.fix("write `rep` and a count", span, "rep"),
            "def" | "fn" | "func" | "function" => {
                error.note("an nx program is a list of statements, without functions")
            }
            "break" | "continue" | "return" => {
                error.note("a `rep` always runs its whole block, as often as its count says")
            }
            _ => return None,
        })
    }

    /// Passes over a foreign control statement, with its `else`s.
    fn skip_control(&mut self) {
        loop {
            self.parser.bump();
            self.skip_expression();
            if matches!(self.parser.peek(), Kind::OpenBrace | Kind::Semicolon) {
                self.parser.skip();
            }
            if !self.parser.at_word("else") && !self.parser.at_word("elif") {
                return self.parser.recover(|_| true);
            }
        }
    }

    /// `read x;`, `scanf("%d", &x);` or the like.
    fn foreign_input(&mut self) -> StatementKind {
        let word = self.parser.bump();
        self.parser.report(no_input(word));
        let mut target = None;
        while !self.parser.at(Kind::Semicolon) && !self.parser.at(Kind::End) && !self.parser.starts_line() {
            match self.parser.peek() {
                Kind::OpenBrace | Kind::CloseBrace => break,
                _ if at_statement(&self.parser) => break,
                Kind::Name => target = self.mention(),
                _ => _ = self.parser.bump(),
            }
        }
        self.parser.eat(Kind::Semicolon);
        StatementKind::Error(target)
    }

    /// `x = e`, `x := e`, `x to e`, `x += e` or `x++`.
    fn foreign_assignment(&mut self) -> StatementKind {
        let (start, name, sign) = (self.parser.span(), self.parser.text(), self.nth_text(1));
        let is_double = !matches!(sign, "=" | "to");
        let span = self.parser.nth_span(1).to(self.parser.nth_span(1 + usize::from(is_double)));
        let error = Diagnostic::new(
            codes::FOREIGN_ASSIGNMENT,
            span,
            format!("`{}` does not assign", self.parser.source().slice(span)),
        );
        let symbol = self.parser.name_at(start).symbol;
        let is_known = self.ast.mentions.items().iter().rev().any(|known| known.symbol == symbol);
        let error = match sign {
            "=" | ":" | "to" => {
                let cure = if is_known { format!("set {name} to") } else { format!("let {name} be") };
                error.fix(format!("write `{cure} ...;`"), start.to(span), cure)
            }
            _ if self.parser.nth(2) == Kind::Equal => error.help(format!("write `set {name} to {name} {sign} (...);`")),
            _ => {
                let cure = format!("set {name} to {name} {sign} 1");
                error.fix(format!("write `{cure};`"), start.to(span), cure)
            }
        };
        self.parser.error(error);
        let target = self.mention();
        self.semicolon();
        StatementKind::Error(target)
    }

    #[cold]
    pub(super) fn not_a_target(&mut self) -> Option<MentionId> {
        let kind = self.parser.peek();
        let is_keyword =
            kind.class() == TokenClass::Keyword && matches!(self.parser.nth(1), Kind::Be | Kind::To | Kind::Equal);
        if !is_keyword {
            self.parser.expected("a name");
            return None;
        }
        if !self.misused.contains(&kind) {
            self.misused.push(kind);
            self.parser.name();
        }
        self.parser.bump();
        None
    }

    /// Whether a value follows all the same.
    #[cold]
    pub(super) fn wrong_joiner(&mut self, joiner: Kind) -> bool {
        let (span, word) = (self.parser.span(), joiner.spelling());
        let error = self.parser.unexpected(&format!("`{word}`"));
        let form = if joiner == Kind::Be { "let x be 1;" } else { "set x to 1;" };
        match self.parser.peek() {
            Kind::Equal | Kind::Be | Kind::To => {
                self.parser.report(error.fix(format!("write `{word}`, as in `{form}`"), span, word));
                self.parser.bump();
                return true;
            }
            Kind::Semicolon if joiner == Kind::Be => {
                self.parser.error(error.fix("a variable needs a first value: add `be 0`", span.before(), " be 0"));
            }
            Kind::Colon => self.parser.error(error.help(format!("every value is an integer, so write `{form}`"))),
            _ => return self.parser.expect(joiner),
        }
        false
    }

    /// Finds the block, if only words stand before it.
    #[cold]
    pub(super) fn not_a_block(&mut self) {
        let (span, text, error) = (self.parser.span(), self.parser.text(), self.parser.unexpected("`{`"));
        self.parser.error(match self.parser.nth(1) {
            Kind::OpenBrace if matches!(text, "times" | "do" | "then" | ":" | ";") => {
                error.fix(format!("remove `{text}`"), span, "")
            }
            _ => error.help("the body of a `rep` stands in braces: `rep 3 { ... }`"),
        });
        self.skip_expression();
    }

    #[cold]
    pub(super) fn not_a_semicolon(&mut self) {
        if self.parser.at(Kind::Comma) {
            self.parser
                .error(self.parser.unexpected("`;`").help("a statement takes one value: write a statement for each"));
        }
        if !self.parser.is_lost() && at_statement(&self.parser) {
            return self.parser.missing_semicolon();
        }
        self.parser
            .end_statement(Kind::Semicolon, |next| matches!(next, Kind::Let | Kind::Set | Kind::Print | Kind::Rep));
    }

    /// Stays lost.
    fn skip_expression(&mut self) {
        let ends =
            |parser: &Parser<Kind>| at_statement(parser) || matches!(parser.peek(), Kind::Semicolon | Kind::OpenBrace);
        while !self.parser.at_closer() && !ends(&self.parser) {
            self.parser.skip();
        }
    }

    pub(super) fn nth_text(&self, ahead: usize) -> &'s str {
        self.parser.source().slice(self.parser.nth_span(ahead))
    }
}

/// Expressions.
impl Grammar<'_, '_> {
    #[cold]
    pub(super) fn not_a_prim(&mut self) {
        let (span, text, before) = (self.parser.span(), self.parser.text(), self.parser.previous());
        let pair = self.parser.source().slice(before.to(span));
        let error = self.parser.unexpected("a value");
        let foreign = Diagnostic::new(codes::FOREIGN_OPERATOR, before.to(span), format!("nx has no `{pair}`"));
        let error = match self.parser.peek() {
            kind if self.misused.contains(&kind) && !self.parser.starts_line() => {
                self.parser.bump();
                return;
            }
            Kind::Name if text == "not" => self.with_own_negation(error),
            Kind::Name if is_foreign_input(text) => no_input(span),
            Kind::Name => {
                let error = Diagnostic::new(codes::FOREIGN_OPERATOR, span, format!("`{text}` cannot be called"));
                error.note("nx has no functions").help(match text {
                    "abs" => "the size of `a` is `(?a * a)`",
                    _ => "to multiply, write `*` before the `(`",
                })
            }
            _ if pair == "**" => foreign.help(POWER),
            _ if pair == "//" => foreign.fix("write `/`, which gives an integer", before.to(span), "/"),
            _ if let Some(cure) = comparison(pair) => foreign.help(cure),
            _ if self.prefix().is_some() => {
                let first = self.parser.source().slice(before);
                Diagnostic::new(codes::PREFIX, span, "an operand takes one prefix operator")
                    .label("a second one")
                    .help(format!("use parentheses: `{first}({text}a)`"))
            }
            _ => error,
        };
        self.parser.error(error);
    }

    /// Reports what follows an expression, if it is an operator elsewhere.
    #[cold]
    pub(super) fn foreign_operator(&mut self, left: ExprId) {
        let (span, text) = (self.parser.span(), self.parser.text());
        let error = Diagnostic::new(codes::FOREIGN_OPERATOR, span, format!("nx has no `{text}`"));
        let error = match text {
            _ if at_statement(&self.parser) => return,
            "==" => self.with_own_equality(error),
            "&&" | "and" => self.with_own_logic(error, left, "&"),
            "||" | "or" => self.with_own_logic(error, left, "|"),
            _ if let Some(cure) = comparison(text) => error.help(cure),
            "%" | "mod" => error.help("the remainder of `a / b` is `(a - a / b * b)`"),
            "^" => error.help(POWER),
            "?" | "!" => {
                let meaning = if text == "?" { "`?a` is the sign of `a`" } else { "`!a` is 1 when `a` is 0" };
                Diagnostic::new(codes::PREFIX, span, format!("`{text}` takes one operand, and stands before it"))
                    .note(meaning)
            }
            _ => return,
        };
        self.parser.error(error);
    }
}

/// How to write another language's comparison.
fn comparison(signs: &str) -> Option<&'static str> {
    match signs {
        "!=" | "<>" | "/=" => Some("write `!(a = b)`"),
        "<=" | "=<" => Some("write `!(a > b)`"),
        ">=" | "=>" => Some("write `!(a < b)`"),
        _ => None,
    }
}
