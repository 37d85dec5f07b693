//! dsl to core.
//!
//! A `return` that stands last is simply the function's value, or a tail call. Only a function with a result that a
//! later statement may or may not replace gets a variable for it.

use quintet_core::{self as core, Builder, LocalId, Op, Program, Type};
use quintet_source::{Arena, List, closest, stack};

use super::ast::{Ast, Block, Expr, ExprId, ExprKind, Fate, Function, FunctionId, Operator, Statement, StatementKind};
use super::check::Resolution;
use super::host::Imports;
use crate::{Entry, WrongEntry};

pub fn lower(ast: &Ast, resolution: &Resolution, entry: Entry) -> Result<Program, WrongEntry> {
    let entry = choose_entry(ast, resolution, entry)?;
    let mut builder = Builder::with_capacity(2 * ast.exprs.len());
    let declare = |function: &Function| {
        let parameters = parameters(&mut builder, ast, function);
        builder.function(&ast.symbols[function.name.symbol], &parameters, Type::INT, function.name.span)
    };
    let functions = ast.functions.items().iter().map(declare).collect();
    let imports = Imports::default();
    let mut lowering =
        Lowering { ast, resolution, builder, functions, imports, parameters: Box::default(), result: None };
    ast.functions.ids().for_each(|function| lowering.function(function));
    let start = entry.map(|entry| lowering.start(entry));
    Ok(lowering.builder.finish(start))
}

/// The function that was asked for; or else `main`; or else the only one.
fn choose_entry(ast: &Ast, resolution: &Resolution, entry: Entry) -> Result<Option<FunctionId>, WrongEntry> {
    const MOST_LISTED: usize = 100;
    let named = |name| resolution.functions[ast.symbols.get(name)?];
    let chosen = match entry {
        Entry::Named(name) => named(name),
        Entry::Default | Entry::Optional => {
            named("main").or(ast.functions.ids().next().filter(|_| ast.functions.len() == 1))
        }
    };
    if chosen.is_some() || entry == Entry::Optional {
        return Ok(chosen);
    }

    let names = ast.functions.items().iter().map(|function| &ast.symbols[function.name.symbol]);
    let mut list = names.clone().take(MOST_LISTED).collect::<Vec<_>>().join(", ");
    if ast.functions.len() > MOST_LISTED {
        list += &format!(" and {} more", ast.functions.len() - MOST_LISTED);
    }
    Err(WrongEntry(match entry {
        _ if ast.functions.is_empty() => "this program has no function to run".to_owned(),
        Entry::Named(name) => {
            let hint = closest(name, names).map_or(String::new(), |meant| format!(" (did you mean `{meant}`?)"));
            format!("there is no function `{name}`{hint}; the functions are: {list}")
        }
        _ => format!("there is no `main`, so name a function with `--entry`: {list}"),
    }))
}

fn parameters(builder: &mut Builder, ast: &Ast, function: &Function) -> Vec<LocalId> {
    ast.parameters[function.parameters].iter().map(|name| builder.local(&ast.symbols[name.symbol], Type::INT)).collect()
}

struct Lowering<'a> {
    ast: &'a Ast<'a>,
    resolution: &'a Resolution,
    builder: Builder,
    functions: Arena<FunctionId, core::FunctionId>,
    imports: Imports,
    /// Those of the current function.
    parameters: Box<[LocalId]>,
    /// The current function's result so far, from the first statement that needs to keep one.
    result: Option<LocalId>,
}

impl Lowering<'_> {
    fn function(&mut self, id: FunctionId) {
        let (function, lowered) = (&self.ast.functions[id], self.functions[id]);
        self.parameters = self.builder.program().functions[lowered].params.clone();
        let mut body = self.block(function.body, Fate::Final);
        if let Some(result) = self.result.take() {
            let zero = self.builder.int(0);
            let declaration = self.builder.bind(result, zero);
            body = self.builder.block(&[declaration, body]);
        }
        self.builder.define(lowered, body);
        self.builder.export(lowered);
        if function.is_memo {
            self.builder.memoise(lowered);
        }
    }

    /// What a run calls: it passes its arguments to the entry and prints the result.
    fn start(&mut self, entry: FunctionId) -> core::FunctionId {
        let (function, builder) = (&self.ast.functions[entry], &mut self.builder);
        let parameters = parameters(builder, self.ast, function);
        let start = builder.function("start", &parameters, Type::UNIT, function.name.span);
        let arguments: Vec<_> = parameters.iter().map(|&parameter| builder.get(parameter)).collect();
        let result = builder.call(self.functions[entry], &arguments, function.name.span);
        let body = builder.print_line(result, function.name.span);
        builder.define(start, body);
        start
    }

    /// A final block gives the function's result, and any other `()`.
    fn block(&mut self, block: Block, fate: Fate) -> core::ExprId {
        let mut steps: Vec<_> =
            self.ast.fates(block, fate).map(|(statement, fate)| self.statement(statement, fate)).collect();
        match (fate, steps.last()) {
            (Fate::Final, None) => steps.push(match self.result {
                Some(result) => self.builder.get(result),
                None => self.builder.int(0),
            }),
            (Fate::Overridden(_), Some(&last)) if self.builder.type_of(last) != Type::UNIT => {
                steps.push(self.builder.unit())
            }
            _ => {}
        }
        if let [only] = steps[..] { only } else { self.builder.block(&steps) }
    }

    fn statement(&mut self, statement: &Statement, fate: Fate) -> core::ExprId {
        let lowered = match (statement.kind, fate) {
            (StatementKind::If { test, then, otherwise }, _) => stack::grow(|| {
                let (test, then, otherwise) = (self.test(test), self.block(then, fate), self.block(otherwise, fate));
                self.builder.if_else(test, then, otherwise, statement.span)
            }),
            (StatementKind::Return(value), Fate::Final) => match self.ast.exprs[value] {
                Expr { kind: ExprKind::Call(name, arguments), span }
                    if let Some(callee) = self.resolution.functions[name.symbol] =>
                {
                    let arguments = self.arguments(arguments);
                    self.builder.tail_call(self.functions[callee], &arguments, span)
                }
                _ => self.integer(value),
            },
            (StatementKind::Return(value), Fate::Pending) => {
                let value = self.integer(value);
                let result = *self.result.get_or_insert_with(|| self.builder.local("result", Type::INT));
                self.builder.set(result, value)
            }
            (StatementKind::Return(value), Fate::Overridden(_)) => self.integer(value),
            (StatementKind::Error(_), _) => unreachable!("a program with errors is not lowered"),
        };
        self.builder.attribute(lowered, statement.span)
    }

    fn test(&mut self, id: ExprId) -> core::ExprId {
        let value = self.expr(id);
        self.builder.as_bool(value, self.ast.exprs[id].span)
    }

    fn integer(&mut self, id: ExprId) -> core::ExprId {
        let value = self.expr(id);
        self.builder.as_int(value, self.ast.exprs[id].span)
    }

    /// A comparison gives a `bool`, and all else an `int`.
    fn expr(&mut self, id: ExprId) -> core::ExprId {
        let Expr { kind, span } = self.ast.exprs[id];
        match kind {
            ExprKind::Integer(value) => self.builder.int(value),
            ExprKind::Name(_) => {
                let place = self.resolution.parameters[id].expect("every name is resolved");
                self.builder.get(self.parameters[place as usize])
            }
            ExprKind::Call(name, arguments) => {
                let arguments = self.arguments(arguments);
                match self.resolution.functions[name.symbol] {
                    Some(callee) => self.builder.call(self.functions[callee], &arguments, span),
                    None => {
                        let signature = &self.resolution.supplied[&name.symbol];
                        self.imports.call(&mut self.builder, signature, arguments, span)
                    }
                }
            }
            ExprKind::Binary(left, operator, sign, right) => {
                let op = match operator {
                    Operator::Add => Op::Add,
                    Operator::Subtract => Op::Sub,
                    Operator::Less => Op::Lt,
                };
                let operands = [self.integer(left), self.integer(right)];
                self.builder.op(op, &operands, sign)
            }
            ExprKind::Error => unreachable!("a program with errors is not lowered"),
        }
    }

    fn arguments(&mut self, arguments: List<ExprId>) -> Vec<core::ExprId> {
        stack::grow(|| self.ast.arguments[arguments].iter().map(|&argument| self.integer(argument)).collect())
    }
}
