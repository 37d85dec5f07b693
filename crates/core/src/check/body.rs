//! Checks the types and scopes within each function.

use quintet_source::{Arena, Span, stack};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Mistake, MistakeKind};
use crate::signatures::Gives;
use crate::{Callee, Expr, ExprId, ExprKind, Form, FunctionId, LocalId, Op, Program, StringId, Type, Version};

pub fn check_all(program: &Program, version: Version, mistakes: &mut Vec<Mistake>) {
    let mut locals = Arena::filled(program.locals.len(), Binding::default());
    for (id, function) in program.functions.iter() {
        let Some(body) = function.body else { continue };
        let (locals, span, (loops, labels)) = (&mut locals, function.span, Default::default());
        let mut checker = Checker { program, version, mistakes, locals, function: id, span, loops, labels };
        function.params.iter().for_each(|&param| checker.declare(param));
        checker.expect(body, function.result);
        function.params.iter().for_each(|&param| checker.leave_scope(param));
    }
}

#[derive(Clone, Copy, Default)]
struct Binding {
    owner: Option<FunctionId>,
    in_scope: bool,
}

pub struct Checker<'a> {
    pub program: &'a Program,
    version: Version,
    pub mistakes: &'a mut Vec<Mistake>,
    locals: &'a mut Arena<LocalId, Binding>,
    pub function: FunctionId,
    /// The innermost span that has a place in the source.
    pub span: Span,
    /// For each loop around this place, whether a `break` has left it.
    pub loops: Vec<bool>,
    /// The labels in scope.
    pub labels: FxHashMap<StringId, Target>,
}

/// What a label stands on.
#[derive(Clone, Copy)]
pub enum Target {
    /// The loop that has this many around it.
    Loop(usize),
    Block,
}

fn fits(found: Type, wanted: Type) -> bool {
    found == wanted || found == Type::NEVER
}

impl Checker<'_> {
    /// Checks an expression and gives its type.
    pub fn infer(&mut self, id: ExprId) -> Type {
        let expr = self.program.exprs[id];
        let (outer, known) = (self.span, self.mistakes.len());
        self.span = self.span_of(id);
        let claim_holds = stack::grow(|| self.verify(id, expr));
        if !claim_holds && self.mistakes.len() == known {
            let ty = self.program.types.describe(expr.ty);
            self.report(MistakeKind::Type, format!("this expression does not give `{ty}`, as it claims to"));
        }
        self.span = outer;
        expr.ty
    }

    pub fn expect(&mut self, expr: ExprId, wanted: Type) {
        let found = self.infer(expr);
        if fits(found, wanted) {
            return;
        }
        let mut culprit = expr;
        while let ExprKind::Block(list) = self.program.exprs[culprit].kind
            && let Some(&last) = self.program.lists[list].last()
        {
            culprit = last;
        }
        let [wanted, found] = [wanted, found].map(|ty| self.program.types.describe(ty));
        let message = format!("expected `{wanted}`, found `{found}`");
        self.mistakes.push(Mistake::new(MistakeKind::Type, self.span_of(culprit), message));
    }

    /// Checks an expression's parts, and says whether it has the type that it claims.
    fn verify(&mut self, id: ExprId, Expr { kind, ty: claimed, .. }: Expr) -> bool {
        let program = self.program;
        let result = program.functions[self.function].result;
        let ty = match kind {
            ExprKind::Int(_) => Type::INT,
            ExprKind::Bool(_) => Type::BOOL,
            ExprKind::String(_) => Type::STRING,
            ExprKind::Local(local) => self.local(local),
            ExprKind::Global(global) => program.globals[global].ty,
            ExprKind::Let(local, value) => {
                // Only a block keeps the local in scope.
                self.expect(value, program.locals[local].ty);
                self.declare(local);
                self.leave_scope(local);
                Type::UNIT
            }
            ExprKind::SetLocal(local, value) => {
                let ty = self.local(local);
                self.expect(value, ty);
                Type::UNIT
            }
            ExprKind::SetGlobal(global, value) => {
                self.expect(value, program.globals[global].ty);
                Type::UNIT
            }
            ExprKind::Op(op, _) if op.is_construct() => return self.construct(id, claimed),
            ExprKind::Op(op, operands) => return self.op(op, &program.lists[operands], claimed),
            ExprKind::Tuple(fields) => {
                let fields: Box<[Type]> = program.lists[fields].iter().map(|&field| self.infer(field)).collect();
                if !fields.contains(&Type::NEVER) {
                    return *program.types.form(claimed) == Form::Tuple(fields);
                }
                Type::NEVER
            }
            ExprKind::Field(tuple, index) => self.field(tuple, index),
            ExprKind::Block(exprs) => self.block(&program.lists[exprs]),
            ExprKind::If(arms, otherwise) => {
                for arm in &program.arms[arms] {
                    self.expect(arm.test, Type::BOOL);
                    self.expect(arm.body, claimed);
                }
                self.expect(otherwise, claimed);
                claimed
            }
            ExprKind::Loop(body) => {
                self.loops.push(false);
                self.infer(body);
                let breaks = self.loops.pop() == Some(true);
                return claimed == Type::UNIT || (claimed == Type::NEVER && !breaks);
            }
            ExprKind::Break | ExprKind::Continue => {
                match self.loops.last_mut() {
                    Some(breaks) => *breaks |= matches!(kind, ExprKind::Break),
                    None => self.report(MistakeKind::Jump, "`break` and `continue` must stand in a loop"),
                }
                Type::NEVER
            }
            ExprKind::Return(value) => {
                self.expect(value, result);
                Type::NEVER
            }
            ExprKind::Call(callee, args) => self.call(callee, &program.lists[args]).unwrap_or(Type::NEVER),
            ExprKind::TailCall(callee, args) => {
                if let Some(found) = self.call(callee, &program.lists[args]).filter(|&found| found != result) {
                    let [result, found] = [result, found].map(|ty| program.types.describe(ty));
                    let message = format!("a tail call must give `{result}` as its caller does, not `{found}`");
                    self.report(MistakeKind::Type, message);
                }
                Type::NEVER
            }
            ExprKind::Closure(function, captures) => {
                let params = self.params(function);
                let (bound, rest) = params.split_at(captures.len().min(params.len()));
                self.arguments(&program.lists[captures], bound);
                let result = program.functions[function].result;
                return *program.types.form(claimed) == Form::Function { params: rest.into(), result };
            }
            ExprKind::Fail(message) => {
                self.expect(message, Type::STRING);
                Type::NEVER
            }
        };
        ty == claimed
    }

    fn block(&mut self, exprs: &[ExprId]) -> Type {
        let program = self.program;
        let declared = |expr: ExprId| match program.exprs[expr].kind {
            ExprKind::Let(local, _) => Some(local),
            _ => None,
        };
        let mut ty = Type::UNIT;
        for &expr in exprs {
            ty = self.infer(expr);
            if let Some(local) = declared(expr) {
                self.locals[local].in_scope = true;
            }
        }
        exprs.iter().filter_map(|&expr| declared(expr)).for_each(|local| self.leave_scope(local));
        ty
    }

    pub fn declare(&mut self, local: LocalId) {
        let binding = Binding { owner: Some(self.function), in_scope: true };
        let Binding { owner, in_scope } = std::mem::replace(&mut self.locals[local], binding);
        let name = &self.program.locals[local].name;
        if in_scope {
            self.report(MistakeKind::Name, format!("the local `{name}` is declared again within its own scope"));
        } else if owner.is_some_and(|owner| owner != self.function) {
            self.report(MistakeKind::Name, format!("the local `{name}` belongs to another function"));
        }
    }

    pub fn leave_scope(&mut self, local: LocalId) {
        self.locals[local].in_scope = false;
    }

    fn local(&mut self, id: LocalId) -> Type {
        let local = &self.program.locals[id];
        if !self.locals[id].in_scope {
            self.report(MistakeKind::Name, format!("the local `{}` is not in scope here", local.name));
        }
        local.ty
    }

    fn field(&mut self, tuple: ExprId, index: u32) -> Type {
        let ty = self.infer(tuple);
        let field = self.program.types.fields(ty).get(index as usize).copied();
        if field.is_none() && ty != Type::NEVER {
            self.report(MistakeKind::Type, format!("`{}` has no field {index}", self.program.types.describe(ty)));
        }
        field.unwrap_or(Type::NEVER)
    }

    /// Gives the result's type, if there is a function to call.
    fn call(&mut self, callee: Callee, args: &[ExprId]) -> Option<Type> {
        let program = self.program;
        let value = match callee {
            Callee::Function(function) => {
                self.arguments(args, &self.params(function));
                return Some(program.functions[function].result);
            }
            Callee::Value(value) => self.infer(value),
        };
        if let Form::Function { params, result } = program.types.form(value) {
            self.arguments(args, params);
            return Some(*result);
        }
        if value != Type::NEVER {
            self.report(MistakeKind::Type, format!("expected a function, found `{}`", program.types.describe(value)));
        }
        args.iter().for_each(|&arg| _ = self.infer(arg));
        None
    }

    fn params(&self, function: FunctionId) -> Vec<Type> {
        self.program.functions[function].params.iter().map(|&param| self.program.locals[param].ty).collect()
    }

    fn arguments(&mut self, args: &[ExprId], params: &[Type]) {
        if args.len() != params.len() {
            let plural = if params.len() == 1 { "" } else { "s" };
            self.report(MistakeKind::Type, format!("expected {} argument{plural}, found {}", params.len(), args.len()));
        }
        args.iter().zip(params).for_each(|(&arg, &param)| self.expect(arg, param));
    }

    fn op(&mut self, op: Op, operands: &[ExprId], claimed: Type) -> bool {
        let found: SmallVec<[Type; 3]> = operands.iter().map(|&operand| self.infer(operand)).collect();
        let types = &self.program.types;
        if op.overload(types, &found).is_none_or(|overload| overload.since > self.version) {
            self.refuse_operands(op, &found);
        }
        match op.gives(types, found.into_iter()) {
            Gives::Just(ty) => claimed == ty,
            Gives::Pair(ty) => types.fields(claimed) == [Type::BOOL, ty],
            Gives::ArrayOf(item) => *types.form(claimed) == Form::Array(item),
        }
    }

    #[cold]
    fn refuse_operands(&mut self, op: Op, found: &[Type]) {
        let types = &self.program.types;
        let overloads = op.overloads().filter(|overload| match self.version {
            Version::One => overload.since == Version::One,
            Version::Two => !overload.is_for_integer_arrays(),
        });
        let wanted = overloads.map(|overload| overload.describe(types)).collect::<Vec<_>>().join(" or ");
        let found = found.iter().map(|&ty| types.describe(ty)).collect::<Vec<_>>().join(", ");
        self.report(MistakeKind::Type, format!("`{}` takes {wanted}, not `({found})`", op.spelling()));
    }

    pub fn span_of(&self, expr: ExprId) -> Span {
        Some(self.program.exprs[expr].span).filter(|&span| span != Span::NONE).unwrap_or(self.span)
    }

    pub fn report(&mut self, kind: MistakeKind, message: impl Into<String>) {
        self.mistakes.push(Mistake::new(kind, self.span, message));
    }
}
