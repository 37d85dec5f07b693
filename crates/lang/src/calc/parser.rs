//! calc's grammar.

use quintet_source::{Diagnostic, Diagnostics, Lists, Open, Parser, Source, Span, Tokens};

use super::ast::{Ast, Expr, ExprKind, Operator};
use super::codes;
use super::lexer::Kind;
use crate::checks;

const NO_INPUT: &str = "calc has no input: write the number in the program";

pub fn parse(source: &Source, tokens: &Tokens<Kind>, diagnostics: &mut Diagnostics) -> Ast {
    let parser = Parser::new(source, tokens, diagnostics);
    let mut grammar = Grammar { parser, operands: Lists::default(), pending: Vec::new() };
    let root = grammar.file();
    grammar.parser.finish();
    Ast { root, operands: grammar.operands }
}

struct Grammar<'a, 's> {
    parser: Parser<'a, 's, Kind>,
    operands: Lists<Expr>,
    /// The operands of the brackets that are still open.
    pending: Vec<Expr>,
}

impl Grammar<'_, '_> {
    /// file = expr
    fn file(&mut self) -> Expr {
        if self.parser.at(Kind::End) {
            let error = Diagnostic::new(codes::NO_EXPRESSION, self.parser.span(), "this file has no expression");
            self.parser.error(error.help("a program is one expression, such as `(+ 1 2)`"));
        }
        let root = self.expr();
        match self.parser.peek() {
            Kind::End => {}
            Kind::Integer | Kind::OpenParen => {
                let (end_of_first, second) = (self.parser.previous(), self.expr());
                let error = Diagnostic::new(codes::SECOND_EXPRESSION, second.span, "a program is one expression");
                let error = error.label("a second one").also(end_of_first, "the first ends here");
                self.parser.error(error.help("to combine them, put both inside `(+ ...)` or another operator"));
            }
            _ if self.operator().is_some() => self.infix(root),
            _ => self.parser.expected("the end of the file"),
        }
        root
    }

    /// expr = integer | "(" operator expr expr { expr } ")"
    fn expr(&mut self) -> Expr {
        let start = self.parser.span();
        let kind = match self.parser.peek() {
            Kind::Integer => self.parser.integer().map_or(ExprKind::Error, ExprKind::Integer),
            Kind::OpenParen => Parser::nested(self, |this| &mut this.parser, Self::operation),
            _ => self.not_an_expr(),
        };
        Expr { kind, span: self.parser.since(start) }
    }

    /// "(" operator expr expr { expr } ")"
    fn operation(&mut self) -> ExprKind {
        let Some(open) = self.parser.open(Kind::OpenParen) else { return ExprKind::Error };
        let was_lost = self.parser.is_lost();
        let kind = match self.operator() {
            Some(operator) => self.operands(operator, open),
            None => self.no_operator(),
        };
        self.parser.close(open);
        if !was_lost {
            self.parser.recover(|_| true);
        }
        kind
    }

    /// operator = "+" | "-" | "*" | "/" | "%"
    fn operator(&self) -> Option<Operator> {
        match self.parser.peek() {
            Kind::Plus => Some(Operator::Add),
            Kind::Minus => Some(Operator::Subtract),
            Kind::Star => Some(Operator::Multiply),
            Kind::Slash => Some(Operator::Divide),
            Kind::Percent => Some(Operator::Remainder),
            _ => None,
        }
    }

    /// operator expr expr { expr }
    fn operands(&mut self, operator: Operator, open: Open) -> ExprKind {
        let looks_negative = operator == Operator::Subtract && self.at_signed_literal();
        let (sign, first) = (self.parser.bump(), self.pending.len());
        while self.parser.inside(open) && !self.parser.is_lost() {
            let operand = self.expr();
            self.pending.push(operand);
        }
        let list = self.operands.push_from(&mut self.pending, first);
        if list.len() < 2 && !self.parser.at(Kind::CloseParen) {
            // The missing `)` is the news.
            return ExprKind::Error;
        }
        if list.len() < 2 {
            return self.too_few_operands(operator, sign, self.operands[list].first().copied());
        }
        if looks_negative {
            let digits = self.operands[list][0].span;
            let warning = Diagnostic::new(codes::LOOKS_NEGATIVE, sign.to(digits), "this is not a negative number");
            self.parser.report(warning.label("`-` is the operator").fix("put a space after it", sign.after(), " "));
        }
        ExprKind::Fold(operator, sign, list)
    }

    fn at_signed_literal(&self) -> bool {
        matches!(self.parser.peek(), Kind::Minus | Kind::Plus)
            && matches!(self.parser.nth(1), Kind::Integer | Kind::Error)
            && self.parser.span().end == self.parser.nth_span(1).start
    }
}

/// Mistakes.
impl Grammar<'_, '_> {
    fn not_an_expr(&mut self) -> ExprKind {
        let (span, text) = (self.parser.span(), self.parser.text());
        match self.parser.peek() {
            _ if self.at_signed_literal() => self.signed_literal(),
            Kind::Name => {
                let error = Diagnostic::new(codes::NAME, span, format!("unknown name `{text}`"));
                self.parser.error(error.note(if checks::is_foreign_input(text) {
                    NO_INPUT
                } else {
                    "calc has no variables or functions, and prints its value by itself"
                }));
            }
            Kind::Comma if self.at_decimal_comma() => {
                let error = self.parser.unexpected("an integer or `(`").note("there are no fractions");
                self.parser.error(error.help("a number is digits alone, and a space parts it from the next"));
            }
            Kind::Comma => {
                let error = self.parser.unexpected("an integer or `(`");
                self.parser.error(error.fix_all("separate operands with spaces alone", self.commas_as_spaces()));
            }
            _ if self.operator().is_some() => {
                let message = format!("`{text}` must come first in brackets of its own");
                let error = Diagnostic::new(codes::OPERATOR_ORDER, span, message);
                self.parser.error(error.help(format!("an operation is written `({text} a b)`")));
            }
            _ => self.parser.expected("an integer or `(`"),
        }
        ExprKind::Error
    }

    /// The edits that turn the next comma, and the later ones between the same brackets, into spaces.
    ///
    /// Only those that are spaced like the first: in `1, 2,500` the second is part of a number.
    fn commas_as_spaces(&self) -> Vec<(Span, String)> {
        let is_tight = |ahead| self.parser.nth_span(ahead).end == self.parser.nth_span(ahead + 1).start;
        let (mut edits, mut depth) = (Vec::new(), 0);
        for ahead in 0.. {
            match self.parser.nth(ahead) {
                Kind::Comma if depth == 0 && is_tight(ahead) == is_tight(0) => {
                    edits.push((self.parser.nth_span(ahead), " ".to_owned()))
                }
                Kind::OpenParen => depth += 1,
                Kind::CloseParen if depth > 0 => depth -= 1,
                Kind::CloseParen | Kind::End => break,
                _ => {}
            }
        }
        edits
    }

    /// Whether the next token is a comma amid digits, as in `(* 2,5 4)`, where no comma parts the next two operands.
    fn at_decimal_comma(&self) -> bool {
        let (comma, source) = (self.parser.span(), self.parser.source());
        let follows_digits = source.text()[..comma.start as usize].ends_with(|c: char| c.is_ascii_digit());
        let precedes_digits = self.parser.nth(1) == Kind::Integer && self.parser.nth_span(1).start == comma.end;
        let follows_operand = source.text()[..self.parser.previous().start as usize]
            .trim_end()
            .ends_with(|c: char| c.is_ascii_digit() || c == ')');
        let precedes_operand = matches!(self.parser.nth(2), Kind::Integer | Kind::OpenParen);
        follows_digits && precedes_digits && (follows_operand || precedes_operand)
    }

    fn signed_literal(&mut self) {
        let (is_negative, sign) = (self.parser.at(Kind::Minus), self.parser.bump());
        let (span, digits) = (sign.to(self.parser.span()), self.parser.text());
        if self.parser.at(Kind::Integer) {
            let cure = if is_negative { format!("(- 0 {digits})") } else { digits.to_owned() };
            let error = Diagnostic::new(codes::SIGNED_LITERAL, span, "a literal cannot have a sign");
            self.parser.report(error.fix(format!("write `{cure}`"), span, cure));
        }
        self.parser.bump();
    }

    fn no_operator(&mut self) -> ExprKind {
        const EXPECTED: &str = "an operator (`+`, `-`, `*`, `/` or `%`)";
        let error = self.parser.unexpected(EXPECTED);
        let (span, text) = (self.parser.span(), self.parser.text());
        match self.parser.peek() {
            Kind::Integer | Kind::OpenParen => {
                let first = self.expr();
                if self.operator().is_some() {
                    self.infix(first);
                } else if self.parser.at_closer() {
                    self.parser.error(error.help("brackets are not for grouping: remove this pair"));
                } else {
                    self.parser.error(error.help("the operator comes first, as in `(+ 1 2)`"));
                }
            }
            Kind::Name => {
                let error = Diagnostic::new(codes::NAME, span, format!("unknown operator `{text}`"));
                self.parser.error(match sign_called(text) {
                    Some(sign) => error.fix(format!("write `{sign}`"), span, sign),
                    None if checks::is_foreign_input(text) => error.note(NO_INPUT),
                    None => error.help("the operators are `+`, `-`, `*`, `/` and `%`"),
                });
            }
            Kind::Caret | Kind::StarStar => {
                self.parser.error(error.help("for a power, repeat the operand: `(* 2 2 2)`"))
            }
            Kind::SlashSlash => self.parser.error(error.fix("write `/`, which gives an integer", span, "/")),
            _ => self.parser.error(error),
        }
        ExprKind::Error
    }

    /// An operator stands after `left`.
    fn infix(&mut self, left: Expr) {
        let (text, sign) = (self.parser.text(), self.parser.bump());
        let error = Diagnostic::new(codes::OPERATOR_ORDER, sign, "the operator comes before its operands");
        let is_simple = self.parser.at(Kind::Integer) && matches!(self.parser.nth(1), Kind::CloseParen | Kind::End);
        let operands = if is_simple {
            format!("{} {}", self.parser.source().slice(left.span), self.parser.text())
        } else {
            "a b".to_owned()
        };
        self.parser.error(error.help(format!("write `({text} {operands})`")));
    }

    fn too_few_operands(&mut self, operator: Operator, sign: Span, only: Option<Expr>) -> ExprKind {
        let message = format!("`{}` needs at least two operands", operator.sign());
        let error = Diagnostic::new(codes::TOO_FEW_OPERANDS, sign, message);
        self.parser.report(match only {
            _ if self.parser.is_lost() => return ExprKind::Error,
            Some(Expr { kind: ExprKind::Error, .. }) => return ExprKind::Error,
            Some(only) if operator == Operator::Subtract => {
                let help = format!("to negate, subtract from 0: `(- 0 {})`", self.parser.source().slice(only.span));
                error.also(only.span, "the only one").fix(help, sign.to(only.span.before()), "- 0 ")
            }
            Some(only) => error.also(only.span, "the only one").help("add an operand, or write this one alone"),
            None => error.label("it has none"),
        });
        ExprKind::Error
    }
}

/// The operator that other languages call by this name.
fn sign_called(name: &str) -> Option<&'static str> {
    match &*name.to_lowercase() {
        "add" | "plus" | "sum" => Some("+"),
        "sub" | "minus" => Some("-"),
        "mul" | "times" | "x" => Some("*"),
        "div" | "quot" | "quotient" => Some("/"),
        "mod" | "modulo" | "rem" | "remainder" => Some("%"),
        _ => None,
    }
}
