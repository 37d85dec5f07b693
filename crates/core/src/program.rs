//! A core program: functions whose bodies are trees in one arena.

use quintet_source::{Arena, List, Lists, Span, id};

use crate::{Op, Type, Types};

id! {
    /// A function of a [`Program`].
    pub struct FunctionId;
}
id! {
    /// A parameter or variable. It belongs to one function.
    pub struct LocalId;
}
id! {
    /// A variable that all functions share.
    pub struct GlobalId;
}
id! {
    /// A string literal.
    pub struct StringId;
}
id! {
    /// An expression. Each stands in at most one place.
    pub struct ExprId;
}

/// A whole program. Make one with a [`Builder`](crate::Builder).
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The function that a run calls. It takes the command line's arguments, all `int`s, and gives `()`, or an `int`
    /// whose low 8 bits are the exit status.
    pub entry: Option<FunctionId>,
    /// Every function.
    pub functions: Arena<FunctionId, Function>,
    /// Every global variable.
    pub globals: Arena<GlobalId, Global>,
    /// The parameters and variables of all functions.
    pub locals: Arena<LocalId, Local>,
    /// Every type.
    pub types: Types,
    /// Every string literal, once.
    pub strings: Arena<StringId, Box<[u8]>>,
    /// The expressions of all functions.
    pub exprs: Arena<ExprId, Expr>,
    /// The lists of expressions that expressions hold.
    pub lists: Lists<ExprId>,
    /// The arms of all `if`s.
    pub arms: Lists<Arm>,
}

/// A function.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name in the source: any text, and not always unique.
    pub name: Box<str>,
    /// Where the source names it.
    pub span: Span,
    /// Its parameters, which it may assign to.
    pub params: Box<[LocalId]>,
    /// What it gives. [`Type::NEVER`] says that it does not return.
    pub result: Type,
    /// Gives the result, unless it leaves by [`ExprKind::Return`]. `None` only while the program is being built.
    pub body: Option<ExprId>,
    /// Whether its body runs only once for the same arguments. It takes `int`s and gives an `int`, and its tail calls
    /// are ordinary calls.
    pub memo: bool,
    /// Whether a host may look it up by name and call it. It must have a [signature](Program::signature).
    pub exported: bool,
}

/// A parameter or variable.
#[derive(Clone, Debug)]
pub struct Local {
    /// Its name in the source: not always unique, and empty for a temporary.
    pub name: Box<str>,
    /// What it holds.
    pub ty: Type,
}

/// A variable that all functions share. It starts as 0, `false`, empty, or a tuple of those. If its type has no such
/// value it starts with none, and reading it then fails.
#[derive(Clone, Debug)]
pub struct Global {
    /// Its name in the source: not always unique.
    pub name: Box<str>,
    /// What it holds.
    pub ty: Type,
}

/// An expression with its type, and the source that it stands for.
#[derive(Clone, Copy, Debug)]
pub struct Expr {
    /// What it does.
    pub kind: ExprKind,
    /// What it gives.
    pub ty: Type,
    /// A run-time error is reported at its start.
    pub span: Span,
}

/// What an expression does. Its parts are evaluated left to right.
#[derive(Clone, Copy, Debug)]
pub enum ExprKind {
    /// An integer.
    Int(i64),
    /// A boolean.
    Bool(bool),
    /// A string.
    String(StringId),
    /// A local's value.
    Local(LocalId),
    /// A global's value.
    Global(GlobalId),
    /// Declares a local with its first value, for the rest of the block in which this stands directly.
    Let(LocalId, ExprId),
    /// Assigns to a local.
    SetLocal(LocalId, ExprId),
    /// Assigns to a global.
    SetGlobal(GlobalId, ExprId),
    /// A built-in operation, or a [construct](Program::construct).
    Op(Op, List<ExprId>),
    /// Makes a tuple.
    Tuple(List<ExprId>),
    /// One field of a tuple, counted from 0.
    Field(ExprId, u32),
    /// Gives the value of the last expression, or `()` if there is none, and drops the others' values.
    Block(List<ExprId>),
    /// The body of the first arm whose test holds, or else the last expression.
    If(List<Arm>, ExprId),
    /// Repeats its body until a `Break`, which makes it give `()`. With no `Break`, its type may be `never`.
    Loop(ExprId),
    /// Leaves the innermost loop.
    Break,
    /// Starts the next pass of the innermost loop.
    Continue,
    /// Leaves the function with a result.
    Return(ExprId),
    /// A call. Endless recursion through these ends in `stack overflow`, even where one stands last.
    Call(Callee, List<ExprId>),
    /// Leaves the function with the result of a call that takes no stack. Both have one result type.
    TailCall(Callee, List<ExprId>),
    /// A function value: the function, with its first parameters bound to these values.
    Closure(FunctionId, List<ExprId>),
    /// Ends the run with a run-time error whose message is this string.
    Fail(ExprId),
}

/// One test of an `if`, and what it guards.
#[derive(Clone, Copy, Debug)]
pub struct Arm {
    /// A `bool`.
    pub test: ExprId,
    /// What the `if` does when the test holds.
    pub body: ExprId,
}

/// What a call calls.
#[derive(Clone, Copy, Debug)]
pub enum Callee {
    /// A function of the program.
    Function(FunctionId),
    /// A function value, which is evaluated before the arguments.
    Value(ExprId),
}

impl From<FunctionId> for Callee {
    fn from(function: FunctionId) -> Self {
        Callee::Function(function)
    }
}

impl From<ExprId> for Callee {
    fn from(value: ExprId) -> Self {
        Callee::Value(value)
    }
}

impl Program {
    /// Calls `visit` on each direct part of an expression, in the order in which they are written.
    pub fn for_each_child(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        use ExprKind::*;
        match self.exprs[expr].kind {
            Int(_) | Bool(_) | String(_) | Local(_) | Global(_) | Break | Continue => {}
            Let(_, part) | SetLocal(_, part) | SetGlobal(_, part) | Field(part, _) => visit(part),
            Loop(part) | Return(part) | Fail(part) => visit(part),
            Op(_, parts) | Tuple(parts) | Block(parts) | Closure(_, parts) => {
                self.lists[parts].iter().copied().for_each(visit);
            }
            If(arms, otherwise) => {
                self.arms[arms].iter().flat_map(|arm| [arm.test, arm.body]).chain([otherwise]).for_each(visit);
            }
            Call(callee, args) | TailCall(callee, args) => {
                if let Callee::Value(value) = callee {
                    visit(value);
                }
                self.lists[args].iter().copied().for_each(visit);
            }
        }
    }

    /// What a wrong command line is told: the arguments that the entry takes.
    pub fn usage(&self) -> String {
        let params = self.entry.map_or(&[][..], |entry| &self.functions[entry].params);
        let names: Vec<&str> = params.iter().map(|&param| &*self.locals[param].name).collect();
        match names[..] {
            [] => "this program takes no arguments".to_owned(),
            [name] => format!("this program takes 1 argument, a decimal integer of 64 bits: {name}"),
            _ => format!(
                "this program takes {} arguments, decimal integers of 64 bits: {}",
                names.len(),
                names.join(" ")
            ),
        }
    }
}
