//! Lowers one function's expressions.
//!
//! The cursor's span is that of the expression being lowered. An expression with no span keeps that of the one around it.

use std::ops::Range;

use quintet_core::{self as core, Construct, ExprId, ExprKind, LocalId};
use quintet_source::{Id, List, Span, stack};

use super::crowding::InMemory;
use super::loops::{Around, Jump};
use super::variables::{Carried, Variables};
use super::{Unit, closures};
use crate::edit::{Cursor, compact};
use crate::ir::{Callee, Exit, Function, High, Module, Op, Origin, Routine, Type, Value, Values, bits_of};
use crate::runtime;

pub fn lower(unit: &mut Unit, module: &mut Module, source: core::FunctionId) -> Function {
    let import = unit.imports.get(&source).copied();
    let source = &unit.program.functions[source];
    let results = unit.layouts.words(source.result).to_vec();
    let span = if unit.origin == Origin::Program { source.span } else { Span::NONE };
    let mut function = Function::new(source.name.clone(), span, unit.origin, results);
    function.remembers = source.memo;
    if unit.origin == Origin::Runtime {
        function.cold = runtime::SLOW_PATHS.contains(&&*source.name);
        function.stays_whole = runtime::LONG_PATHS.contains(&&*source.name);
        function.is_detour = runtime::DETOURS.contains(&&*source.name);
    }
    let (variables, carried, around, elsewhere) = Default::default();
    let in_memory = source.body.map(|expr| InMemory::new(unit, expr, &mut function)).unwrap_or_default();
    let at = Cursor::at_entry(&mut function);
    let mut body = Body { unit, module, at, variables, in_memory, carried, around, elsewhere };
    for &local in &source.params {
        let types = body.unit.layouts.words(body.unit.program.locals[local].ty);
        let params: Values = types.iter().map(|&ty| body.at.function.add_param(body.at.block, ty, None)).collect();
        body.declare(local, &params);
    }
    if let Some(import) = import {
        let results = body.call_import(import, &Values::from(body.at.function.params()), span);
        body.at.exit(Exit::Return(results));
    } else if let Some(expr) = source.body {
        body.burn_fuel(span);
        body.result(expr);
    }
    compact(&mut function);
    function
}

/// A function being lowered. Methods give `None` where control does not come out, and the block has then been ended.
pub struct Body<'a, 'b> {
    pub unit: &'b mut Unit<'a>,
    pub module: &'b mut Module,
    pub at: Cursor<'b>,
    pub variables: Variables,
    pub in_memory: InMemory,
    pub carried: Carried,
    pub around: Around,
    /// Inside an `at`, the span that all code is given in place of its own.
    elsewhere: Option<Span>,
}

/// How to lower an arm of an `if` or a `match`, or the end of a block: [`Body::expr`] or [`Body::result`].
pub type Lower<B> = fn(&mut B, ExprId) -> Option<Values>;

impl<'b> Body<'_, 'b> {
    pub fn expr(&mut self, expr: ExprId) -> Option<Values> {
        self.within(expr, |body| {
            let words = body.expr_here(expr)?;
            if body.unit.program.exprs[expr].ty == core::Type::NEVER {
                body.at.exit(Exit::Unreachable);
                return None;
            }
            Some(words)
        })
    }

    /// An expression that gives the function's result. Each arm that picks a result returns it, so that every way out
    /// of the function has its own place in the source.
    fn result(&mut self, expr: ExprId) -> Option<Values> {
        let program = self.unit.program;
        let has_places_to_keep = self.unit.origin == Origin::Program && !self.at.function.results.is_empty();
        self.within(expr, |body| match program.exprs[expr].kind {
            ExprKind::Block(exprs) if has_places_to_keep => body.block(exprs, Self::result),
            ExprKind::If(arms, otherwise) if has_places_to_keep => {
                body.if_(&program.arms[arms], otherwise, Self::result)
            }
            ExprKind::Op(core::Op::Match | core::Op::At, _) if has_places_to_keep => body.construct(expr, Self::result),
            _ => {
                let results = body.expr(expr)?;
                body.at(body.last_place(expr)).exit(Exit::Return(results));
                None
            }
        })
    }

    /// Runs `lower` with the cursor at an expression's place.
    fn within(&mut self, expr: ExprId, lower: impl FnOnce(&mut Self) -> Option<Values>) -> Option<Values> {
        let around = self.at.span;
        self.at(self.unit.program.exprs[expr].span);
        let words = stack::grow(|| lower(self));
        self.at.span = around;
        words
    }

    /// An expression that is one word.
    pub fn word(&mut self, expr: ExprId) -> Option<Value> {
        Some(self.expr(expr)?[0])
    }

    /// The words of several expressions, in a row.
    pub fn exprs(&mut self, exprs: &[ExprId]) -> Option<Values> {
        let mut words = Values::new();
        for &expr in exprs {
            words.extend(self.expr(expr)?);
        }
        Some(words)
    }

    fn expr_here(&mut self, expr: ExprId) -> Option<Values> {
        let program = self.unit.program;
        let core::Expr { kind, ty, span } = program.exprs[expr];
        let word = match kind {
            ExprKind::Int(value) => self.at.constant(value),
            ExprKind::Bool(value) => self.at.constant(value.into()),
            ExprKind::String(string) => {
                let string = self.unit.string(self.module, &program.strings[string]);
                self.at.unplaced(High::String(string))
            }
            ExprKind::Local(local) if let Some(words) = self.in_memory.get(&mut self.at, local) => return Some(words),
            ExprKind::Local(local) => return Some(self.slots(local).map(|slot| self.variables.get(slot)).collect()),
            ExprKind::Global(global) => return Some(self.get_global(global, span)),
            ExprKind::Let(local, value) => {
                let words = self.assigned(local, value, span)?;
                self.declare(local, &words);
                return Some(Values::new());
            }
            ExprKind::SetLocal(local, value) => {
                let words = self.assigned(local, value, span)?;
                self.name(local, &words);
                if !self.in_memory.set(&mut self.at, local, &words) {
                    self.slots(local).zip(words).for_each(|(slot, word)| self.variables.assign(slot, word));
                }
                return Some(Values::new());
            }
            ExprKind::SetGlobal(global, value) => {
                let words = self.expr(value)?;
                self.set_global(global, &words);
                return Some(Values::new());
            }
            ExprKind::Op(op, _) if op.is_construct() => return self.construct(expr, Self::expr),
            ExprKind::Op(op, operands) => return self.operation(op, &program.lists[operands], span),
            ExprKind::Tuple(fields) => return self.exprs(&program.lists[fields]).map(|words| self.tuple(ty, words)),
            ExprKind::Field(tuple, index) => return self.tuple_field(tuple, index as usize),
            ExprKind::Block(exprs) => return self.block(exprs, Self::expr),
            ExprKind::If(arms, otherwise) => return self.if_(&program.arms[arms], otherwise, Self::expr),
            ExprKind::Loop(body) => return self.loop_(expr, body),
            ExprKind::Break => return self.jump(Jump::Break, None),
            ExprKind::Continue => return self.jump(Jump::Continue, None),
            ExprKind::Return(value) => {
                let results = self.expr(value)?;
                self.at.exit(Exit::Return(results));
                return None;
            }
            ExprKind::Call(core::Callee::Function(function), args)
            | ExprKind::TailCall(core::Callee::Function(function), args)
                if let Some(&import) = self.unit.imports.get(&function) =>
            {
                let args = self.exprs(&program.lists[args])?;
                let results = self.call_import(import, &args, span);
                if let ExprKind::Call(..) = kind {
                    return Some(results);
                }
                self.at.exit(Exit::Return(results));
                return None;
            }
            ExprKind::Call(callee, args) => return self.call(callee, args, ty),
            ExprKind::TailCall(callee, args) => return self.tail_call(callee, args),
            ExprKind::Closure(function, captures) => {
                let words = self.exprs(&program.lists[captures])?;
                let code = closures::code(self.unit, self.module, function, captures.len());
                self.object(High::Record(Some(code)), words)
            }
            ExprKind::Fail(message) => {
                let message = self.word(message)?;
                let place = self.at.span;
                self.blame(span).op(Routine::Fail, &[message]);
                self.at(place).exit(Exit::Unreachable);
                return None;
            }
        };
        Some(Values::from_slice(&[word]))
    }

    /// `lower_inner` is for the parts that give the construct's own value.
    fn construct(&mut self, expr: ExprId, lower_inner: Lower<Self>) -> Option<Values> {
        let program = self.unit.program;
        let word = match program.construct(expr).expect("the checker has read it") {
            Construct::Float(float) => self.at.unplaced(Op::FloatConst(bits_of(float))),
            Construct::New(fields) => self.exprs(fields).map(|words| self.object(High::Struct, words))?,
            Construct::GetField { object, field } => return self.get_field(object, field),
            Construct::SetField { object, field, value } => return self.set_field(object, field, value),
            Construct::Case { case, values } => {
                self.exprs(values).map(|words| self.case(program.exprs[expr].ty, case, words))?
            }
            Construct::Match { subject, arms } => return self.match_(subject, &arms, lower_inner),
            Construct::Labelled { label, body } => return self.labelled(expr, label, body),
            Construct::Break(label) => return self.jump(Jump::Break, Some(label)),
            Construct::Continue(label) => return self.jump(Jump::Continue, Some(label)),
            Construct::At { place, body } => {
                self.module.places.extend(program.place(place).map(|found| (place, found)));
                let outer = self.elsewhere.replace(place);
                let words = lower_inner(self, body);
                self.elsewhere = outer;
                return words;
            }
            other => unreachable!("core has a construct that lowering does not know: {other:?}"),
        };
        Some(Values::from_slice(&[word]))
    }

    /// The cursor, set to make instructions for this source. [`Span::NONE`] leaves it where it is.
    pub fn at(&mut self, span: Span) -> &mut Cursor<'b> {
        let span = self.elsewhere.unwrap_or(span);
        if self.unit.origin == Origin::Program && span != Span::NONE {
            self.at.span = span;
        }
        &mut self.at
    }

    /// The same for an instruction that can fail. An error names its place, so that must be exact even if it is none.
    pub fn blame(&mut self, span: Span) -> &mut Cursor<'b> {
        self.at.span = Span::NONE;
        self.at(span)
    }

    /// Counts one step, if the host has asked for that.
    pub fn burn_fuel(&mut self, span: Span) {
        if self.unit.options.fuel.is_some() && self.unit.origin == Origin::Program {
            let around = self.at.span;
            self.blame(span).op(Routine::Burn, &[]);
            self.at.span = around;
        }
    }

    /// The place of the last thing that an expression does, or [`Span::NONE`].
    pub fn last_place(&self, mut expr: ExprId) -> Span {
        let program = self.unit.program;
        let mut place = Span::NONE;
        loop {
            let core::Expr { kind, span, .. } = program.exprs[expr];
            if span != Span::NONE {
                place = span;
            }
            let ExprKind::Block(exprs) = kind else { return place };
            // A block may end in a `()` that only gives it its type.
            let mut steps = program.lists[exprs].iter().rev();
            let is_real =
                |&&step: &&ExprId| !matches!(program.exprs[step].kind, ExprKind::Tuple(fields) if fields.is_empty());
            let Some(&last) = steps.find(is_real) else { return place };
            expr = last;
        }
    }

    /// An instruction that gives an integer. Only the runtime's constants are folded: it relies on that to leave out
    /// what a target lacks.
    pub fn compute(&mut self, op: impl Into<Op>, args: &[Value]) -> Value {
        match self.unit.origin {
            Origin::Program => self.at.typed(op, args, Type::Int),
            Origin::Runtime => self.at.op(op, args),
        }
    }

    /// The words that an assignment gives a local. Where it computes nothing, as `x = 6` and `x = y` do, they are copies,
    /// so that the statement has an instruction and the variable a value of its own.
    fn assigned(&mut self, local: LocalId, value: ExprId, span: Span) -> Option<Values> {
        let older_values = self.at.function.values.len();
        let mut words = self.expr(value)?;
        if span == Span::NONE {
            self.at(self.unit.program.exprs[value].span);
        }
        let is_named = !self.unit.program.locals[local].name.is_empty();
        if self.unit.origin == Origin::Program && is_named && !self.in_memory.holds(local) {
            for word in &mut words {
                let inst = &self.at.function[*word];
                if word.index() < older_values || inst.op.is_unplaced() || inst.name.is_some() {
                    *word = self.at.typed(Op::Copy, &[*word], inst.ty);
                }
            }
        }
        Some(words)
    }

    pub fn slots(&self, local: LocalId) -> Range<usize> {
        let first = self.unit.slots[local] as usize;
        first..first + self.unit.layouts.words(self.unit.program.locals[local].ty).len()
    }

    pub fn declare(&mut self, local: LocalId, words: &[Value]) {
        self.name(local, words);
        if !self.in_memory.set(&mut self.at, local, words) {
            self.unit.slots[local] = self.variables.declare(words) as u32;
        }
    }

    pub fn name(&mut self, local: LocalId, words: &[Value]) {
        let name = self.unit.name(self.module, local);
        for &word in words {
            self.at.function[word].name = self.at.function[word].name.or(name);
        }
    }

    fn block(&mut self, exprs: List<ExprId>, lower_last: Lower<Self>) -> Option<Values> {
        let Some((&last, steps)) = self.unit.program.lists[exprs].split_last() else { return Some(Values::new()) };
        let scope = self.variables.mark();
        let reaches_last = steps.iter().all(|&step| self.expr(step).is_some());
        let words = if reaches_last { lower_last(self, last) } else { None };
        self.variables.leave_scope(scope);
        words
    }

    fn call(&mut self, callee: core::Callee, args: List<ExprId>, ty: core::Type) -> Option<Values> {
        if let core::Callee::Function(function) = callee
            && let core::Function { name, body: None, .. } = &self.unit.program.functions[function]
        {
            let args = self.exprs(&self.unit.program.lists[args])?;
            let word = runtime::primitive(name, &args, &mut self.at, self.module, self.unit.options);
            return Some(self.unit.layouts.words(ty).iter().map(|_| word).collect());
        }
        let (callee, args) = self.callee_and_args(callee, args)?;
        Some(self.at.call(callee, &args, self.unit.layouts.words(ty)))
    }

    fn tail_call(&mut self, callee: core::Callee, args: List<ExprId>) -> Option<Values> {
        let (callee, args) = self.callee_and_args(callee, args)?;
        self.at.exit(Exit::TailCall(callee, args));
        None
    }

    fn callee_and_args(&mut self, callee: core::Callee, args: List<ExprId>) -> Option<(Callee, Values)> {
        let (callee, mut words) = match callee {
            core::Callee::Function(function) => {
                (Callee::Direct(self.unit.function(self.module, function)), Values::new())
            }
            core::Callee::Value(closure) => (Callee::Closure, self.expr(closure)?),
        };
        words.extend(self.exprs(&self.unit.program.lists[args])?);
        Some((callee, words))
    }
}
