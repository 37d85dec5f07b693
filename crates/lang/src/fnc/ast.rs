//! fnc's syntax tree.

use quintet_source::{Arena, List, Lists, Name, Span, Symbol, Symbols, id};
use rustc_hash::FxHashSet;

id! {
    /// A function, or the file itself.
    pub struct FunctionId;
}
id! {
    /// The file, a block or a body.
    pub struct ScopeId;
}
id! {
    /// An expression.
    pub struct ExprId;
}
id! {
    /// One place where a name is written.
    pub struct NameId;
}
id! {
    /// A call.
    pub struct CallId;
}
id! {
    /// The head of a `for` loop.
    pub struct RangeId;
}
id! {
    /// A string literal.
    pub struct StringId;
}

#[derive(Default)]
pub struct Ast<'s> {
    /// Each function comes after those inside it, so the file is the last.
    pub functions: Arena<FunctionId, Function>,
    pub scopes: Arena<ScopeId, Scope>,
    pub exprs: Arena<ExprId, Expr>,
    pub names: Arena<NameId, Name>,
    pub calls: Arena<CallId, Call>,
    pub ranges: Arena<RangeId, Range>,
    /// The strings, with their escapes replaced.
    pub strings: Arena<StringId, List<u8>>,
    pub bytes: Lists<u8>,
    pub statements: Lists<Statement>,
    pub arms: Lists<Arm>,
    pub links: Lists<Link>,
    pub parameters: Lists<NameId>,
    pub arguments: Lists<ExprId>,
    pub symbols: Symbols<'s>,
    /// The names in text that was skipped after a syntax error, which may have declared them.
    pub skipped: FxHashSet<Symbol>,
}

impl<'s> Ast<'s> {
    /// An empty tree whose largest tables seldom need to grow, for a source of so many tokens.
    pub fn with_room_for(tokens: usize) -> Self {
        Ast {
            exprs: Arena::with_capacity(tokens * 3 / 4),
            names: Arena::with_capacity(tokens / 2),
            links: Lists::with_capacity(tokens / 4),
            statements: Lists::with_capacity(tokens / 6),
            ..Ast::default()
        }
    }

    /// The file, as a function with an empty name.
    pub fn main(&self) -> FunctionId {
        self.functions.ids().next_back().expect("the file is a function")
    }

    pub fn text(&self, name: NameId) -> &'s str {
        self.symbols.text(self.names[name].symbol)
    }

    pub fn string(&self, string: StringId) -> &[u8] {
        &self.bytes[self.strings[string]]
    }

    pub fn statements_of(&self, scope: ScopeId) -> &[Statement] {
        &self.statements[self.scopes[scope].statements]
    }

    /// Every statement, at any depth.
    pub fn all_statements(&self) -> impl Iterator<Item = &Statement> {
        self.scopes.ids().flat_map(|scope| self.statements_of(scope))
    }

    /// Whether an expression is the literal `true`.
    pub fn is_true(&self, expr: ExprId) -> bool {
        matches!(self.ungrouped(expr), ExprKind::Boolean(true))
    }

    /// The value of an integer literal, with or without a `-`.
    pub fn constant(&self, expr: ExprId) -> Option<i64> {
        let (sign, literal) = match self.ungrouped(expr) {
            ExprKind::Unary(UnaryOp::Minus, operand) => (-1, self.ungrouped(operand)),
            kind => (1, kind),
        };
        if let ExprKind::Integer(value) = literal { Some(sign * value) } else { None }
    }

    /// Whether a string has a character that keeps it from spelling an integer, whatever is joined to it.
    pub fn is_word(&self, string: StringId) -> bool {
        self.string(string).iter().any(|byte| !matches!(byte, b'0'..=b'9' | b'+' | b'-' | b' ' | b'\t'))
    }

    /// What stands inside any number of parentheses.
    pub fn ungrouped(&self, mut expr: ExprId) -> ExprKind {
        while let ExprKind::Group(inner) = self.exprs[expr].kind {
            expr = inner;
        }
        self.exprs[expr].kind
    }
}

#[derive(Clone, Copy)]
pub struct Function {
    pub name: NameId,
    pub parameters: List<NameId>,
    pub body: ScopeId,
}

/// Statements that share a scope. Its span includes the braces, if it has any.
#[derive(Clone, Copy)]
pub struct Scope {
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
    Function(FunctionId),
    /// An `if`, each `else if` after it, and the last `else`.
    If(List<Arm>, Option<ScopeId>),
    While(ExprId, ScopeId),
    For(RangeId, ScopeId),
    Block(ScopeId),
    Echo(ExprId),
    Input(NameId),
    Return(Option<ExprId>),
    Var(NameId, Option<ExprId>),
    Assign(NameId, ExprId),
    /// At a prompt, any expression.
    Call(ExprId),
    /// Not written, but added at a prompt: a variable's name, and its value to [hand over](crate::prompt::Handover). With
    /// no name it is shown.
    HandOver(StringId, ExprId),
    Error,
}

#[derive(Clone, Copy)]
pub struct Arm {
    pub condition: ExprId,
    pub body: ScopeId,
}

/// The head of a `for` loop.
#[derive(Clone, Copy)]
pub struct Range {
    pub variable: NameId,
    pub first: Bound,
    pub last: Bound,
    pub step: Option<Bound>,
}

impl Range {
    pub fn bounds(self) -> impl Iterator<Item = Bound> {
        [self.first, self.last].into_iter().chain(self.step)
    }
}

/// A value in the head of a `for` loop, with the keyword at which its errors point.
#[derive(Clone, Copy)]
pub struct Bound {
    pub keyword: &'static str,
    pub span: Span,
    pub value: ExprId,
}

#[derive(Clone, Copy)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Integer(i64),
    String(StringId),
    Boolean(bool),
    Variable(NameId),
    Call(CallId),
    /// In parentheses.
    Group(ExprId),
    Unary(UnaryOp, ExprId),
    /// Operators of one precedence, applied from the left.
    Chain(ExprId, List<Link>),
    Error,
}

#[derive(Clone, Copy)]
pub struct Call {
    pub name: NameId,
    pub arguments: List<ExprId>,
}

/// An operator, where it is written, and its right operand.
#[derive(Clone, Copy)]
pub struct Link {
    pub op: BinaryOp,
    pub span: Span,
    pub operand: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Minus,
    Plus,
}

impl UnaryOp {
    pub fn sign(self) -> &'static str {
        match self {
            UnaryOp::Not => "!",
            UnaryOp::Minus => "-",
            UnaryOp::Plus => "+",
        }
    }

    /// Where it is written, in an expression with that span.
    pub fn span_in(self, expr: Span) -> Span {
        Span::new(expr.start, expr.start + self.sign().len() as u32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
}

impl BinaryOp {
    pub fn sign(self) -> &'static str {
        ["+", "-", "*", "/", "==", "!=", "<", "<=", ">", ">=", "&&", "||"][self as usize]
    }

    pub fn is_arithmetic(self) -> bool {
        matches!(self, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide)
    }

    pub fn is_ordering(self) -> bool {
        matches!(self, BinaryOp::Less | BinaryOp::LessOrEqual | BinaryOp::Greater | BinaryOp::GreaterOrEqual)
    }

    /// Whether it may skip its right operand.
    pub fn is_logical(self) -> bool {
        matches!(self, BinaryOp::And | BinaryOp::Or)
    }
}
