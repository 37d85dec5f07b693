//! Turns a checked file into core: each definition becomes a function of all its parameters.

mod application;
mod arity;
mod block;
mod host;
mod operators;

use quintet_core::{self as core, Builder, Callee, FunctionId, LocalId, Op, Program};
use quintet_source::{Arena, Span, stack};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ast::{Ast, Definition, DefinitionId, ExprId, ExprKind, VariableId};
use super::check::{Builtin, Checked, Meaning, SuppliedId};
use super::types::Type;

/// Lowers a file that has no errors.
pub fn lower(text: &str, ast: &Ast, checked: &Checked) -> Program {
    let Lowered { builder, functions, .. } = lower_definitions(text, ast, checked);
    builder.finish(checked.main.map(|main| functions[main]))
}

/// An unfinished program, with what each of its functions is for.
pub struct Lowered {
    pub builder: Builder,
    pub functions: Arena<DefinitionId, FunctionId>,
    pub helpers: FxHashMap<Helper, FunctionId>,
}

/// Lowers a file that has no errors, and leaves its entry open.
pub fn lower_definitions(text: &str, ast: &Ast, checked: &Checked) -> Lowered {
    let mut lowering = Lowering {
        text,
        ast,
        checked,
        core: Builder::with_capacity(2 * ast.exprs.len()),
        arities: arity::solve(ast, checked),
        representations: Arena::filled(checked.types.ids().len(), None),
        functions: Arena::with_capacity(ast.definitions.len()),
        locals: Arena::filled(ast.variables.len(), None),
        helpers: FxHashMap::default(),
        imports: Arena::filled(checked.supplied.len(), None),
    };
    for (id, definition) in ast.definitions.iter() {
        lowering.declare(id, definition);
    }
    for (id, definition) in ast.definitions.iter() {
        let body = lowering.expr(definition.body, Position::Tail);
        lowering.core.define(lowering.functions[id], body);
    }
    Lowered { builder: lowering.core, functions: lowering.functions, helpers: lowering.helpers }
}

struct Lowering<'a> {
    text: &'a str,
    ast: &'a Ast,
    checked: &'a Checked,
    core: Builder,
    arities: Arena<Type, usize>,
    representations: Arena<Type, Option<core::Type>>,
    functions: Arena<DefinitionId, FunctionId>,
    locals: Arena<VariableId, Option<LocalId>>,
    helpers: FxHashMap<Helper, FunctionId>,
    imports: Arena<SuppliedId, Option<FunctionId>>,
}

/// Whether an expression's value is its function's result.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Tail,
    Inner,
}

/// A function that the source does not define. Each is made once, when it is first needed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Helper {
    /// A built-in, as a value.
    Builtin(Builtin),
    /// A function of the host's, as the value that is made here.
    Supplied(Span),
    /// Calls a value of this type, so that a closure can hold that value and its first arguments.
    Apply(core::Type),
    /// Makes a value of this type from a function with this many arguments given, which needs more than the type's
    /// arity: takes that arity's worth, and gives a closure that waits for the others.
    Curry(FunctionId, usize, Type),
    /// The same, where those given are too many to copy each time, and come as one list of pairs.
    Gather(FunctionId, usize, Type),
    /// Compares two tuples of this type.
    Equal(core::Type),
    /// Stands in for a value of this function type, and is never called.
    Unset(core::Type),
}

type Values = SmallVec<[core::ExprId; 8]>;

impl Lowering<'_> {
    fn declare(&mut self, id: DefinitionId, definition: &Definition) {
        let (ast, checked) = (self.ast, self.checked);
        let mut params = SmallVec::<[LocalId; 8]>::new();
        let mut all_integers = true;
        for param in &ast.params[definition.params] {
            let ty = self.representation(checked.variable_types[param.variable]);
            all_integers &= ty == core::Type::INT;
            params.push(self.variable(param.variable, ty));
        }
        let result = self.representation(checked.signatures[id].result);
        let span = definition.name.span;
        let name = &self.text[span.range()];
        let function = self.core.function(name, &params, result, span);
        let passes = checked.exports_all && name != "_" && self.core.program().signature(function).is_some();
        if passes || all_integers && result == core::Type::INT {
            self.core.export(function);
        }
        self.functions.push(function);
    }

    fn variable(&mut self, variable: VariableId, ty: core::Type) -> LocalId {
        let local = self.core.local(&self.text[self.ast.variables[variable].span.range()], ty);
        self.locals[variable] = Some(local);
        local
    }

    /// The core type that holds the values of a type.
    fn representation(&mut self, ty: Type) -> core::Type {
        let types = &self.checked.types;
        let ty = types.canonical(ty);
        if let Some(known) = self.representations[ty] {
            return known;
        }
        let representation = stack::grow(|| match ty {
            Type::INT => core::Type::INT,
            Type::BOOL => core::Type::BOOL,
            _ if types.applied(ty).is_some() => {
                let arity = self.arities[ty];
                let params: Vec<_> = types.params(ty).take(arity).map(|param| self.representation(param)).collect();
                let result = self.representation(types.after(ty, arity));
                self.core.function_type(params, result)
            }
            _ => {
                let fields: Vec<_> = types.fields(ty).iter().map(|&field| self.representation(field)).collect();
                self.core.tuple_type(fields)
            }
        });
        self.representations[ty] = Some(representation);
        representation
    }

    fn expr(&mut self, id: ExprId, position: Position) -> core::ExprId {
        let ast = self.ast;
        let lowered = match ast.exprs[id].kind {
            ExprKind::Integer(value) => self.core.int(value),
            ExprKind::Boolean(value) => self.core.bool(value),
            ExprKind::Unit => self.core.unit(),
            ExprKind::Name(_) => self.application(id, &[], ast.exprs[id].span, position),
            ExprKind::Parens(inner) => stack::grow(|| self.expr(inner, position)),
            ExprKind::Tuple(fields) => stack::grow(|| {
                let fields = self.values(&ast.lists[fields]);
                self.core.tuple(&fields)
            }),
            ExprKind::Apply { head, args } => {
                stack::grow(|| self.application(head, &ast.lists[args], ast.exprs[id].span, position))
            }
            ExprKind::Chain { first, links, grouping } => {
                stack::grow(|| self.chain(first, &ast.links[links], grouping, position))
            }
            ExprKind::Block { steps, last } => stack::grow(|| self.block(&ast.steps[steps], last, position)),
            ExprKind::Error(_) => unreachable!("a program with errors is not lowered"),
        };
        self.core.attribute(lowered, ast.exprs[id].span)
    }

    fn value(&mut self, id: ExprId) -> core::ExprId {
        if let Some(Meaning::Variable(variable)) = self.checked.meanings[id] {
            return self.core.get(self.locals[variable].expect("a variable is bound before it is used"));
        }
        self.expr(id, Position::Inner)
    }

    fn values(&mut self, exprs: &[ExprId]) -> Values {
        exprs.iter().map(|&expr| self.value(expr)).collect()
    }

    fn call(
        &mut self,
        callee: impl Into<Callee>,
        args: &[core::ExprId],
        span: Span,
        position: Position,
    ) -> core::ExprId {
        match position {
            Position::Tail => self.core.tail_call(callee, args, span),
            Position::Inner => self.core.call(callee, args, span),
        }
    }

    fn builtin(&mut self, builtin: Builtin, args: &[core::ExprId], span: Span) -> core::ExprId {
        match builtin {
            Builtin::Read => self.core.op(Op::ReadInt, args, span),
            Builtin::PrintInt => self.core.print_line(args[0], span),
            Builtin::PrintBool => {
                let (yes, no) = (self.core.string("true\n"), self.core.string("false\n"));
                let line = self.core.if_else(args[0], yes, no, span);
                self.core.op(Op::Print, &[line], span)
            }
        }
    }

    /// Adds a statement that puts a value in a temporary, unless it is in a local already.
    fn local_for(&mut self, value: core::ExprId, statements: &mut Values) -> LocalId {
        let core::Expr { kind, ty, .. } = self.core.program().exprs[value];
        if let core::ExprKind::Local(local) = kind {
            return local;
        }
        let temporary = self.core.local("", ty);
        statements.push(self.core.bind(temporary, value));
        temporary
    }

    /// Adds statements that evaluate `values` in order, and leaves in their place expressions that only fetch the
    /// results, which can therefore be used in any order.
    fn settle(&mut self, values: &mut [core::ExprId], statements: &mut Values) {
        for value in values {
            let kind = self.core.program().exprs[*value].kind;
            if !matches!(kind, core::ExprKind::Int(_) | core::ExprKind::Bool(_) | core::ExprKind::Local(_)) {
                let local = self.local_for(*value, statements);
                *value = self.core.get(local);
            }
        }
    }

    /// Runs `statements`, then gives `last`.
    fn sequence(&mut self, mut statements: Values, last: core::ExprId) -> core::ExprId {
        if statements.is_empty() {
            return last;
        }
        statements.push(last);
        self.core.block(&statements)
    }

    /// Makes a helper. `body` gets its parameters.
    fn generate(
        &mut self,
        helper: Helper,
        (name, params, result): (&str, &[core::Type], core::Type),
        body: impl FnOnce(&mut Self, &[LocalId]) -> core::ExprId,
    ) -> FunctionId {
        let params: Vec<LocalId> = params.iter().map(|&ty| self.core.local("", ty)).collect();
        let function = self.core.function(name, &params, result, Span::NONE);
        self.helpers.insert(helper, function);
        let body = stack::grow(|| body(self, &params));
        self.core.define(function, body);
        function
    }

    fn get_all(&mut self, locals: &[LocalId]) -> Values {
        locals.iter().map(|&local| self.core.get(local)).collect()
    }

    /// What the values of a core type take and give, if they are functions.
    fn signature(&self, ty: core::Type) -> Option<(Vec<core::Type>, core::Type)> {
        match &self.core.program().types[ty] {
            core::TypeKind::Function { params, result } => Some((params.to_vec(), *result)),
            _ => None,
        }
    }
}
