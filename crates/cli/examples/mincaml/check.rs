//! Finds what each name means and infers every type, in one walk.
//!
//! With no polymorphism, inference is plain unification: a variable starts with an unknown type, and each use says more
//! about it. After an error an expression gets a new unknown type, which fits anywhere, so one mistake gets one message.

use quintet::lang::{DefinitionKind, checks};
use quintet::source::{Arena, Diagnostic, Diagnostics, Scopes, Span, Symbol, stack};

use super::ast::{Ast, ExprId, ExprKind, Item, Operator, Pattern, Step, VariableId};
use super::builtins::BUILTINS;
use super::mismatch::{self, Typed};
use super::types::{Shape, TypeId, Types};

/// All that the checker has learned.
pub struct Facts {
    pub types: Types,
    pub variables: Arena<VariableId, Variable>,
    /// For each expression that is a name, what it means.
    pub meanings: Arena<ExprId, Option<Meaning>>,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub ty: TypeId,
    pub kind: DefinitionKind,
    /// The function in whose body or parameters it is bound, if there is one.
    pub owner: Option<VariableId>,
    /// Its whole definition.
    pub extent: Span,
    /// Where its name can be used.
    pub visible: Span,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    /// With the innermost function around this use, if there is one.
    Variable(VariableId, Option<VariableId>),
    /// An index into [`BUILTINS`], with its type at this use.
    Builtin(usize, TypeId),
}

pub fn check(ast: &Ast, diagnostics: &mut Diagnostics) -> Facts {
    let mut types = Types::default();
    let (ty, nowhere) = (types.plain(Shape::Unknown, Span::NONE), Span::NONE);
    let unbound = Variable { ty, kind: DefinitionKind::Variable, owner: None, extent: nowhere, visible: nowhere };
    let variables = Arena::filled(ast.variables.len(), unbound);
    let facts = Facts { types, variables, meanings: Arena::filled(ast.exprs.len(), None) };
    let mut checker = Checker { ast, facts, scopes: Scopes::default(), function: None, compared: vec![], diagnostics };
    checker.statement(ast.program, "the whole program must be `unit`: to see an `int`, pass it to `print_int`");

    let Checker { mut facts, compared, .. } = checker;
    for (part, whole, place) in facts.types.cut_cycles() {
        diagnostics.error(|| mismatch::endless(&facts.types, part, whole, place));
    }
    for (operator, ty) in compared {
        if !matches!(facts.types.get(ty).shape, Shape::Unknown | Shape::Int | Shape::Float | Shape::Bool) {
            diagnostics.error(|| mismatch::not_comparable(&facts.types, operator, ty));
        }
    }
    facts
}

struct Checker<'a> {
    ast: &'a Ast<'a>,
    facts: Facts,
    scopes: Scopes<VariableId>,
    /// The function whose body is being checked.
    function: Option<VariableId>,
    /// The type that each comparison takes. It may be known only later, so it is judged at the end.
    compared: Vec<(Operator, TypeId)>,
    diagnostics: &'a mut Diagnostics,
}

/// Expressions.
impl Checker<'_> {
    fn infer(&mut self, expr: ExprId) -> Typed {
        stack::grow(|| self.infer_here(expr))
    }

    fn infer_here(&mut self, expr: ExprId) -> Typed {
        let span = self.ast.span(expr);
        let ty = match &self.ast.exprs[expr].kind {
            ExprKind::Error => self.plain(Shape::Unknown, span),
            ExprKind::Unit => self.plain(Shape::Unit, span),
            ExprKind::Bool(_) => self.plain(Shape::Bool, span),
            ExprKind::Int(_) => self.plain(Shape::Int, span),
            ExprKind::Float(_) => self.plain(Shape::Float, span),
            &ExprKind::Name(symbol) => self.name(expr, symbol),
            &ExprKind::Brackets(inner) => self.infer(inner).ty,
            ExprKind::Tuple(fields) => {
                let fields = fields.iter().map(|&field| self.infer(field).ty).collect();
                self.facts.types.add(Shape::Tuple, fields, span)
            }
            &ExprKind::Negate(sign, operand) => {
                let operand = self.infer(operand);
                self.arithmetic(sign, &[operand])
            }
            ExprKind::Chain(first, links) => {
                let first = self.infer(*first);
                links.iter().fold(first, |left, &(operator, right)| self.binary(left, operator, right)).ty
            }
            ExprKind::Call(callee, args) => self.call(*callee, args),
            &ExprKind::Get(item) => self.item(item),
            &ExprKind::Set(item, value) => {
                let item = self.item(item);
                self.expect(value, item);
                self.plain(Shape::Unit, span)
            }
            ExprKind::If(arms, otherwise) => {
                let result = self.plain(Shape::Unknown, span);
                for &(test, branch) in arms {
                    let boolean = self.plain(Shape::Bool, self.ast.span(test));
                    self.expect(test, boolean);
                    self.expect(branch, result);
                }
                self.expect(*otherwise, result);
                result
            }
            ExprKind::Block(steps, last, scope_end) => {
                self.scopes.enter();
                steps.iter().for_each(|step| self.step(step, *scope_end));
                // If the type is wrong, the last expression is to blame, and not the pages of steps before it.
                let result = self.infer(*last);
                self.scopes.leave();
                return result;
            }
        };
        Typed { ty: self.facts.types.find(ty), span }
    }

    fn name(&mut self, expr: ExprId, symbol: Symbol) -> TypeId {
        let (text, span) = (&self.ast.symbols[symbol], self.ast.span(expr));
        if let Some(variable) = self.scopes.get(symbol) {
            self.facts.meanings[expr] = Some(Meaning::Variable(variable, self.function));
            self.facts.variables[variable].ty
        } else if let Some(index) = BUILTINS.iter().position(|builtin| builtin.name == text) {
            let ty = BUILTINS[index].instantiate(&mut self.facts.types, span);
            self.facts.meanings[expr] = Some(Meaning::Builtin(index, ty));
            ty
        } else {
            self.diagnostics.error(|| mismatch::unknown(self.ast, symbol, span, self.scopes.visible()));
            self.plain(Shape::Unknown, span)
        }
    }

    fn binary(&mut self, left: Typed, operator: Operator, right: ExprId) -> Typed {
        let span = left.span.to(self.ast.span(right));
        if operator.precedence() == 1 {
            self.expect(right, left.ty);
            self.compared.push((operator, left.ty));
            return Typed { ty: self.plain(Shape::Bool, operator.span), span };
        }
        let right = self.infer(right);
        Typed { ty: self.arithmetic(operator, &[left, right]), span }
    }

    fn arithmetic(&mut self, operator: Operator, operands: &[Typed]) -> TypeId {
        let number = self.plain(if operator.takes_floats() { Shape::Float } else { Shape::Int }, operator.span);
        // What is known goes first, so that the wrong operator in `x + 0.5` does not make `x` an `int`.
        let mut in_order = operands.to_vec();
        in_order.sort_by_key(|operand| self.facts.types.get(operand.ty).shape == Shape::Unknown);
        for operand in in_order {
            if let Some(error) = self.compare(number, operand) {
                let error = mismatch::with_advice(error, self.ast, &self.facts.types, operator, operands);
                self.diagnostics.report(error);
                return self.plain(Shape::Unknown, operator.span);
            }
        }
        number
    }

    fn call(&mut self, callee: ExprId, args: &[ExprId]) -> TypeId {
        let function = self.infer(callee);
        let values: Vec<Typed> = args.iter().map(|&arg| self.infer(arg)).collect();
        let parts: Vec<TypeId> = (0..=args.len()).map(|_| self.plain(Shape::Unknown, function.span)).collect();
        let needed = self.facts.types.add(Shape::Function, parts.clone(), function.span);
        if self.facts.types.unify(function.ty, needed, function.span).is_err() {
            self.diagnostics.error(|| mismatch::wrong_call(self.ast, &self.facts.types, function, args));
        }
        for (&param, value) in parts.iter().zip(values) {
            let Some(error) = self.compare(param, value) else { continue };
            // A parameter's type that was fixed after the function's definition was fixed by another call.
            let is_reused = matches!(self.facts.meanings[callee], Some(Meaning::Variable(name, _))
                if self.facts.types.get(param).origin.start >= self.facts.variables[name].extent.end);
            let note = "there is no polymorphism: a function's first use fixes its type for all others";
            self.diagnostics.report(if is_reused { error.note(note) } else { error });
        }
        parts[args.len()]
    }

    fn item(&mut self, Item { array, dot, index }: Item) -> TypeId {
        let (item, integer) = (self.plain(Shape::Unknown, dot), self.plain(Shape::Int, self.ast.span(index)));
        let items = self.facts.types.add(Shape::Array, vec![item], self.ast.span(array).to(dot));
        self.expect(array, items);
        self.expect(index, integer);
        item
    }
}

/// Steps, and the names that they bind.
impl Checker<'_> {
    fn step(&mut self, step: &Step, scope_end: u32) {
        match *step {
            Step::Do(value) => self.statement(value, "only `unit` may stand before `;`: try `let _ = ... in`"),
            Step::Let(Pattern::Variable(variable), value, span) => {
                let ty = self.new_type(variable);
                self.expect(value, ty);
                self.bind(variable, ty, DefinitionKind::Variable, span, Span::new(span.end, scope_end));
            }
            Step::Let(Pattern::Tuple(ref parts), value, span) => {
                let types: Vec<TypeId> = parts.iter().map(|&part| self.new_type(part)).collect();
                let place = self.ast.variables[parts[0]].span.to(self.ast.variables[parts[parts.len() - 1]].span);
                let tuple = self.facts.types.add(Shape::Tuple, types.clone(), place);
                self.expect(value, tuple);
                for (&part, ty) in parts.iter().zip(types) {
                    let name = self.ast.variables[part];
                    if let Some(first) = self.scopes.get(name.symbol).filter(|&first| first >= parts[0]) {
                        let first = self.ast.variables[first].span;
                        self.diagnostics.error(|| checks::repeated("variable", self.ast.name(part), name.span, first));
                    }
                    self.bind(part, ty, DefinitionKind::Variable, span, Span::new(span.end, scope_end));
                }
            }
            Step::Let(Pattern::Function(function, ref params), body, span) => {
                let name = self.ast.variables[function].span;
                let mut parts: Vec<TypeId> = params.iter().map(|&param| self.new_type(param)).collect();
                parts.push(self.plain(Shape::Unknown, name));
                let ty = self.facts.types.add(Shape::Function, parts.clone(), name);
                self.bind(function, ty, DefinitionKind::Function, span, Span::new(name.end, scope_end));

                let outer = self.function.replace(function);
                self.scopes.enter();
                for (&param, &ty) in params.iter().zip(&parts) {
                    let name = self.ast.variables[param].span;
                    self.bind(param, ty, DefinitionKind::Parameter, name, Span::new(name.end, span.end));
                }
                self.expect(body, parts[params.len()]);
                self.scopes.leave();
                self.function = outer;
            }
        }
    }

    /// The type that a variable starts with.
    fn new_type(&mut self, variable: VariableId) -> TypeId {
        let shape = if self.ast.name(variable) == "()" { Shape::Unit } else { Shape::Unknown };
        self.plain(shape, self.ast.variables[variable].span)
    }

    fn bind(&mut self, variable: VariableId, ty: TypeId, kind: DefinitionKind, extent: Span, visible: Span) {
        self.facts.variables[variable] = Variable { ty, kind, owner: self.function, extent, visible };
        if self.ast.is_named(variable) {
            self.scopes.declare(self.ast.variables[variable].symbol, variable);
        }
    }
}

/// Unification, with its errors.
impl Checker<'_> {
    fn plain(&mut self, shape: Shape, origin: Span) -> TypeId {
        self.facts.types.plain(shape, origin)
    }

    fn expect(&mut self, expr: ExprId, expected: TypeId) {
        let found = self.infer(expr);
        self.compare(expected, found).into_iter().for_each(|error| self.diagnostics.report(error));
    }

    fn statement(&mut self, expr: ExprId, rule: &str) {
        let found = self.infer(expr);
        let unit = self.plain(Shape::Unit, found.span);
        self.compare(unit, found).into_iter().for_each(|error| self.diagnostics.report(error.note(rule)));
    }

    /// Unifies, and gives the error if that fails. Failures are undone, so once no more can be reported none is tried.
    fn compare(&mut self, expected: TypeId, found: Typed) -> Option<Diagnostic> {
        if self.diagnostics.is_full() {
            return None;
        }
        let clash = self.facts.types.unify(expected, found.ty, found.span).err()?;
        Some(mismatch::mismatch(self.ast, &self.facts.types, expected, found, clash))
    }
}
