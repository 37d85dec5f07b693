//! Explains other languages' operators, and things that are no operand.

use quintet_source::{Diagnostic, TokenClass, TokenKind};

use super::Grammar;
use crate::fnc::ast::ExprKind;
use crate::fnc::codes;
use crate::fnc::lexer::Kind;

pub const INPUT: &str = "`input name;` reads a line into a variable; show a prompt with `echo` first";
pub const NO_ARRAYS: &str = "there are no arrays or indices: a value is an integer, a boolean or a string";
const POWER: &str = "there is no power operator: multiply, in a loop if need be";

impl Grammar<'_, '_> {
    /// Reports another language's operator, if one follows an operand.
    #[cold]
    pub fn explain_operator(&mut self) {
        let (span, sign) = (self.parser.span(), self.parser.text());
        let error = || Diagnostic::new(codes::NO_SUCH_OPERATOR, span, format!("there is no `{sign}` in fnc"));
        let previous = self.parser.previous();
        let error = match sign {
            _ if self.parser.at(Kind::Name) && self.parser.nth(1) == Kind::Assign => return,
            "%" | "mod" => error().help("the remainder of `a` by `b` is `(a - a / b * b)`"),
            "&" | "and" => error().fix("write `&&`", span, "&&"),
            "|" | "or" => error().fix("write `||`", span, "||"),
            "^" => error().note(POWER).help("join strings with `+`"),
            "." => error().note("values have no fields or methods").help("join strings with `+`"),
            "?" => error().help("choose with an `if` statement"),
            "[" => Diagnostic::new(codes::NO_SUCH_OPERATOR, span, "a value cannot be indexed").note(NO_ARRAYS),
            "=" => self.equals_sign(),
            _ if self.parser.source().slice(previous) == "not" && self.at_operand() => {
                Diagnostic::new(codes::NO_SUCH_OPERATOR, previous, "there is no `not` in fnc").help("write `!(...)`")
            }
            _ => return,
        };
        self.parser.error(error);
        self.skipped.push(previous);
    }

    /// The error for the `=` that follows an operand.
    fn equals_sign(&self) -> Diagnostic {
        let (span, next) = (self.parser.span(), self.parser.nth_span(1));
        let turned = match self.parser.nth(1) {
            Kind::Less => Some("<="),
            Kind::Greater => Some(">="),
            Kind::Bang if span.end == next.start => Some("!="),
            _ => None,
        };
        if let Some(own) = turned {
            let message = format!("there is no `{}` in fnc", self.parser.source().slice(span.to(next)));
            let error = Diagnostic::new(codes::NO_SUCH_OPERATOR, span.to(next), message);
            return error.fix(format!("write `{own}`"), span.to(next), own);
        }
        let error = Diagnostic::new(codes::NO_SUCH_OPERATOR, span, "an assignment cannot stand inside an expression");
        if self.may_assign() {
            error.help("assign in a statement of its own, before this one; to compare, write `==`")
        } else {
            error.fix("to compare, write `==`", span, "==")
        }
    }

    /// Whether the `=` that comes next stands where C assigns, as in `a = b = 0` or `(n = next()) != 0`.
    fn may_assign(&self) -> bool {
        if self.parser.is_lost() {
            return false;
        }
        let before = self.parser.source().text()[..self.parser.previous().start as usize].trim_end();
        let is_chained = before.strip_suffix('=').is_some_and(|rest| !rest.ends_with(['=', '!', '<', '>']));
        let mut depth = 0;
        let end = (1..).find(|&ahead| {
            let kind = self.parser.nth(ahead);
            depth += i32::from(kind == Kind::OpenParen) - i32::from(kind == Kind::CloseParen);
            depth < 0 || matches!(kind, Kind::Semicolon | Kind::OpenBrace | Kind::End)
        });
        let is_operand = |end: usize| {
            let next = self.parser.nth(end + 1);
            depth < 0 && next.class() == TokenClass::Operator && !matches!(next, Kind::And | Kind::Or)
        };
        is_chained || end.is_some_and(is_operand)
    }

    /// Reports an argument that is passed by name, as in `f(size = 3)`.
    #[inline]
    pub fn explain_named_argument(&mut self) {
        if self.parser.nth(1) == Kind::Assign && !matches!(self.parser.nth(2), Kind::Less | Kind::Greater | Kind::Bang)
        {
            let span = self.parser.span().to(self.parser.nth_span(1));
            let error = Diagnostic::new(codes::NO_SUCH_OPERATOR, span, "an argument is a value alone");
            self.parser.error(error.help("pass the values in the order of the parameters; to compare, write `==`"));
            self.skipped.push(span);
        }
    }

    /// Whether a value comes next, and no statement.
    fn at_operand(&self) -> bool {
        match self.parser.peek() {
            Kind::Name if self.parser.at_word("to") || self.parser.at_word("step") => false,
            Kind::Name => !super::starts_statement(&self.parser) && self.parser.nth(1) != Kind::OpenParen,
            kind => matches!(kind, Kind::True | Kind::False | Kind::Integer),
        }
    }

    #[cold]
    pub fn not_an_operand(&mut self) -> ExprKind {
        let span = self.parser.previous().to(self.parser.span());
        let sign = self.parser.source().slice(span);
        let foreign = Diagnostic::new(codes::NO_SUCH_OPERATOR, span, format!("there is no `{sign}` in fnc"));
        let error = self.parser.unexpected("a value");
        let before = &self.parser.source().text()[..self.parser.previous().end as usize];
        self.parser.error(match (sign, self.parser.peek()) {
            ("===", _) => foreign.fix("write `==`", span, "=="),
            ("!==" | "<>" | "/=", _) => foreign.fix("write `!=`", span, "!="),
            ("**", _) => foreign.note(POWER),
            ("<<" | ">>", _) => foreign.help("multiply or divide by a power of 2"),
            _ if before.ends_with("++") || before.ends_with("--") => {
                error.note("`++` and `--` are two signs, and change nothing").help("count with `n = n + 1;`")
            }
            (_, Kind::Input) => error.help(INPUT),
            (_, Kind::OpenSquare | Kind::OpenBrace) if !self.parser.starts_line() => error.note(NO_ARRAYS),
            (_, Kind::Function) => error.help("functions are not values: define one with `function name(...)`"),
            (_, Kind::If) => error.help("`if` is a statement: assign in each of its branches"),
            _ => error,
        });
        ExprKind::Error
    }
}
