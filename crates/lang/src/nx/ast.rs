//! nx's syntax tree.

use quintet_source::{Arena, List, Lists, Name, Span, Symbols, id};

id! {
    pub struct ExprId;
}
id! {
    /// One place where a variable's name is written.
    pub struct MentionId;
}

#[derive(Default)]
pub struct Ast<'s> {
    pub program: Block,
    pub statements: Lists<Statement>,
    pub exprs: Arena<ExprId, Expr>,
    pub links: Lists<Link>,
    pub mentions: Arena<MentionId, Name>,
    pub symbols: Symbols<'s>,
}

#[derive(Clone, Copy, Default)]
pub struct Block {
    pub statements: List<Statement>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum StatementKind {
    Let(MentionId, ExprId),
    Set(MentionId, ExprId),
    Print(ExprId),
    Rep(ExprId, Block),
    /// With the name that it may have meant to declare, whose uses are no further mistakes.
    Error(Option<MentionId>),
}

#[derive(Clone, Copy)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Integer(i64),
    Variable(MentionId),
    Prefix(Prefix, ExprId),
    /// Operators of one level, applied from the left.
    Chain(ExprId, List<Link>),
    Error,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub operator: Operator,
    /// Where the operator is.
    pub sign: Span,
    pub operand: ExprId,
}

#[derive(Clone, Copy, Debug)]
pub enum Prefix {
    Sign,
    Not,
    Plus,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    And,
    Or,
    Equal,
    Less,
    Greater,
    Add,
    Subtract,
    Multiply,
    Divide,
}
