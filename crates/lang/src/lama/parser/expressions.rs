//! lama's grammar: expressions and patterns.

use quintet_source::{List, Span, stack};

use super::Grammar;
use crate::lama::ast::{Expr, ExprId, ExprKind, Pattern, PatternId, PatternKind, Step};
use crate::lama::lexer::Kind;

/// Expressions.
impl Grammar<'_, '_> {
    /// expr = { let | if | tuple ";" } tuple
    pub(super) fn expr(&mut self) -> ExprId {
        let (start, mark) = (self.parser.span(), self.pending_steps.len());
        let last = loop {
            let step = match self.parser.peek() {
                _ if self.parser.is_lost() => break self.finish_expr(ExprKind::Error(List::EMPTY), self.parser.span()),
                Kind::Let => self.let_(),
                Kind::If => self.if_(),
                _ => {
                    let expr = self.tuple();
                    if !self.parser.at(Kind::Semicolon) || !self.semicolon() {
                        break expr;
                    }
                    Step::Drop(expr)
                }
            };
            self.pending_steps.push(step);
        };
        if self.pending_steps.len() == mark {
            return last;
        }
        let steps = self.ast.steps.push_from(&mut self.pending_steps, mark);
        self.finish_expr(ExprKind::Block { steps, last }, start)
    }

    /// An expression inside a `let` or an `if`, or one of those as an operand.
    fn inner_expr(&mut self) -> ExprId {
        /// With so many left uncounted, `(1 + if test then (…) else 0)` is one level of nesting rather than three.
        const FREE_IN_EACH_BRACKET: u32 = 2;
        self.keyword_depth += 1;
        let expr = if self.keyword_depth > FREE_IN_EACH_BRACKET {
            self.nested(Self::expr)
        } else {
            stack::grow(|| self.expr())
        };
        self.keyword_depth -= 1;
        expr
    }

    /// Whether the sequence goes on after the `;` that comes next.
    fn semicolon(&mut self) -> bool {
        if self.bracket.is_some_and(|open| self.parser.is_last_before_missing_closer(open)) {
            return false;
        }
        let semicolon = self.parser.bump();
        if self.at_expression_end() || self.parser.at(Kind::Semicolon) {
            self.trailing_semicolon(semicolon)
        } else {
            true
        }
    }

    /// Whether the next token is one that follows a whole expression.
    pub(super) fn at_expression_end(&self) -> bool {
        matches!(self.parser.peek(), Kind::In | Kind::Then | Kind::Else) || self.parser.at_closer() || self.at_item()
    }

    /// let = "let" pattern "=" expr "in"
    fn let_(&mut self) -> Step {
        let (keyword, pattern, value) = self.let_head();
        if !self.parser.eat(Kind::In) {
            self.missing_in(keyword, value);
        }
        Step::Let { keyword, pattern, value }
    }

    /// "let" pattern "=" expr
    pub(super) fn let_head(&mut self) -> (Span, PatternId, ExprId) {
        let keyword = self.parser.bump();
        let pattern = self.pattern();
        if !self.parser.eat(Kind::Equal) {
            self.malformed_let(keyword, pattern);
        }
        (keyword, pattern, self.inner_expr())
    }

    /// if = "if" expr "then" expr "else"
    fn if_(&mut self) -> Step {
        let keyword = self.parser.bump();
        let test = self.inner_expr();
        if !self.parser.eat(Kind::Then) {
            self.missing_then(keyword, test);
        }
        let body = self.inner_expr();
        if !self.parser.eat(Kind::Else) {
            self.missing_else(keyword, body);
        }
        Step::Branch { keyword, test, body }
    }

    /// tuple = binary { "," binary }
    #[inline]
    fn tuple(&mut self) -> ExprId {
        let first = self.binary();
        if !self.parser.at(Kind::Comma) {
            return first;
        }
        let mark = self.pending_exprs.len();
        self.pending_exprs.push(first);
        while self.parser.eat(Kind::Comma) {
            let field = self.binary();
            self.pending_exprs.push(field);
        }
        let fields = self.ast.lists.push_from(&mut self.pending_exprs, mark);
        self.finish_expr(ExprKind::Tuple(fields), self.ast.exprs[first].span)
    }

    /// operand = atom { atom } | ( let | if ) expr
    pub(super) fn operand(&mut self) -> ExprId {
        let (start, mark) = (self.parser.span(), self.pending_exprs.len());
        let Some(head) = self.atom() else {
            return match self.parser.peek() {
                Kind::Let | Kind::If => self.inner_expr(),
                _ => self.not_an_operand(),
            };
        };
        while self.bracket.is_none_or(|open| self.parser.inside(open))
            && let Some(arg) = self.atom()
        {
            self.pending_exprs.push(arg);
        }
        if self.pending_exprs.len() == mark {
            return head;
        }
        let args = self.ast.lists.push_from(&mut self.pending_exprs, mark);
        self.finish_expr(ExprKind::Apply { head, args }, start)
    }

    /// atom = integer | "true" | "false" | name | "(" ")" | "(" expr ")"
    #[inline]
    pub(super) fn atom(&mut self) -> Option<ExprId> {
        let span = self.parser.span();
        let kind = match self.parser.peek() {
            Kind::Name if !self.at_named_operator() => ExprKind::Name(self.parser.name()?.symbol),
            Kind::Integer => ExprKind::Integer(self.parser.integer()?),
            Kind::True | Kind::False => {
                let value = self.parser.at(Kind::True);
                self.parser.bump();
                ExprKind::Boolean(value)
            }
            Kind::OpenParen if !self.parser.is_lost() => self.nested(Self::brackets),
            _ => return None,
        };
        Some(self.finish_expr(kind, span))
    }

    /// "(" [ expr ] ")"
    fn brackets(&mut self) -> ExprKind {
        let Some(open) = self.parser.open(Kind::OpenParen) else { return ExprKind::Error(List::EMPTY) };
        if !self.parser.inside(open) {
            self.parser.close(open);
            return ExprKind::Unit;
        }
        let outer = (self.bracket.replace(open), std::mem::take(&mut self.keyword_depth));
        let inner = self.expr();
        (self.bracket, self.keyword_depth) = outer;
        if self.parser.inside(open) && matches!(self.parser.peek(), Kind::Let | Kind::If | Kind::Colon) {
            self.stray("`)`");
        }
        self.parser.close(open);
        if !self.parser.is_lost() {
            return ExprKind::Parens(inner);
        }
        // A mistake inside a pair of brackets says nothing about the next statement.
        if open.is_closed() && (self.parser.at(Kind::Semicolon) || self.at_expression_end()) {
            self.parser.recover(|_| true);
        }
        ExprKind::Error(self.ast.lists.push([inner]))
    }

    #[inline]
    pub(super) fn finish_expr(&mut self, kind: ExprKind, start: Span) -> ExprId {
        self.ast.exprs.push(Expr { kind, span: self.parser.since(start) })
    }
}

/// Patterns.
impl Grammar<'_, '_> {
    /// pattern = part { "," part }
    fn pattern(&mut self) -> PatternId {
        let (start, first) = (self.parser.span(), self.part());
        if !self.parser.at(Kind::Comma) {
            return first;
        }
        let mut parts = smallvec::SmallVec::<[PatternId; 8]>::from_elem(first, 1);
        while self.parser.eat(Kind::Comma) {
            parts.push(self.part());
        }
        let kind = PatternKind::Tuple(self.ast.parts.push(parts));
        self.ast.patterns.push(Pattern { kind, span: self.parser.since(start) })
    }

    /// part = name | "_" | "(" ")" | "(" pattern ")"
    fn part(&mut self) -> PatternId {
        let start = self.parser.span();
        let kind = if self.parser.at(Kind::OpenParen) {
            self.nested(Self::bracketed_pattern)
        } else {
            match self.name() {
                Some(name) if self.parser.source().slice(name.span) != "_" => {
                    PatternKind::Variable(self.ast.variables.push(name))
                }
                _ => PatternKind::Wildcard,
            }
        };
        self.ast.patterns.push(Pattern { kind, span: self.parser.since(start) })
    }

    fn bracketed_pattern(&mut self) -> PatternKind {
        let Some(open) = self.parser.open(Kind::OpenParen) else { return PatternKind::Wildcard };
        let kind = if self.parser.inside(open) { PatternKind::Parens(self.pattern()) } else { PatternKind::Unit };
        self.annotated_pattern();
        self.parser.close(open);
        kind
    }
}
