//! The grammar of expressions.

use quintet_source::{Diagnostic, Parser, Span};

use super::Grammar;
use crate::checks::parenthesise;
use crate::fnc::ast::{BinaryOp, Call, Expr, ExprId, ExprKind, Link, UnaryOp};
use crate::fnc::codes;
use crate::fnc::lexer::{Kind, unescape};

/// Which operators bind tighter than which.
#[derive(Clone, Copy)]
pub enum Precedence {
    /// Loosest first: `&& ||`, comparisons, `+ -`, `* /`.
    Usual,
    /// As in the table of the author's description: `+ -`, `* /`, comparisons, `&& ||`.
    Table,
}

impl Grammar<'_, '_> {
    pub fn expr(&mut self) -> ExprId {
        let expr = self.chain(0);
        if !matches!(self.parser.peek(), Kind::Semicolon | Kind::CloseParen | Kind::Comma) {
            self.explain_operator();
        }
        expr
    }

    /// unary { operator unary }, for the operators of this level and tighter ones.
    #[inline(always)]
    pub fn chain(&mut self, loosest: u8) -> ExprId {
        let start = self.parser.span();
        let first = self.unary();
        if self.operator().is_some_and(|(_, level)| level >= loosest) {
            self.links(first, start, loosest)
        } else {
            first
        }
    }

    /// The rest of a [`chain`](Self::chain), whose first operand begins at `start`.
    fn links(&mut self, mut left: ExprId, start: Span, loosest: u8) -> ExprId {
        while let Some((_, level)) = self.operator().filter(|&(_, level)| level >= loosest) {
            let first = self.links.len();
            while let Some((op, _)) = self.operator().filter(|&(_, next)| next == level) {
                let span = self.parser.bump();
                let operand = self.chain(level + 1);
                self.links.push(Link { op, span, operand });
            }
            if self.links[first].op.is_logical() {
                self.warn_of_mixed_logic(start, first);
            }
            let links = self.ast.links.push_from(&mut self.links, first);
            left = self.finish(ExprKind::Chain(left, links), start);
        }
        left
    }

    /// The binary operator that comes next, with its level: the higher, the tighter.
    #[inline]
    pub fn operator(&self) -> Option<(BinaryOp, u8)> {
        let (op, usual, table) = match self.parser.peek() {
            Kind::And => (BinaryOp::And, 0, 3),
            Kind::Or => (BinaryOp::Or, 0, 3),
            Kind::Equal => (BinaryOp::Equal, 1, 2),
            Kind::NotEqual => (BinaryOp::NotEqual, 1, 2),
            Kind::Less => (BinaryOp::Less, 1, 2),
            Kind::LessEqual => (BinaryOp::LessOrEqual, 1, 2),
            Kind::Greater => (BinaryOp::Greater, 1, 2),
            Kind::GreaterEqual => (BinaryOp::GreaterOrEqual, 1, 2),
            Kind::Plus => (BinaryOp::Add, 2, 0),
            Kind::Minus => (BinaryOp::Subtract, 2, 0),
            Kind::Star => (BinaryOp::Multiply, 3, 1),
            Kind::Slash => (BinaryOp::Divide, 3, 1),
            _ => return None,
        };
        Some((op, if matches!(self.precedence, Precedence::Usual) { usual } else { table }))
    }

    /// unary = { "!" | "-" | "+" } ( integer | string | "true" | "false" | name | call | "(" expr ")" )
    pub fn unary(&mut self) -> ExprId {
        let span = self.parser.span();
        let kind = match self.parser.peek() {
            Kind::Name if self.parser.nth(1) != Kind::OpenParen => ExprKind::Variable(self.name()),
            Kind::Integer => self.parser.integer().map_or(ExprKind::Error, ExprKind::Integer),
            _ => return self.other_unary(),
        };
        self.ast.exprs.push(Expr { kind, span })
    }

    /// A [`unary`](Self::unary) that is no variable and no integer, kept apart so that those stay cheap.
    #[inline(never)]
    fn other_unary(&mut self) -> ExprId {
        let start = self.parser.span();
        let kind = match self.parser.peek() {
            Kind::Name => self.nested(Self::call),
            Kind::OpenParen => self.nested(Self::group),
            Kind::Bang => self.prefixed(UnaryOp::Not),
            Kind::Minus => self.prefixed(UnaryOp::Minus),
            Kind::Plus => self.prefixed(UnaryOp::Plus),
            Kind::Text => {
                let bytes = self.ast.bytes.push(unescape(self.parser.text()));
                self.parser.bump();
                ExprKind::String(self.ast.strings.push(bytes))
            }
            truth @ (Kind::True | Kind::False) => {
                self.parser.bump();
                ExprKind::Boolean(truth == Kind::True)
            }
            _ => self.not_an_operand(),
        };
        self.finish(kind, start)
    }

    fn prefixed(&mut self, op: UnaryOp) -> ExprKind {
        self.nested(|grammar| {
            grammar.parser.bump();
            ExprKind::Unary(op, grammar.unary())
        })
    }

    /// "(" expr ")"
    fn group(&mut self) -> ExprKind {
        let Some(open) = self.parser.open(Kind::OpenParen) else { return ExprKind::Error };
        let inner = self.expr();
        self.close(open);
        ExprKind::Group(inner)
    }

    /// call = name "(" [ expr { "," expr } ] ")"
    fn call(&mut self) -> ExprKind {
        let (name, first) = (self.name(), self.arguments.len());
        let Some(open) = self.parser.open(Kind::OpenParen) else { return ExprKind::Error };
        while self.parser.inside(open) && (self.arguments.len() == first || self.parser.eat(Kind::Comma)) {
            self.explain_named_argument();
            let argument = self.expr();
            self.arguments.push(argument);
        }
        self.explain_missing_comma(open);
        self.close(open);
        let arguments = self.ast.arguments.push_from(&mut self.arguments, first);
        // With a mistake among the arguments, their number says nothing.
        if self.parser.is_lost() {
            ExprKind::Error
        } else {
            ExprKind::Call(self.ast.calls.push(Call { name, arguments }))
        }
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        Parser::nested(self, |grammar| &mut grammar.parser, parse)
    }

    /// Stands for an expression that a mistake has made unreadable.
    pub fn missing_expr(&mut self) -> ExprId {
        self.finish(ExprKind::Error, self.parser.span())
    }

    #[inline]
    fn finish(&mut self, kind: ExprKind, start: Span) -> ExprId {
        self.ast.exprs.push(Expr { kind, span: self.parser.since(start) })
    }

    /// Warns if the links from the `first` on, of a chain that begins at `start`, have both `&&` and `||`.
    fn warn_of_mixed_logic(&mut self, start: Span, first: usize) {
        let Some(&[before, link]) = self.links[first..].array_windows().find(|[one, next]| one.op != next.op) else {
            return;
        };
        let grouped = start.to(self.ast.exprs[before.operand].span);
        let (earlier, later) = (before.op.sign(), link.op.sign());
        let warning = Diagnostic::new(codes::MIXED_LOGIC, link.span, "`&&` and `||` are mixed without parentheses")
            .also(grouped, "this is worked out first")
            .note(format!("the two have one precedence: `a {earlier} b {later} c` means `(a {earlier} b) {later} c`"));
        let as_it_is = parenthesise(grouped);
        let usual = self.parentheses_around_ands(start, first);
        self.parser.report(if usual == as_it_is {
            warning.fix_all("add parentheses to say what is meant", as_it_is)
        } else {
            warning
                .fix_all("to work out each `&&` first, as most languages do, put parentheses around it", usual)
                .fix_all("to keep this order, put parentheses around what is worked out first", as_it_is)
        });
    }

    /// The edits that put parentheses around each run of `&&`s in the same links.
    fn parentheses_around_ands(&self, start: Span, first: usize) -> Vec<(Span, String)> {
        let span_of = |link: &Link| self.ast.exprs[link.operand].span;
        let (mut edits, mut left) = (Vec::new(), start);
        for run in self.links[first..].chunk_by(|one, next| one.op == next.op) {
            let last = span_of(&run[run.len() - 1]);
            if run[0].op == BinaryOp::And {
                edits.extend(parenthesise(left.to(last)));
            }
            left = last;
        }
        edits
    }
}
