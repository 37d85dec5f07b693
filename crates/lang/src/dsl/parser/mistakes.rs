//! What people write that dsl's grammar does not allow, and what to tell them.

use quintet_source::{Diagnostic, Name, Parser, Span, TokenClass, TokenKind, closest};

use super::{Grammar, at_call};
use crate::checks::is_foreign_input;
use crate::dsl::ast::{Block, ExprId, ExprKind, Operator, Statement, StatementKind};
use crate::dsl::check::NO_INPUT;
use crate::dsl::codes;
use crate::dsl::lexer::Kind;

const SAME: &str = "`same(x) { return x }`";
const UNTYPED: &str = "every value is an integer, so nothing has a type";

/// Functions.
impl Grammar<'_, '_> {
    #[cold]
    pub(super) fn not_a_function(&mut self) {
        let (span, text, error) = (self.parser.span(), self.parser.text(), self.parser.unexpected("a function"));
        match (self.parser.peek(), self.parser.nth(1), self.parser.nth(2)) {
            (Kind::Name, Kind::Name, Kind::OpenParen) => {
                let error = Diagnostic::new(codes::FOREIGN_HEAD, span, "a function starts with its name");
                let prefix = span.to(self.parser.nth_span(1).before());
                self.parser.report(error.fix(format!("remove `{text}`"), prefix, ""));
            }
            (Kind::Name, Kind::OpenParen, _) => {
                let error = Diagnostic::new(codes::FOREIGN_STATEMENT, span, "a call cannot stand outside a function");
                self.parser.error(error.help("`return` it from `main() { ... }`, whose result is printed"));
            }
            (Kind::Semicolon, ..) => self.parser.report(error.fix("no `;` follows a function: remove it", span, "")),
            (Kind::Name, Kind::OpenBrace, _) => {
                let error = Diagnostic::new(codes::FOREIGN_HEAD, span, format!("`{text}` has no parameter list"));
                self.parser.report(error.fix(format!("write `{text}()`"), span.after(), "()"));
                return self.function();
            }
            _ => self.parser.error(error.help("all code stands in functions, such as `main() { return 1 }`")),
        }
        self.parser.skip();
    }

    /// What follows a function's head is no block. Gives nothing if it was no head after all, but a call.
    #[cold]
    pub(super) fn not_a_body(&mut self) -> Option<Block> {
        let (start, error) = (self.parser.span(), self.parser.unexpected("`{`"));
        let is_call = matches!(self.parser.peek(), Kind::Semicolon | Kind::End) || at_call(&self.parser);
        let block = (1..=3).find(|&ahead| self.parser.nth(ahead) == Kind::OpenBrace);
        self.parser.missed_opener(Kind::OpenBrace);
        self.parser.error(match block {
            _ if is_call => {
                error.note("a function needs a body; outside one nothing is called, and a run starts at `main`")
            }
            _ if self.parser.at_word("memo") => error.fix("write `[memo]`", start, "[memo]"),
            Some(_) if matches!(self.parser.peek(), Kind::Colon | Kind::Minus) => error.note(UNTYPED),
            _ => error.help("a function's body stands in braces: `{ return ... }`"),
        });
        if is_call {
            return None;
        }
        self.skip_to_block();
        Some(if self.parser.at(Kind::OpenBrace) {
            self.block()
        } else {
            self.finish_block(self.statements.len(), start)
        })
    }
}

/// Whether a function's head comes next, and not a call inside a broken body.
pub(super) fn at_head(parser: &Parser<Kind>) -> bool {
    const LONGEST_HEAD: usize = 64;
    let is_listed = |ahead: &usize| matches!(parser.nth(*ahead), Kind::Name | Kind::Comma);
    let end = (2..LONGEST_HEAD).find(|ahead| !is_listed(ahead)).unwrap_or(LONGEST_HEAD);
    let has_body =
        parser.nth(end) == Kind::CloseParen && matches!(parser.nth(end + 1), Kind::OpenBrace | Kind::OpenBracket);
    at_call(parser) && has_body && parser.starts_line()
}

/// Whether what starts as a function's head has an argument where a parameter would be.
pub(super) fn has_argument(parser: &Parser<Kind>) -> bool {
    parser.nth(2) == Kind::Integer || parser.nth(3) == Kind::OpenParen && parser.nth(2) == Kind::Name
}

/// A parameter's name, past any type that is written with it.
pub(super) fn parameter(parser: &mut Parser<Kind>) -> Option<Name> {
    let remove = |parser: &mut Parser<Kind>, ty: Span| {
        let error = Diagnostic::new(codes::FOREIGN_HEAD, ty, "a parameter is a name alone").note(UNTYPED);
        parser.error(error.fix("remove the type", ty, ""));
    };
    if parser.nth(1) == Kind::Name && ["int", "long", "integer"].iter().any(|ty| parser.at_word(ty)) {
        let ty = parser.bump();
        remove(parser, ty);
    }
    let name = parser.name();
    if parser.at(Kind::Colon) && parser.nth(1) == Kind::Name {
        let ty = parser.bump().to(parser.bump());
        remove(parser, ty);
    }
    name
}

/// Takes the comma after a parameter or argument, and says whether another follows.
#[inline]
pub(super) fn comma(parser: &mut Parser<Kind>) -> bool {
    let place = parser.previous().after();
    match parser.peek() {
        Kind::Comma if parser.nth(1) == Kind::CloseParen => {
            let comma = parser.bump();
            parser.report(parser.unexpected("more after `,`").fix("remove the last `,`", comma, ""));
            false
        }
        Kind::Name | Kind::Integer if !parser.is_lost() && !parser.starts_line() => {
            parser.report(parser.unexpected("`,` or `)`").fix("add a `,` before it", place, ","));
            true
        }
        _ => parser.eat(Kind::Comma),
    }
}

/// Statements.
impl Grammar<'_, '_> {
    /// The `;` between two statements.
    pub(super) fn separator(&mut self, after: Statement) {
        let is_if = matches!(after.kind, StatementKind::If { .. });
        if is_if && !self.parser.is_lost() && !matches!(self.parser.peek(), Kind::Semicolon | Kind::Else) {
            let place = self.parser.previous().after();
            let error = Diagnostic::new(quintet_source::codes::MISSING_SEMICOLON, place, "missing `;` after the `if`");
            return self.parser.report(error.fix("a `;` parts any two statements: add one here", place, ";"));
        }
        self.parser.end_statement(Kind::Semicolon, |next| matches!(next, Kind::If | Kind::Return));
    }

    #[cold]
    pub(super) fn not_a_statement(&mut self) -> StatementKind {
        let (span, text, error) = (self.parser.span(), self.parser.text(), self.parser.unexpected("`if` or `return`"));
        let foreign = |message: &str| Diagnostic::new(codes::FOREIGN_STATEMENT, span, message);
        let target = (0..2).find(|&at| self.parser.nth(at) == Kind::Name && self.parser.nth(at + 1) == Kind::Equal);
        let target = target.map(|at| self.parser.name_at(self.parser.nth_span(at)).symbol);
        let error = match (self.parser.peek(), text) {
            (Kind::Semicolon, _) => {
                self.parser.report(error.fix("remove this `;`", span, ""));
                return StatementKind::Error(None);
            }
            _ if target.is_some() => foreign("dsl has no variables and no assignment")
                .help("to name a value, pass it to a function that has it as a parameter"),
            (Kind::Name, "while" | "for" | "loop" | "repeat" | "do") => foreign("dsl has no loops")
                .help("write a function that calls itself; as its last step, that takes no stack"),
            (Kind::Name, "print" | "println" | "printf" | "echo" | "write" | "writeln") => {
                foreign("dsl has no output statement").help("`return` the value: the result of `main` is printed")
            }
            (Kind::Name, _) if is_foreign_input(text) && self.parser.nth(1) == Kind::Name => foreign(NO_INPUT),
            _ if at_head(&self.parser) => {
                foreign("a function cannot stand inside another").help("close the one before with `}`")
            }
            (Kind::Name | Kind::Integer, _) => match closest(text, ["if", "return"]) {
                Some(keyword) => {
                    self.parser.report(error.did_you_mean(text, [keyword]));
                    self.parser.bump();
                    return self.after_keyword(Kind::of_word(keyword));
                }
                None => error.fix("to make this the result, write `return` before it", span.before(), "return "),
            },
            _ => error,
        };
        self.parser.error(error);
        self.parser.skip();
        StatementKind::Error(target)
    }

    /// After a mistake in a head or a test, finds the block that belongs to it.
    pub(super) fn skip_to_block(&mut self) {
        use Kind::{Else, If, OpenBrace, Return, Semicolon};
        while self.parser.is_lost() && !self.parser.at_closer() {
            match self.parser.peek() {
                OpenBrace | Semicolon | If | Else | Return => return,
                _ if at_head(&self.parser) => return,
                _ => self.parser.skip(),
            }
        }
    }

    /// A branch without braces is read as one statement.
    #[cold]
    pub(super) fn unbraced_branch(&mut self) -> Block {
        let (start, first) = (self.parser.span(), self.statements.len());
        let follows_else = self.text(self.parser.previous()) == "else";
        self.parser.missed_opener(Kind::OpenBrace);
        self.parser.error(if follows_else && self.parser.at(Kind::If) {
            Diagnostic::new(codes::MISSING_ELSE, start, "dsl has no `else if`")
                .help("put this `if` in a block: `else { if ... { ... } else { ... } }`")
        } else {
            self.parser.unexpected("`{`").help("each branch stands in braces: `if test { ... } else { ... }`")
        });
        self.skip_to_block();
        if self.parser.at(Kind::OpenBrace) {
            return self.block();
        }
        if matches!(self.parser.peek(), Kind::If | Kind::Return) {
            let statement = self.nested(Self::statement);
            self.statements.push(statement);
        }
        self.finish_block(first, start)
    }
}

/// Expressions.
impl<'s> Grammar<'_, 's> {
    #[inline]
    pub(super) fn at_any_operator(&self) -> bool {
        self.parser.peek().class() == TokenClass::Operator
    }

    #[cold]
    pub(super) fn not_a_term(&mut self) -> ExprKind {
        let before = self.text(self.parser.previous());
        let follows_operator = matches!(before, "+" | "-" | "<");
        match self.parser.peek() {
            _ if self.parser.is_lost() => {}
            Kind::OpenParen => self.parenthesised(follows_operator),
            Kind::Minus => self.negation(follows_operator),
            Kind::Not => {
                let error = Diagnostic::new(codes::FOREIGN_OPERATOR, self.parser.span(), "dsl has no `!`");
                self.parser.error(error.help("swap the two blocks of the `if`"));
            }
            _ if before == "return" => {
                let error = self.parser.unexpected("a value");
                self.parser.error(error.note("`return` sets the result, and does not leave the function"));
            }
            _ => self.parser.expected("an integer, a name or a call"),
        }
        ExprKind::Error
    }

    fn parenthesised(&mut self, follows_operator: bool) {
        let touches_keyword = !follows_operator && self.parser.previous().end == self.parser.span().start;
        let Some(open) = self.parser.open(Kind::OpenParen) else { return };
        let inner = self.expression();
        let (span, inner) = (self.parser.close(open), self.ast.exprs[inner]);
        if self.parser.is_lost() {
            return;
        }
        let (text, gap) = (self.text(inner.span), if touches_keyword { " " } else { "" });
        let error = Diagnostic::new(codes::PARENTHESES, span, "dsl has no parentheses around an expression");
        let groups = matches!(inner.kind, ExprKind::Binary(..)) && (follows_operator || self.at_any_operator());
        self.parser.report(if groups {
            error.help(format!("pass it through a function: `same({text})`, with {SAME}"))
        } else {
            error.fix("remove them", span, format!("{gap}{text}"))
        });
    }

    fn negation(&mut self, follows_operator: bool) {
        let sign = self.parser.bump();
        let operand = self.term();
        if self.parser.is_lost() {
            return;
        }
        let operand = self.text(self.ast.exprs[operand].span);
        let error = Diagnostic::new(codes::NEGATION, self.parser.since(sign), "`-` needs a term on each side");
        self.parser.report(if follows_operator || self.at_any_operator() {
            error.help(format!("write `neg({operand})`, with `neg(x) {{ return 0 - x }}`"))
        } else {
            error.fix(format!("write `0 - {operand}`"), sign, "0 - ")
        });
    }

    /// An operator that dsl lacks, or a second one, follows `left`.
    #[cold]
    pub(super) fn wrong_operator(&mut self, left: ExprId) {
        if self.parser.is_lost() {
            return;
        }
        let (left, mut kind, is_own) = (self.ast.exprs[left], self.parser.peek(), self.operator().is_some());
        let mut sign = self.parser.bump();
        // `=<` and `=>` are `<=` and `>=` the wrong way round.
        if kind == Kind::Equal && matches!(self.parser.peek(), Kind::Less | Kind::Greater) {
            kind = if self.parser.at(Kind::Less) { Kind::LessEqual } else { Kind::GreaterEqual };
            sign = sign.to(self.parser.bump());
        }
        let has_term = matches!(self.parser.peek(), Kind::Integer | Kind::Name) && !at_call(&self.parser);
        let right = if has_term { self.parser.text() } else { "..." };
        let is_alone = has_term && self.parser.nth(1).class() != TokenClass::Operator;
        self.parser.error(match left.kind {
            ExprKind::Binary(_, Operator::Less, ..) if kind == Kind::Less => {
                Diagnostic::new(codes::SECOND_OPERATOR, sign, "comparisons do not chain")
                    .help("put one `if` inside another: `if a < b { if b < c { ... } else { ... } } else { ... }`")
            }
            ExprKind::Binary(first, operator, _, second) if is_own => {
                let [first, second] = [first, second].map(|term| self.text(self.ast.exprs[term].span));
                let (one, two) = (operator.sign(), kind.spelling());
                let cure = match operator {
                    Operator::Less => format!("{first} < same({second} {two} {right})"),
                    _ => format!("same({first} {one} {second}) {two} {right}"),
                };
                Diagnostic::new(codes::SECOND_OPERATOR, sign, "an expression takes one operator")
                    .label("a second one")
                    .help(format!("pass one half through a function: `{cure}`, with {SAME}"))
            }
            ExprKind::Integer(_) | ExprKind::Name(_) | ExprKind::Call(..) if kind == Kind::Greater && is_alone => {
                let cure = format!("{right} < {}", self.text(left.span));
                self.foreign_operator(sign).fix(
                    format!("turn it round: `{cure}`"),
                    left.span.to(self.parser.span()),
                    cure,
                )
            }
            _ => self.foreign_operator(sign).help(replacement(kind)),
        });
    }

    fn text(&self, span: Span) -> &'s str {
        self.parser.source().slice(span)
    }

    fn foreign_operator(&self, span: Span) -> Diagnostic {
        Diagnostic::new(codes::FOREIGN_OPERATOR, span, format!("dsl has no `{}`", self.text(span)))
            .label("the operators are `+`, `-` and `<`")
    }
}

/// How to do without another language's operator.
fn replacement(operator: Kind) -> &'static str {
    match operator {
        Kind::Greater => "`a > b` is `b < a`",
        Kind::LessEqual => "for `a <= b`, test `b < a` and swap the two blocks",
        Kind::GreaterEqual => "for `a >= b`, test `a < b` and swap the two blocks",
        Kind::Equal | Kind::EqualEqual => "`a - b` is 0 just when they are equal: test that, and swap the two blocks",
        Kind::NotEqual => "`if a - b` takes its first block just when they differ",
        Kind::And | Kind::Or => "put one `if` inside another",
        Kind::Star => "for `b` from 0 up: `times(a, b) { if b { return times(a, b - 1) + a } else { return 0 } }`",
        Kind::Slash => "for numbers from 0 up: `div(a, b) { if a < b { return 0 } else { return div(a - b, b) + 1 } }`",
        Kind::Percent => "for numbers from 0 up: `mod(a, b) { if a < b { return a } else { return mod(a - b, b) } }`",
        _ => "write a function for it",
    }
}
