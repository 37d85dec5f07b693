//! dsl's syntax tree.

use quintet_source::{Arena, List, Lists, Name, Span, Symbol, Symbols, id};

id! {
    pub struct FunctionId;
}
id! {
    pub struct ExprId;
}

#[derive(Default)]
pub struct Ast<'s> {
    pub functions: Arena<FunctionId, Function>,
    pub parameters: Lists<Name>,
    pub statements: Lists<Statement>,
    pub exprs: Arena<ExprId, Expr>,
    pub arguments: Lists<ExprId>,
    pub symbols: Symbols<'s>,
}

pub struct Function {
    pub name: Name,
    pub parameters: List<Name>,
    /// False if a syntax error may hide some of the parameters.
    pub has_sound_head: bool,
    pub is_memo: bool,
    pub body: Block,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Block {
    pub statements: List<Statement>,
    /// Whether every way through it executes a `return`.
    pub always_returns: bool,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum StatementKind {
    If {
        test: ExprId,
        then: Block,
        otherwise: Block,
    },
    Return(ExprId),
    /// With the name that it tried to assign to, whose uses are no further mistakes.
    Error(Option<Symbol>),
}

#[derive(Clone, Copy)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Integer(i64),
    Name(Symbol),
    Call(Name, List<ExprId>),
    /// The span is the operator's.
    Binary(ExprId, Operator, Span, ExprId),
    Error,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Less,
}

/// What becomes of the result that a statement sets.
#[derive(Clone, Copy)]
pub enum Fate {
    /// Nothing follows: it is the function's.
    Final,
    /// A later statement may replace it.
    Pending,
    /// The statement at this span always replaces it.
    Overridden(Span),
}

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Less => "<",
        }
    }
}

impl Statement {
    pub fn always_returns(&self) -> bool {
        match self.kind {
            StatementKind::If { then, otherwise, .. } => then.always_returns && otherwise.always_returns,
            StatementKind::Return(_) => true,
            StatementKind::Error(_) => false,
        }
    }
}

impl Ast<'_> {
    /// An empty tree whose largest tables seldom need to grow, for a source of so many tokens.
    pub fn with_room_for(tokens: usize) -> Self {
        Ast {
            exprs: Arena::with_capacity(tokens * 3 / 4),
            statements: Lists::with_capacity(tokens / 8),
            arguments: Lists::with_capacity(tokens / 4),
            ..Ast::default()
        }
    }

    /// The statements of a block that has this fate, each with its own.
    pub fn fates(&self, block: Block, fate: Fate) -> impl Iterator<Item = (&Statement, Fate)> {
        let statements = &self.statements[block.statements];
        let decisive = statements.iter().rposition(Statement::always_returns).unwrap_or(0);
        statements.iter().enumerate().map(move |(index, statement)| match fate {
            _ if index < decisive => (statement, Fate::Overridden(statements[decisive].span)),
            Fate::Final if index + 1 < statements.len() => (statement, Fate::Pending),
            _ => (statement, fate),
        })
    }
}
