//! Unknown operators, and things that are no operand.

use quintet_source::{Diagnostic, List, Span, TokenClass, TokenKind, codes as shared};

use crate::lama::ast::{ExprId, ExprKind};
use crate::lama::lexer::Kind;
use crate::lama::parser::{Grammar, operators};
use crate::lama::{codes, habits};

impl Grammar<'_, '_> {
    /// An operator that has no level comes after `first`. Without one, nothing around it can be grouped.
    #[cold]
    pub fn unknown_operators(&mut self, first: ExprId) -> ExprId {
        let mut operands = vec![first];
        while matches!(self.parser.peek(), Kind::Signs | Kind::Equal | Kind::Name) && !self.parser.is_lost() {
            let (is_equal, text) = (self.parser.at(Kind::Equal), self.parser.text());
            if self.parser.at(Kind::Name) && !self.at_named_operator() {
                break;
            }
            // What follows these is no operand.
            let is_syntax = habits::is_comment(text) || matches!(text, "->" | "=>" | "?" | "++" | "|" | "::");
            let is_known = self.operators.fixities.contains_key(text);
            if !is_known && let Some(error) = self.foreign_construct(first).or_else(|| self.foreign_item_on_this_line())
            {
                self.parser.error(error);
            } else if is_syntax && !is_known {
                self.parser.error(self.unknown_operator());
            } else if !is_equal && !is_known {
                self.operators.fixities.insert(text, None);
                self.parser.report(self.unknown_operator());
            }
            let sign = self.parser.bump();
            operands.push(self.known_operators());
            if is_equal {
                self.equal_sign(sign, first);
            }
        }
        if operands.len() == 1 {
            return first;
        }
        let operands = self.ast.lists.push(operands);
        self.finish_expr(ExprKind::Error(operands), self.ast.exprs[first].span)
    }

    pub fn unknown_operator(&self) -> Diagnostic {
        let (span, text) = (self.parser.span(), self.parser.text());
        let error = Diagnostic::new(codes::UNKNOWN_OPERATOR, span, format!("unknown operator `{text}`"));
        match (habits::operator(text), text.strip_suffix('-')) {
            (Some(advice), _) if text == "=>" => advice.give(error.note(habits::NO_LAMBDAS)),
            (Some(advice), _) => advice.give(error),
            (None, Some(sign)) if !sign.is_empty() => {
                error.help(format!("signs that touch are one operator, and none is unary: write `{sign} (0 - 5)`"))
            }
            (None, _) => error.help(format!("define it with `defop {text} left 2 (a: int) (b: int) : int = ...`")),
        }
    }

    /// The error for an expression that starts with another language's keyword.
    fn foreign_construct(&self, expr: ExprId) -> Option<Diagnostic> {
        let ExprKind::Apply { head, .. } = self.ast.exprs[expr].kind else { return None };
        let span = self.ast.exprs[head].span;
        let word = self.parser.source().slice(span);
        let help = habits::construct(word)?;
        Some(Diagnostic::new(shared::SYNTAX, span, format!("no expression starts with `{word}`")).help(help))
    }

    fn equal_sign(&mut self, sign: Span, left: ExprId) {
        let is_name = matches!(self.ast.exprs[left].kind, ExprKind::Name(_));
        let is_assignment = is_name && self.parser.at(Kind::Semicolon);
        if self.parser.at(Kind::In) && self.keyword_depth == 0 {
            let error = Diagnostic::new(shared::SYNTAX, sign, "this binding has no `let`");
            self.parser.error(error.help("write `let name = value in`"));
        } else if is_assignment && (self.bracket.is_some() || self.keyword_depth > 0) {
            let error = Diagnostic::new(codes::UNKNOWN_OPERATOR, sign, "there is no assignment");
            let help = "a `let` here would end with the brackets or the branch: write `let name = if ... in` outside";
            self.parser.error(error.help(help));
        } else if is_name && self.may_end_statement() {
            let error = Diagnostic::new(codes::UNKNOWN_OPERATOR, sign, "`=` neither assigns nor compares");
            self.parser.report(error.help("to compare, write `==`").help(habits::NO_VARIABLES));
        } else if is_assignment {
            let name = self.parser.source().slice(self.ast.exprs[left].span);
            let edits =
                [(self.ast.exprs[left].span.before(), "let ".to_owned()), (self.parser.span(), " in".to_owned())];
            let error = Diagnostic::new(codes::UNKNOWN_OPERATOR, sign, "there is no assignment");
            self.parser.error(error.fix_all(format!("bind the name anew: `let {name} = ... in`"), edits));
        } else {
            let error = Diagnostic::new(codes::UNKNOWN_OPERATOR, sign, "`=` does not compare");
            self.parser.report(error.fix("write `==`", sign, "=="));
        }
    }

    /// Whether the value just read may be dropped, as in `(if … then n = 1 else n = 2); …`.
    fn may_end_statement(&self) -> bool {
        self.parser.at(Kind::Else) || self.parser.at(Kind::CloseParen) && self.parser.nth(1) == Kind::Semicolon
    }

    #[cold]
    pub fn not_an_operand(&mut self) -> ExprId {
        let (kind, span, text) = (self.parser.peek(), self.parser.span(), self.parser.text());
        let error = self.parser.unexpected("an expression");
        match kind {
            _ if self.parser.is_lost() => {}
            _ if matches!(text, "-" | "+" | "!" | "~") => return self.unary(),
            Kind::Name => self.operator_as_name(&format!("put it between its operands: `a {text} b`")),
            Kind::Signs if habits::is_comment(text) => self.parser.error(self.unknown_operator()),
            _ if let Some(help) = habits::bracket(text) => self.parser.error(error.help(help)),
            _ if kind == Kind::Signs || operators::built_in(kind).is_some() => {
                self.parser.error(error.help("an operator needs an operand on each side, and is no value itself"));
            }
            _ if self.at_item() && self.parser.starts_line() => {
                let last = self.parser.previous();
                let message = format!("an expression must follow this `{}`", self.parser.source().slice(last));
                self.parser.error(Diagnostic::new(shared::SYNTAX, last, message));
            }
            _ if kind.class() == TokenClass::Keyword && !self.at_expression_end() => {
                self.parser.error(error.note(format!("`{text}` is reserved, so it cannot be a name")));
            }
            _ => self.parser.error(error),
        }
        self.finish_expr(ExprKind::Error(List::EMPTY), span)
    }

    fn unary(&mut self) -> ExprId {
        let (text, sign) = (self.parser.text(), self.parser.bump());
        let error = Diagnostic::new(codes::UNARY_OPERATOR, sign, format!("there is no unary `{text}`"));
        let operand =
            matches!(self.parser.peek(), Kind::Name | Kind::Integer | Kind::OpenParen | Kind::True | Kind::False)
                .then(|| self.operand());
        let written = operand.map_or("x", |operand| self.parser.source().slice(self.ast.exprs[operand].span));
        let cure = match text {
            "!" => format!("({written} == false)"),
            "+" => written.to_owned(),
            _ => format!("(0 - {written})"),
        };
        let help = format!("write `{cure}`");
        match operand {
            Some(_) => self.parser.report(error.fix(help, self.parser.since(sign), cure)),
            None => self.parser.error(error.help(help)),
        }
        let operands = self.ast.lists.push(operand);
        self.finish_expr(ExprKind::Error(operands), sign)
    }
}
