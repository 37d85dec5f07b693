//! lama's syntax tree. In each arena, a node comes after its parts.

use quintet_source::{Arena, List, Lists, Name, Span, Symbol, id};

id! { pub struct AliasId; }
id! { pub struct DefinitionId; }
id! { pub struct VariableId; }
id! { pub struct TypeExprId; }
id! { pub struct PatternId; }
id! { pub struct ExprId; }

#[derive(Default)]
pub struct Ast {
    pub aliases: Arena<AliasId, Alias>,
    pub definitions: Arena<DefinitionId, Definition>,
    pub params: Lists<Param>,
    /// The names that parameters and patterns bind.
    pub variables: Arena<VariableId, Name>,
    pub types: Arena<TypeExprId, TypeExpr>,
    pub type_lists: Lists<TypeExprId>,
    pub patterns: Arena<PatternId, Pattern>,
    pub parts: Lists<PatternId>,
    pub exprs: Arena<ExprId, Expr>,
    pub lists: Lists<ExprId>,
    pub links: Lists<Link>,
    pub steps: Lists<Step>,
    /// For each name, whether text that could not be parsed may have been meant to define it.
    pub doubtful: Arena<Symbol, bool>,
    pub bare: Option<Bare>,
}

/// Code that was entered at a prompt, outside any definition.
#[derive(Clone, Copy)]
pub struct Bare {
    /// The first definition, which is made up to hold it.
    pub definition: DefinitionId,
    /// Whether it is a `let` with no `in`, whose variables are the first.
    pub binds: bool,
}

/// `type name = …`.
pub struct Alias {
    pub name: Name,
    /// The target and its parts are the type expressions from this one to `target`.
    pub first_part: TypeExprId,
    pub target: TypeExprId,
    pub span: Span,
}

/// A `define` or a `defop`.
pub struct Definition {
    pub name: Name,
    /// Only an operator has one.
    pub fixity: Option<Fixity>,
    pub params: List<Param>,
    pub result: TypeExprId,
    pub body: ExprId,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Fixity {
    /// A lower level binds tighter.
    pub level: u8,
    pub grouping: Grouping,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
}

#[derive(Clone, Copy)]
pub struct Param {
    pub variable: VariableId,
    pub ty: TypeExprId,
}

#[derive(Clone, Copy)]
pub struct TypeExpr {
    pub kind: TypeExprKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum TypeExprKind {
    Name(Symbol),
    Unit,
    Parens(TypeExprId),
    Tuple(List<TypeExprId>),
    Function { params: List<TypeExprId>, result: TypeExprId },
    Error,
}

#[derive(Clone, Copy)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum PatternKind {
    Variable(VariableId),
    Wildcard,
    Unit,
    Parens(PatternId),
    Tuple(List<PatternId>),
}

#[derive(Clone, Copy)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Integer(i64),
    Boolean(bool),
    Unit,
    Name(Symbol),
    Parens(ExprId),
    Tuple(List<ExprId>),
    Apply {
        head: ExprId,
        args: List<ExprId>,
    },
    /// Operands with operators of one level between them.
    Chain {
        first: ExprId,
        links: List<Link>,
        grouping: Grouping,
    },
    /// `let`, `if` and `;` each end in an expression that reaches as far right as it can, so a run of them is a list.
    Block {
        steps: List<Step>,
        last: ExprId,
    },
    /// The pieces that were read of something with a syntax error. They serve to look names up, and are not judged.
    Error(List<ExprId>),
}

/// An operator and the operand after it.
#[derive(Clone, Copy)]
pub struct Link {
    pub operator: Operator,
    /// Where the operator is.
    pub span: Span,
    pub operand: ExprId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Multiply,
    Divide,
    Add,
    Subtract,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Xor,
    Defined(Symbol),
}

/// The start of an expression that ends with the rest of its block.
#[derive(Clone, Copy)]
pub enum Step {
    /// `let pattern = value in`.
    Let { keyword: Span, pattern: PatternId, value: ExprId },
    /// `if test then body else`.
    Branch { keyword: Span, test: ExprId, body: ExprId },
    /// `expr;`.
    Drop(ExprId),
}

impl Definition {
    /// What messages call it.
    pub fn noun(&self) -> &'static str {
        match self.fixity {
            Some(_) => "operator",
            None if self.params.is_empty() => "name",
            None => "function",
        }
    }
}

impl Grouping {
    pub fn word(self) -> &'static str {
        match self {
            Grouping::Left => "left",
            Grouping::Right => "right",
        }
    }
}

impl Ast {
    /// An empty tree whose largest tables seldom need to grow, for a source of so many tokens.
    pub fn with_room_for(tokens: usize) -> Self {
        Ast {
            exprs: Arena::with_capacity(tokens * 3 / 4),
            links: Lists::with_capacity(tokens / 4),
            steps: Lists::with_capacity(tokens / 8),
            patterns: Arena::with_capacity(tokens / 8),
            variables: Arena::with_capacity(tokens / 8),
            ..Ast::default()
        }
    }

    /// The expression inside any number of brackets.
    pub fn unbracketed(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Parens(inner) = self.exprs[expr].kind {
            expr = inner;
        }
        expr
    }
}
