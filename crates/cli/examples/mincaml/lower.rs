//! From a checked tree to core. Tuples, arrays and floats are core's own, so nothing is boxed or tagged.

use std::collections::HashMap;

use quintet::core::{self, Arm, Builder, Callee, Chain, FunctionId, GlobalId, LocalId, Member, Op, Program, Type};
use quintet::source::{Arena, Span, stack};

use super::ast::{Ast, ExprId, ExprKind, Operator, Pattern, Step, VariableId};
use super::builtins::BUILTINS;
use super::check::{Facts, Meaning};
use super::closures::{self, Needs};
use super::lexer::Kind;
use super::types::{Shape, TypeId};

pub fn lower(ast: &Ast, facts: &Facts) -> Program {
    let (core, needs) = (Builder::new(), &closures::analyse(facts));
    let (types, functions, globals, locals) = Default::default();
    let mut lowerer = Lowerer { ast, facts, needs, core, types, functions, globals, locals, word_reader: None };
    let main = lowerer.core.function("main", &[], Type::UNIT, Span::NONE);
    let body = lowerer.value(ast.program);
    lowerer.core.define(main, body);
    lowerer.core.finish(Some(main))
}

struct Lowerer<'a> {
    ast: &'a Ast<'a>,
    facts: &'a Facts,
    needs: &'a Arena<VariableId, Needs>,
    core: Builder,
    types: HashMap<TypeId, Type>,
    functions: HashMap<VariableId, FunctionId>,
    globals: HashMap<VariableId, GlobalId>,
    /// Those of the function that is being lowered.
    locals: HashMap<VariableId, LocalId>,
    word_reader: Option<FunctionId>,
}

/// Expressions.
impl Lowerer<'_> {
    fn value(&mut self, expr: ExprId) -> core::ExprId {
        self.expr(expr, false)
    }

    fn values(&mut self, exprs: &[ExprId]) -> Vec<core::ExprId> {
        exprs.iter().map(|&expr| self.value(expr)).collect()
    }

    /// `is_tail` says that the value is the function's result, so a call here need not come back.
    fn expr(&mut self, expr: ExprId, is_tail: bool) -> core::ExprId {
        let lowered = stack::grow(|| self.expr_here(expr, is_tail));
        self.core.attribute(lowered, self.ast.span(expr))
    }

    fn expr_here(&mut self, expr: ExprId, is_tail: bool) -> core::ExprId {
        let span = self.ast.span(expr);
        match &self.ast.exprs[expr].kind {
            ExprKind::Error => unreachable!("a program with errors is not lowered"),
            ExprKind::Unit => self.core.unit(),
            &ExprKind::Bool(value) => self.core.bool(value),
            &ExprKind::Int(value) => self.core.int(value),
            &ExprKind::Float(value) => self.core.float(value),
            ExprKind::Name(_) => self.name(expr),
            &ExprKind::Brackets(inner) => self.expr(inner, is_tail),
            ExprKind::Tuple(fields) => {
                let fields = self.values(fields);
                self.core.tuple(&fields)
            }
            &ExprKind::Negate(sign, operand) => self.op(Op::Neg, &[operand], sign.span),
            ExprKind::Chain(first, links) => {
                let mut chain = Chain::new(self.value(*first));
                for &(operator, right) in links {
                    let operands = [chain.value(), self.value(right)];
                    let link = self.binary(operator, operands);
                    chain.push(&mut self.core, link);
                }
                chain.finish(&mut self.core)
            }
            ExprKind::Call(callee, args) => self.call(*callee, args, is_tail),
            &ExprKind::Get(item) => self.op(Op::Get, &[item.array, item.index], item.dot),
            &ExprKind::Set(item, value) => self.op(Op::Set, &[item.array, item.index, value], item.dot),
            ExprKind::If(arms, otherwise) => {
                let arm = |&(test, branch)| Arm { test: self.value(test), body: self.expr(branch, is_tail) };
                let arms: Vec<Arm> = arms.iter().map(arm).collect();
                let otherwise = self.expr(*otherwise, is_tail);
                self.core.if_chain(&arms, otherwise, span)
            }
            ExprKind::Block(steps, last, _) => {
                let mut block = Vec::new();
                steps.iter().for_each(|step| self.step(step, &mut block));
                block.push(self.expr(*last, is_tail));
                self.core.block(&block)
            }
        }
    }

    fn op(&mut self, op: Op, operands: &[ExprId], span: Span) -> core::ExprId {
        let operands = self.values(operands);
        self.core.op(op, &operands, span)
    }

    fn binary(&mut self, operator: Operator, operands: [core::ExprId; 2]) -> core::ExprId {
        let op = match operator.kind {
            Kind::Plus | Kind::PlusDot => Op::Add,
            Kind::Minus | Kind::MinusDot => Op::Sub,
            Kind::Star | Kind::StarDot => Op::Mul,
            Kind::Slash | Kind::SlashDot => Op::Div,
            Kind::Mod => Op::Rem,
            Kind::Equal => Op::Eq,
            Kind::NotEqual => Op::Ne,
            Kind::Less => Op::Lt,
            Kind::LessEqual => Op::Le,
            Kind::Greater => Op::Gt,
            Kind::GreaterEqual => Op::Ge,
            other => unreachable!("{other:?} is no operator"),
        };
        // Core gives `bool`s no order, so they are compared as 0 and 1. Numbers stay as they are.
        let operands = operands.map(|operand| self.core.as_int(operand, operator.span));
        self.core.op(op, &operands, operator.span)
    }

    /// A name as a value. Only here does a function become a closure.
    fn name(&mut self, expr: ExprId) -> core::ExprId {
        let span = self.ast.span(expr);
        match self.facts.meanings[expr].expect("every name has been found") {
            Meaning::Variable(variable, _) => match self.known_function(variable) {
                Some((function, captures)) => self.core.closure(function, &captures, span),
                None => self.read(variable),
            },
            Meaning::Builtin(index, ty) => {
                let parts = &self.facts.types.get(ty).parts;
                let params: Vec<LocalId> = parts[..parts.len() - 1].iter().map(|&ty| self.local("", ty)).collect();
                let args: Vec<core::ExprId> = params.iter().map(|&param| self.core.get(param)).collect();
                let body = BUILTINS[index].call(&mut self.core, &mut self.word_reader, &args, span);
                let function = self.core.function(BUILTINS[index].name, &params, self.core.type_of(body), span);
                self.core.define(function, body);
                self.core.closure(function, &[], span)
            }
        }
    }

    fn call(&mut self, callee: ExprId, args: &[ExprId], is_tail: bool) -> core::ExprId {
        let span = self.ast.span(callee);
        let (callee, mut values) = match self.facts.meanings[callee] {
            Some(Meaning::Builtin(index, _)) => {
                let args = self.values(args);
                return BUILTINS[index].call(&mut self.core, &mut self.word_reader, &args, span);
            }
            Some(Meaning::Variable(variable, _)) if let Some((function, captures)) = self.known_function(variable) => {
                (Callee::Function(function), captures)
            }
            _ => (Callee::Value(self.value(callee)), Vec::new()),
        };
        values.extend(self.values(args));
        if is_tail { self.core.tail_call(callee, &values, span) } else { self.core.call(callee, &values, span) }
    }

    /// The function that a `let rec` gave this name, with the values that go before its own arguments.
    fn known_function(&mut self, name: VariableId) -> Option<(FunctionId, Vec<core::ExprId>)> {
        let function = *self.functions.get(&name)?;
        Some((function, self.needs[name].passed(name).into_iter().map(|variable| self.read(variable)).collect()))
    }

    fn read(&mut self, variable: VariableId) -> core::ExprId {
        match self.locals.get(&variable) {
            Some(&local) => self.core.get(local),
            None => self.core.get_global(self.globals[&variable], Span::NONE),
        }
    }
}

/// Steps, each of which adds its statements to a block.
impl Lowerer<'_> {
    fn step(&mut self, step: &Step, block: &mut Vec<core::ExprId>) {
        match *step {
            Step::Do(value) => block.push(self.value(value)),
            Step::Let(Pattern::Variable(variable), value, _) => {
                let value = self.value(value);
                self.bind(variable, value, block);
            }
            Step::Let(Pattern::Tuple(ref parts), value, _) => {
                let tuple = self.value(value);
                self.unpack(parts, tuple, block);
            }
            Step::Let(Pattern::Function(name, ref params), body, _) => self.function(name, params, body, block),
        }
    }

    fn bind(&mut self, variable: VariableId, value: core::ExprId, block: &mut Vec<core::ExprId>) {
        let (name, ty) = (self.ast.name(variable), self.core.type_of(value));
        let local = self.core.local(name, ty);
        self.locals.insert(variable, local);
        block.push(self.core.bind(local, value));
        if self.needs[variable].is_global {
            let (global, value) = (self.core.global(name, ty), self.core.get(local));
            self.globals.insert(variable, global);
            block.push(self.core.set_global(global, value, self.ast.variables[variable].span));
        }
    }

    fn unpack(&mut self, parts: &[VariableId], tuple: core::ExprId, block: &mut Vec<core::ExprId>) {
        let temporary = self.core.local("", self.core.type_of(tuple));
        block.push(self.core.bind(temporary, tuple));
        for (index, &part) in parts.iter().enumerate() {
            let tuple = self.core.get(temporary);
            let field = self.core.field(tuple, index);
            self.bind(part, field, block);
        }
    }

    fn function(&mut self, name: VariableId, params: &[VariableId], body: ExprId, block: &mut Vec<core::ExprId>) {
        let (text, span) = (self.ast.name(name), self.ast.variables[name].span);
        let needs = &self.needs[name];
        let captures: Vec<VariableId> = needs.captures.iter().copied().collect();
        if needs.has_record() {
            let values: Vec<core::ExprId> = captures.iter().map(|&variable| self.read(variable)).collect();
            let (tuple, ty) = (self.core.tuple(&values), self.core.struct_type(&format!("{text}_record"), span));
            self.core.define_members(ty, [Member::field("captures", self.core.type_of(tuple), span)]);
            let record = self.core.new_struct(ty, &[(0, tuple)], span);
            self.bind(name, record, block);
        }

        let mut locals = Vec::new();
        for variable in needs.passed(name) {
            let ty = self.core.program().locals[self.locals[&variable]].ty;
            locals.push((variable, self.core.local(self.ast.name(variable), ty)));
        }
        for &param in params {
            locals.push((param, self.local(self.ast.name(param), self.facts.variables[param].ty)));
        }
        let result = self.ty(self.facts.types.get(self.facts.variables[name].ty).parts[params.len()]);
        let all_params: Vec<LocalId> = locals.iter().map(|&(_, local)| local).collect();
        let function = self.core.function(text, &all_params, result, span);
        self.functions.insert(name, function);

        let outer = std::mem::replace(&mut self.locals, locals.into_iter().collect());
        let mut steps = Vec::new();
        if needs.has_record() {
            let record = self.read(name);
            let tuple = self.core.get_field(record, 0, span);
            self.unpack(&captures, tuple, &mut steps);
        }
        steps.push(self.expr(body, true));
        let body = self.core.block(&steps);
        self.core.define(function, body);
        self.locals = outer;
    }
}

/// Types.
impl Lowerer<'_> {
    fn local(&mut self, name: &str, ty: TypeId) -> LocalId {
        let ty = self.ty(ty);
        self.core.local(name, ty)
    }

    /// Each type is converted once, since types share their parts.
    fn ty(&mut self, ty: TypeId) -> Type {
        let root = self.facts.types.root(ty);
        if let Some(&known) = self.types.get(&root) {
            return known;
        }
        let node = self.facts.types.get(root);
        let mut parts: Vec<Type> = stack::grow(|| node.parts.iter().map(|&part| self.ty(part)).collect());
        let converted = match node.shape {
            Shape::Unknown | Shape::Int => Type::INT,
            Shape::Unit => Type::UNIT,
            Shape::Bool => Type::BOOL,
            Shape::Float => Type::FLOAT,
            Shape::Array => self.core.array_type(parts[0]),
            Shape::Tuple => self.core.tuple_type(parts),
            Shape::Function => {
                let result = parts.pop().expect("a function has a result");
                self.core.function_type(parts, result)
            }
        };
        self.types.insert(root, converted);
        converted
    }
}
