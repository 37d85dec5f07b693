//! Copies a program, so that its values can be written down when it ends.
//!
//! Core cannot look into a closure, nor tell that two tuples are the same one. So here a function value carries a
//! second closure that writes it. It and every large tuple also carry a *label*: an array of one integer, which says
//! whether the value has been written already.
//!
//! ```text
//! closure add(n)    =>    (closure add(n), closure write_add(n), new_array(1))
//! f(x)              =>    f.0(x)
//! (big, big)        =>    (big, big, new_array(1))
//! ```

use quintet_core::{Arm, Builder, Callee, Expr, ExprId, ExprKind, FunctionId, Op, Program, Type, TypeKind};
use quintet_source::{Arena, Span, stack};
use rustc_hash::FxHashMap;

/// A tuple of up to this many parts, nested ones included, gets no label. It is written again wherever it occurs, which
/// costs less than an allocation each time that it is made.
const LARGEST_UNLABELLED: usize = 256;

/// The copy. Its functions have the ids of the original's.
pub struct Traced {
    pub builder: Builder,
    /// What the values of each type with a label are.
    pub labelled: FxHashMap<Type, Labelled>,
    /// For each function that is made into closures with so many captures, a function of those captures that is to
    /// write such a closure. It has no body yet.
    pub closure_writers: Vec<(FunctionId, FunctionId)>,
}

#[derive(Clone, Copy)]
pub enum Labelled {
    Function,
    Tuple,
}

/// If values of the type `kept` hold nothing that needs a label, nothing gets one, and the program loses no speed.
pub fn trace(old: &Program, kept: Type) -> Traced {
    let mut sizes = Arena::<Type, usize>::default();
    for (_, kind) in old.types.iter() {
        let own = if matches!(kind, TypeKind::Function { .. }) { usize::MAX } else { 1 };
        sizes.push(kind.parts().fold(own, |size, part| size.saturating_add(sizes[part])));
    }
    let needs_label = |ty| sizes[kept] > LARGEST_UNLABELLED && sizes[ty] > LARGEST_UNLABELLED;

    let new = Traced { builder: Builder::new(), labelled: FxHashMap::default(), closure_writers: Vec::new() };
    let mut copier = Copier { old, new, types: Arena::default(), writers: FxHashMap::default() };
    for (ty, kind) in old.types.iter() {
        let copy = copier.ty(ty, kind, needs_label(ty));
        copier.types.push(copy);
    }
    for local in old.locals.items() {
        copier.new.builder.local(&local.name, copier.types[local.ty]);
    }
    for function in old.functions.items() {
        copier.new.builder.function(&function.name, &function.params, copier.types[function.result], function.span);
    }
    for (id, function) in old.functions.iter() {
        let body = copier.expr(function.body.expect("lowering defines every function"));
        copier.new.builder.define(id, body);
    }
    copier.new
}

struct Copier<'a> {
    old: &'a Program,
    new: Traced,
    /// The copy of each type.
    types: Arena<Type, Type>,
    writers: FxHashMap<(FunctionId, usize), FunctionId>,
}

impl Copier<'_> {
    fn ty(&mut self, ty: Type, kind: &TypeKind, needs_label: bool) -> Type {
        let (builder, mut parts) =
            (&mut self.new.builder, kind.parts().map(|part| self.types[part]).collect::<Vec<_>>());
        let labelled = match kind {
            TypeKind::Tuple(_) if !needs_label => return builder.tuple_type(parts),
            TypeKind::Tuple(_) => Labelled::Tuple,
            TypeKind::Function { params, result } => {
                let code = builder.function_type(parts.drain(..params.len()), self.types[*result]);
                if !needs_label {
                    return code;
                }
                parts = vec![code, builder.function_type([], Type::UNIT)];
                Labelled::Function
            }
            _ => return ty,
        };
        let copy = builder.tuple_type(parts.into_iter().chain([Type::ARRAY]));
        self.new.labelled.insert(copy, labelled);
        copy
    }

    fn has_label(&self, old_type: Type) -> bool {
        self.new.labelled.contains_key(&self.types[old_type])
    }

    fn expr(&mut self, id: ExprId) -> ExprId {
        let Expr { kind, ty, span } = self.old.exprs[id];
        let mut parts = Vec::new();
        self.old.for_each_child(id, |part| parts.push(stack::grow(|| self.expr(part))));
        let has_label = self.has_label(ty);
        let builder = &mut self.new.builder;
        match kind {
            ExprKind::Int(value) => builder.int(value),
            ExprKind::Bool(value) => builder.bool(value),
            ExprKind::String(string) => builder.string(&self.old.strings[string]),
            ExprKind::Local(local) => builder.get(local),
            ExprKind::Let(local, _) => builder.bind(local, parts[0]),
            ExprKind::SetLocal(local, _) => builder.set(local, parts[0]),
            ExprKind::Op(op, _) => builder.op(op, &parts, span),
            ExprKind::Tuple(_) if has_label => with_label(builder, parts),
            ExprKind::Tuple(_) => builder.tuple(&parts),
            ExprKind::Field(_, index) => builder.field(parts[0], index as usize),
            ExprKind::Block(_) => builder.block(&parts),
            ExprKind::If(..) => {
                let arms: Vec<Arm> = parts.chunks_exact(2).map(|pair| Arm { test: pair[0], body: pair[1] }).collect();
                builder.if_chain(&arms, parts[parts.len() - 1], span)
            }
            ExprKind::Loop(_) => builder.loop_(parts[0], span),
            ExprKind::Break => builder.break_(),
            ExprKind::Return(_) => builder.return_(parts[0], span),
            ExprKind::Fail(_) => builder.fail(parts[0], span),
            ExprKind::Call(callee, _) => {
                let (callee, args) = self.callee(callee, &parts);
                self.new.builder.call(callee, args, span)
            }
            ExprKind::TailCall(callee, _) => {
                let (callee, args) = self.callee(callee, &parts);
                self.new.builder.tail_call(callee, args, span)
            }
            ExprKind::Closure(function, _) if has_label => self.closure(function, &parts, span),
            ExprKind::Closure(function, _) => builder.closure(function, &parts, span),
            ExprKind::Global(_) | ExprKind::SetGlobal(..) | ExprKind::Continue => {
                unreachable!("lama makes none of these")
            }
        }
    }

    /// Splits the copied parts of a call into what it calls, and its arguments.
    fn callee<'p>(&mut self, callee: Callee, parts: &'p [ExprId]) -> (Callee, &'p [ExprId]) {
        match callee {
            Callee::Function(_) => (callee, parts),
            Callee::Value(value) if self.has_label(self.old.exprs[value].ty) => {
                (self.new.builder.field(parts[0], 0).into(), &parts[1..])
            }
            Callee::Value(_) => (parts[0].into(), &parts[1..]),
        }
    }

    fn closure(&mut self, function: FunctionId, captures: &[ExprId], span: Span) -> ExprId {
        let Traced { builder, closure_writers, .. } = &mut self.new;
        let new_locals = |builder: &mut Builder| -> Vec<_> {
            captures.iter().map(|&capture| builder.local("", builder.type_of(capture))).collect()
        };
        let writer = *self.writers.entry((function, captures.len())).or_insert_with(|| {
            let params = new_locals(builder);
            let writer = builder.function("write", &params, Type::UNIT, Span::NONE);
            closure_writers.push((function, writer));
            writer
        });
        let locals = new_locals(builder);
        let mut steps: Vec<ExprId> =
            locals.iter().zip(captures).map(|(&local, &value)| builder.bind(local, value)).collect();
        let closures = [function, writer].map(|code| {
            let captures: Vec<ExprId> = locals.iter().map(|&local| builder.get(local)).collect();
            builder.closure(code, &captures, span)
        });
        steps.push(with_label(builder, closures.into()));
        builder.block(&steps)
    }
}

fn with_label(builder: &mut Builder, mut fields: Vec<ExprId>) -> ExprId {
    let length = builder.int(1);
    fields.push(builder.op(Op::NewArray, &[length], Span::NONE));
    builder.tuple(&fields)
}
