//! How a front end makes a core program.
//!
//! The builder works out each expression's type and refuses nothing: finding mistakes is the checker's job.

mod data;
mod labels;

use quintet_source::{Arena, List, Lists, Span};
use rustc_hash::FxHashMap;

use crate::program::{Arm, Callee, Expr, ExprId, ExprKind, Function, FunctionId, Global, GlobalId, Local, LocalId};
use crate::signatures::Gives;
use crate::{Form, Op, Program, StringId, Type};

/// Makes a [`Program`], expressions from the leaves up.
#[derive(Debug, Default)]
pub struct Builder {
    program: Program,
    strings: FxHashMap<Box<[u8]>, StringId>,
}

/// Declarations.
impl Builder {
    /// An empty program.
    pub fn new() -> Builder {
        Builder::default()
    }

    /// An empty program with room for this many expressions.
    pub fn with_capacity(exprs: usize) -> Builder {
        let (exprs, lists) = (Arena::with_capacity(exprs), Lists::with_capacity(exprs));
        Builder { program: Program { exprs, lists, ..Program::default() }, ..Builder::default() }
    }

    /// The program so far.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The finished program, in which a run calls `entry`.
    pub fn finish(self, entry: Option<FunctionId>) -> Program {
        Program { entry, ..self.program }
    }

    /// The type of tuples with these fields.
    pub fn tuple_type(&mut self, fields: impl IntoIterator<Item = Type>) -> Type {
        self.program.types.of(Form::Tuple(fields.into_iter().collect()))
    }

    /// The type of function values with this signature.
    pub fn function_type(&mut self, params: impl IntoIterator<Item = Type>, result: Type) -> Type {
        self.program.types.of(Form::Function { params: params.into_iter().collect(), result })
    }

    /// A new local, to be a parameter or to be declared by [`bind`](Self::bind). A temporary has the empty name.
    pub fn local(&mut self, name: &str, ty: Type) -> LocalId {
        self.program.locals.push(Local { name: name.into(), ty })
    }

    /// A new global.
    pub fn global(&mut self, name: &str, ty: Type) -> GlobalId {
        self.program.globals.push(Global { name: name.into(), ty })
    }

    /// A new function, which can be called at once and gets its body from [`define`](Self::define).
    pub fn function(&mut self, name: &str, params: &[LocalId], result: Type, span: Span) -> FunctionId {
        let (name, params) = (name.into(), params.into());
        self.program.functions.push(Function { name, span, params, result, body: None, memo: false, exported: false })
    }

    /// Gives a function its body.
    pub fn define(&mut self, function: FunctionId, body: ExprId) {
        self.program.functions[function].body = Some(body);
    }

    /// Makes a function remember its results: see [`Function::memo`].
    pub fn memoise(&mut self, function: FunctionId) {
        self.program.functions[function].memo = true;
    }

    /// Lets a host call a function: see [`Function::exported`].
    pub fn export(&mut self, function: FunctionId) {
        self.program.functions[function].exported = true;
    }
}

/// Expressions. Those that take no span cannot fail. What code they become belongs to the expression around them, unless
/// they are [given a span](Self::attribute).
impl Builder {
    /// The type of an expression.
    pub fn type_of(&self, expr: ExprId) -> Type {
        self.program.exprs[expr].ty
    }

    /// Gives an expression a span, or a new one.
    pub fn locate(&mut self, expr: ExprId, span: Span) -> ExprId {
        self.program.exprs[expr].span = span;
        expr
    }

    /// Gives an expression a span unless it has one, so that tools can show where a literal or an assignment came from.
    pub fn attribute(&mut self, expr: ExprId, span: Span) -> ExprId {
        if self.program.exprs[expr].span == Span::NONE { self.locate(expr, span) } else { expr }
    }

    /// An integer.
    pub fn int(&mut self, value: i64) -> ExprId {
        self.expr(ExprKind::Int(value), Type::INT, Span::NONE)
    }

    /// A boolean.
    pub fn bool(&mut self, value: bool) -> ExprId {
        self.expr(ExprKind::Bool(value), Type::BOOL, Span::NONE)
    }

    /// A string.
    pub fn string(&mut self, bytes: impl AsRef<[u8]>) -> ExprId {
        let bytes = bytes.as_ref();
        let id = self.strings.get(bytes).copied().unwrap_or_else(|| {
            let id = self.program.strings.push(bytes.into());
            self.strings.insert(bytes.into(), id);
            id
        });
        self.expr(ExprKind::String(id), Type::STRING, Span::NONE)
    }

    /// The empty tuple.
    pub fn unit(&mut self) -> ExprId {
        self.expr(ExprKind::Tuple(List::EMPTY), Type::UNIT, Span::NONE)
    }

    /// A local's value.
    pub fn get(&mut self, local: LocalId) -> ExprId {
        self.expr(ExprKind::Local(local), self.program.locals[local].ty, Span::NONE)
    }

    /// Declares a local with its first value, for the rest of the block in which the result stands.
    pub fn bind(&mut self, local: LocalId, value: ExprId) -> ExprId {
        self.expr(ExprKind::Let(local, value), Type::UNIT, Span::NONE)
    }

    /// Assigns to a local.
    pub fn set(&mut self, local: LocalId, value: ExprId) -> ExprId {
        self.expr(ExprKind::SetLocal(local, value), Type::UNIT, Span::NONE)
    }

    /// A global's value.
    pub fn get_global(&mut self, global: GlobalId, span: Span) -> ExprId {
        self.expr(ExprKind::Global(global), self.program.globals[global].ty, span)
    }

    /// Assigns to a global.
    pub fn set_global(&mut self, global: GlobalId, value: ExprId, span: Span) -> ExprId {
        self.expr(ExprKind::SetGlobal(global, value), Type::UNIT, span)
    }

    /// A built-in operation.
    pub fn op(&mut self, op: Op, operands: &[ExprId], span: Span) -> ExprId {
        let ty = match op.gives(&self.program.types, operands.iter().map(|&operand| self.type_of(operand))) {
            Gives::Just(ty) => ty,
            Gives::Pair(ty) => self.tuple_type([Type::BOOL, ty]),
            Gives::ArrayOf(item) => self.array_type(item),
        };
        self.construct(op, operands, ty, span)
    }

    /// An `int` as it is, or a `bool` as 1 or 0.
    pub fn as_int(&mut self, value: ExprId, span: Span) -> ExprId {
        if self.type_of(value) == Type::BOOL { self.op(Op::ToInt, &[value], span) } else { value }
    }

    /// A `bool` as it is, or whether an `int` is not 0.
    pub fn as_bool(&mut self, value: ExprId, span: Span) -> ExprId {
        if self.type_of(value) == Type::BOOL {
            return value;
        }
        let zero = self.int(0);
        self.op(Op::Ne, &[value, zero], span)
    }

    /// Writes a number or a string, and then a newline.
    pub fn print_line(&mut self, value: ExprId, span: Span) -> ExprId {
        let newline = self.int(b'\n'.into());
        let steps = [self.op(Op::Print, &[value], span), self.op(Op::PrintByte, &[newline], span)];
        self.block(&steps)
    }

    /// A tuple. If a field never gives a value, neither does the tuple.
    pub fn tuple(&mut self, fields: &[ExprId]) -> ExprId {
        let types: Box<[Type]> = fields.iter().map(|&field| self.type_of(field)).collect();
        let ty = if types.contains(&Type::NEVER) { Type::NEVER } else { self.tuple_type(types) };
        let fields = self.list(fields);
        self.expr(ExprKind::Tuple(fields), ty, Span::NONE)
    }

    /// One field of a tuple, counted from 0.
    pub fn field(&mut self, tuple: ExprId, index: usize) -> ExprId {
        let ty = self.program.types.fields(self.type_of(tuple)).get(index).copied().unwrap_or(Type::NEVER);
        self.expr(ExprKind::Field(tuple, index as u32), ty, Span::NONE)
    }

    /// A sequence, which gives the value of its last expression.
    pub fn block(&mut self, exprs: &[ExprId]) -> ExprId {
        let ty = exprs.last().map_or(Type::UNIT, |&last| self.type_of(last));
        let exprs = self.list(exprs);
        self.expr(ExprKind::Block(exprs), ty, Span::NONE)
    }

    /// `if … else if … else …`, with any number of arms.
    pub fn if_chain(&mut self, arms: &[Arm], otherwise: ExprId, span: Span) -> ExprId {
        let ty = self.common_type(arms.iter().map(|arm| arm.body).chain([otherwise]));
        let arms = self.program.arms.push(arms.iter().copied());
        self.expr(ExprKind::If(arms, otherwise), ty, span)
    }

    /// `if … else …`.
    pub fn if_else(&mut self, test: ExprId, body: ExprId, otherwise: ExprId, span: Span) -> ExprId {
        self.if_chain(&[Arm { test, body }], otherwise, span)
    }

    /// `if …` with no `else`: the body gives `()`.
    pub fn if_then(&mut self, test: ExprId, body: ExprId, span: Span) -> ExprId {
        let otherwise = self.unit();
        self.if_else(test, body, otherwise, span)
    }

    /// Repeats the body until it [breaks](Self::break_).
    pub fn loop_(&mut self, body: ExprId, span: Span) -> ExprId {
        self.expr(ExprKind::Loop(body), Type::UNIT, span)
    }

    /// Repeats a body that has no `break` for this loop. It never gives a value, so it may stand for any type.
    pub fn endless_loop(&mut self, body: ExprId, span: Span) -> ExprId {
        self.expr(ExprKind::Loop(body), Type::NEVER, span)
    }

    /// Repeats the body while the test holds.
    pub fn while_(&mut self, test: ExprId, body: ExprId, span: Span) -> ExprId {
        let (done, leave) = (self.op(Op::Not, &[test], span), self.break_());
        let exit = self.if_then(done, leave, span);
        let pass = self.block(&[exit, body]);
        self.loop_(pass, span)
    }

    /// Leaves the innermost loop.
    pub fn break_(&mut self) -> ExprId {
        self.expr(ExprKind::Break, Type::NEVER, Span::NONE)
    }

    /// Starts the next pass of the innermost loop.
    pub fn continue_(&mut self) -> ExprId {
        self.expr(ExprKind::Continue, Type::NEVER, Span::NONE)
    }

    /// Leaves the function with a result.
    pub fn return_(&mut self, value: ExprId, span: Span) -> ExprId {
        self.expr(ExprKind::Return(value), Type::NEVER, span)
    }

    /// Calls a function or a function value.
    pub fn call(&mut self, callee: impl Into<Callee>, args: &[ExprId], span: Span) -> ExprId {
        let callee = callee.into();
        let ty = match callee {
            Callee::Function(function) => self.program.functions[function].result,
            Callee::Value(value) => match *self.program.types.form(self.type_of(value)) {
                Form::Function { result, .. } => result,
                _ => Type::NEVER,
            },
        };
        let args = self.list(args);
        self.expr(ExprKind::Call(callee, args), ty, span)
    }

    /// Leaves the function with the result of a call that takes no stack.
    pub fn tail_call(&mut self, callee: impl Into<Callee>, args: &[ExprId], span: Span) -> ExprId {
        let args = self.list(args);
        self.expr(ExprKind::TailCall(callee.into(), args), Type::NEVER, span)
    }

    /// A function value: `function`, with its first parameters bound to `captures`.
    pub fn closure(&mut self, function: FunctionId, captures: &[ExprId], span: Span) -> ExprId {
        let Function { params, result, .. } = &self.program.functions[function];
        let params = params.iter().skip(captures.len()).map(|&param| self.program.locals[param].ty).collect();
        let ty = self.program.types.of(Form::Function { params, result: *result });
        let captures = self.list(captures);
        self.expr(ExprKind::Closure(function, captures), ty, span)
    }

    /// Ends the run with a run-time error whose message is this string.
    pub fn fail(&mut self, message: ExprId, span: Span) -> ExprId {
        self.expr(ExprKind::Fail(message), Type::NEVER, span)
    }

    /// The type of the first expression that gives a value.
    fn common_type(&self, exprs: impl Iterator<Item = ExprId>) -> Type {
        exprs.map(|expr| self.type_of(expr)).find(|&ty| ty != Type::NEVER).unwrap_or(Type::NEVER)
    }

    fn expr(&mut self, kind: ExprKind, ty: Type, span: Span) -> ExprId {
        self.program.exprs.push(Expr { kind, ty, span })
    }

    fn construct(&mut self, op: Op, operands: &[ExprId], ty: Type, span: Span) -> ExprId {
        let operands = self.list(operands);
        self.expr(ExprKind::Op(op, operands), ty, span)
    }

    fn list(&mut self, exprs: &[ExprId]) -> List<ExprId> {
        self.program.lists.push(exprs.iter().copied())
    }
}

/// Folds operands from the left without making a tree as deep as the chain is long.
///
/// Every few links, the value so far moves into a temporary.
#[derive(Debug)]
pub struct Chain {
    statements: Vec<ExprId>,
    value: ExprId,
    links: usize,
}

impl Chain {
    const LINKS_BETWEEN_TEMPORARIES: usize = 16;

    /// A chain that starts with `first`.
    pub fn new(first: ExprId) -> Chain {
        Chain { statements: Vec::new(), value: first, links: 0 }
    }

    /// The value so far, which the next link must use once and evaluate first.
    pub fn value(&self) -> ExprId {
        self.value
    }

    /// Makes `link`, an expression over [`value`](Self::value), the value so far.
    pub fn push(&mut self, builder: &mut Builder, link: ExprId) {
        self.value = link;
        self.links += 1;
        if self.links.is_multiple_of(Self::LINKS_BETWEEN_TEMPORARIES) {
            let temporary = builder.local("", builder.type_of(link));
            self.statements.push(builder.bind(temporary, link));
            self.value = builder.get(temporary);
        }
    }

    /// The whole chain, with a last link that may be a tail call.
    pub fn finish_with(self, builder: &mut Builder, link: ExprId) -> ExprId {
        Chain { value: link, ..self }.finish(builder)
    }

    /// The whole chain as one expression.
    pub fn finish(mut self, builder: &mut Builder) -> ExprId {
        if self.statements.is_empty() {
            return self.value;
        }
        self.statements.push(self.value);
        builder.block(&self.statements)
    }
}
