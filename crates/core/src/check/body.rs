//! Checks the types and scopes within each function.

use quintet_source::{Arena, Span, stack};

use super::{Mistake, MistakeKind};
use crate::{Callee, Expr, ExprId, ExprKind, FunctionId, LocalId, Op, Program, Type, TypeKind};

pub fn check_all(program: &Program, mistakes: &mut Vec<Mistake>) {
    let mut locals = Arena::filled(program.locals.len(), Binding::default());
    for (id, function) in program.functions.iter() {
        let Some(body) = function.body else { continue };
        let (locals, span) = (&mut locals, function.span);
        let mut checker = Checker { program, mistakes, locals, function: id, span, loop_breaks: None };
        function.params.iter().for_each(|&param| checker.declare(param));
        checker.expect(body, function.result);
        function.params.iter().for_each(|&param| checker.locals[param].in_scope = false);
    }
}

#[derive(Clone, Copy, Default)]
struct Binding {
    owner: Option<FunctionId>,
    in_scope: bool,
}

struct Checker<'a> {
    program: &'a Program,
    mistakes: &'a mut Vec<Mistake>,
    locals: &'a mut Arena<LocalId, Binding>,
    function: FunctionId,
    /// The innermost span that has a place in the source.
    span: Span,
    /// Within a loop, whether a `break` has left it.
    loop_breaks: Option<bool>,
}

fn fits(found: Type, wanted: Type) -> bool {
    found == wanted || found == Type::NEVER
}

impl Checker<'_> {
    /// Checks an expression and gives its type.
    fn infer(&mut self, id: ExprId) -> Type {
        let expr = self.program.exprs[id];
        let (outer, known) = (self.span, self.mistakes.len());
        self.span = self.span_of(id);
        let claim_holds = stack::grow(|| self.verify(expr));
        if !claim_holds && self.mistakes.len() == known {
            let ty = self.program.types.describe(expr.ty);
            self.report(MistakeKind::Type, format!("this expression does not give `{ty}`, as it claims to"));
        }
        self.span = outer;
        expr.ty
    }

    fn expect(&mut self, expr: ExprId, wanted: Type) {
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
    fn verify(&mut self, Expr { kind, ty: claimed, .. }: Expr) -> bool {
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
                self.locals[local].in_scope = false;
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
            ExprKind::Op(op, operands) => return self.op(op, &program.lists[operands], claimed),
            ExprKind::Tuple(fields) => {
                let fields: Box<[Type]> = program.lists[fields].iter().map(|&field| self.infer(field)).collect();
                if !fields.contains(&Type::NEVER) {
                    return program.types[claimed] == TypeKind::Tuple(fields);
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
                let outer = self.loop_breaks.replace(false);
                self.infer(body);
                let breaks = std::mem::replace(&mut self.loop_breaks, outer) == Some(true);
                return claimed == Type::UNIT || (claimed == Type::NEVER && !breaks);
            }
            ExprKind::Break | ExprKind::Continue => {
                match &mut self.loop_breaks {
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
                return program.types[claimed] == TypeKind::Function { params: rest.into(), result };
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
        exprs.iter().filter_map(|&expr| declared(expr)).for_each(|local| self.locals[local].in_scope = false);
        ty
    }

    fn declare(&mut self, local: LocalId) {
        let binding = Binding { owner: Some(self.function), in_scope: true };
        let Binding { owner, in_scope } = std::mem::replace(&mut self.locals[local], binding);
        let name = &self.program.locals[local].name;
        if in_scope {
            self.report(MistakeKind::Name, format!("the local `{name}` is declared again within its own scope"));
        } else if owner.is_some_and(|owner| owner != self.function) {
            self.report(MistakeKind::Name, format!("the local `{name}` belongs to another function"));
        }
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
        if let TypeKind::Function { params, result } = &program.types[value] {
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
        operands.iter().for_each(|&operand| _ = self.infer(operand));
        let program = self.program;
        let found = || operands.iter().map(|&operand| program.exprs[operand].ty);
        let accepts = |params: &[Type]| {
            params.len() == operands.len() && found().enumerate().all(|(index, ty)| fits(ty, params[index]))
        };
        if !overloads(op).iter().any(|params| accepts(params)) {
            let list = |types: &mut dyn Iterator<Item = Type>| {
                format!("`({})`", types.map(|ty| program.types.describe(ty)).collect::<Vec<_>>().join(", "))
            };
            let wanted: Vec<String> = overloads(op).iter().map(|params| list(&mut params.iter().copied())).collect();
            let message = format!("`{}` takes {}, not {}", op.spelling(), wanted.join(" or "), list(&mut found()));
            self.report(MistakeKind::Type, message);
        }
        match op.fixed_result() {
            Some(result) => claimed == result,
            None if op == Op::ParseInt => program.types.fields(claimed) == [Type::BOOL, Type::INT],
            None => claimed == found().find(|&ty| ty != Type::NEVER).unwrap_or(Type::NEVER),
        }
    }

    fn span_of(&self, expr: ExprId) -> Span {
        Some(self.program.exprs[expr].span).filter(|&span| span != Span::NONE).unwrap_or(self.span)
    }

    fn report(&mut self, kind: MistakeKind, message: impl Into<String>) {
        self.mistakes.push(Mistake::new(kind, self.span, message));
    }
}

/// The lists of operands that an operation accepts.
fn overloads(op: Op) -> &'static [&'static [Type]] {
    use Op::*;
    const INT: Type = Type::INT;
    const BOOL: Type = Type::BOOL;
    const STRING: Type = Type::STRING;
    const ARRAY: Type = Type::ARRAY;
    match op {
        Add | Sub | Mul | Div | Rem | Shl | Shr | ShrUnsigned | Below => &[&[INT, INT]],
        And | Or | Xor => &[&[INT, INT], &[BOOL, BOOL]],
        Eq | Ne => &[&[INT, INT], &[BOOL, BOOL], &[STRING, STRING]],
        Lt | Le | Gt | Ge => &[&[INT, INT], &[STRING, STRING]],
        Neg | ToString | NewArray | PrintByte => &[&[INT]],
        Not | ToInt => &[&[BOOL]],
        ParseInt => &[&[STRING]],
        Concat => &[&[STRING, STRING]],
        Length => &[&[STRING], &[ARRAY]],
        Get => &[&[ARRAY, INT], &[STRING, INT]],
        Set => &[&[ARRAY, INT, INT]],
        Print => &[&[STRING], &[INT]],
        ReadLine | ReadInt | ReadByte => &[&[]],
    }
}
