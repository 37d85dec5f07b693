//! The syntax tree.
//!
//! Nodes refer to each other by index, so dropping a tree never recurses. What the grammar nests to the right or left
//! without end (`let … in`, `;`, `else if`, `a + b + c`) is a list here, so a long program is not a deep one.

use quintet::source::{Arena, Name, Source, Span, Symbol, Symbols, id};

use super::lexer::Kind;

id! { pub struct ExprId; }
id! { pub struct VariableId; }

pub struct Ast<'s> {
    pub source: &'s Source,
    pub symbols: Symbols<'s>,
    pub exprs: Arena<ExprId, Expr>,
    /// Each place that binds a name: after `let`, in a pattern or as a parameter. `_` and `()` count as names.
    pub variables: Arena<VariableId, Name>,
    pub program: ExprId,
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub enum ExprKind {
    Unit,
    Bool(bool),
    Int(i64),
    Float(f64),
    Name(Symbol),
    Brackets(ExprId),
    Tuple(Vec<ExprId>),
    /// `-x` or `-.x`. The `-` of `-1.5` counts as `-.`.
    Negate(Operator, ExprId),
    /// Operators of one precedence, which group to the left.
    Chain(ExprId, Vec<(Operator, ExprId)>),
    Call(ExprId, Vec<ExprId>),
    /// `array.(index)`.
    Get(Item),
    /// `array.(index) <- value`.
    Set(Item, ExprId),
    /// Each test with its branch, and the last `else`.
    If(Vec<(ExprId, ExprId)>, ExprId),
    /// Steps, the value, and the offset at which the scope of the steps' names ends.
    Block(Vec<Step>, ExprId, u32),
    /// Stands where the parser reported a mistake.
    Error,
}

#[derive(Clone, Copy)]
pub struct Operator {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Item {
    pub array: ExprId,
    pub dot: Span,
    pub index: ExprId,
}

pub enum Step {
    /// `value;`
    Do(ExprId),
    /// `let pattern = value in`, and the span of all that.
    Let(Pattern, ExprId, Span),
}

pub enum Pattern {
    Variable(VariableId),
    Tuple(Vec<VariableId>),
    /// A function's name and its parameters.
    Function(VariableId, Vec<VariableId>),
}

impl Ast<'_> {
    pub fn name(&self, variable: VariableId) -> &str {
        &self.symbols[self.variables[variable].symbol]
    }

    /// Whether anything can refer to it.
    pub fn is_named(&self, variable: VariableId) -> bool {
        !matches!(self.name(variable), "_" | "()")
    }

    pub fn span(&self, expr: ExprId) -> Span {
        self.exprs[expr].span
    }
}

impl Operator {
    /// From 1 for a comparison to 3 for a product, or 0 for a token that is no binary operator.
    pub fn precedence(self) -> u8 {
        match self.kind {
            Kind::Equal | Kind::NotEqual | Kind::Less | Kind::LessEqual | Kind::Greater | Kind::GreaterEqual => 1,
            Kind::Plus | Kind::Minus | Kind::PlusDot | Kind::MinusDot => 2,
            Kind::Star | Kind::Slash | Kind::Mod | Kind::StarDot | Kind::SlashDot => 3,
            _ => 0,
        }
    }

    pub fn takes_floats(self) -> bool {
        matches!(self.kind, Kind::PlusDot | Kind::MinusDot | Kind::StarDot | Kind::SlashDot)
    }
}
