//! calc's syntax tree.

use quintet_source::{List, Lists, Span};

pub struct Ast {
    pub root: Expr,
    pub operands: Lists<Expr>,
}

#[derive(Clone, Copy)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Integer(i64),
    /// An operator, where it is written, and two or more operands.
    Fold(Operator, Span, List<Expr>),
    Error,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "%",
        }
    }
}
