//! Turns a document's names into indices, and has the verifier check the module that comes of it.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use quintet_source::{Diagnostic, Id, Position, Source, Span};
use rustc_hash::FxHashMap;

use super::document::{self, Binding, Document, ExitKind, Operand, Operation, Site, Storage, Word, look_up};
use super::spelling::{self, FLAGS, HERE, Subject};
use super::{Places, Reading, codes, names};
use crate::analysis::Cfg;
use crate::edit::{Cursor, compact};
use crate::ir::{
    BlockId, Edge, Exit, Export, Function, FunctionId, Global, GlobalId, High, Module, Name, Op, Origin, Overlap,
    Phase, StringId, Type, Value, Values,
};
use crate::verify::{Fault, Place, verify_function, verify_roots};

/// The module, with every function verified and in order.
pub fn resolve(document: &Document, source: &Arc<Source>) -> Reading<(Module, Places)> {
    let mut resolver = Resolver {
        module: Module::default(),
        functions: Scope::new("function"),
        globals: Scope::new("global"),
        strings: FxHashMap::default(),
        variables: FxHashMap::default(),
        positions: FxHashMap::default(),
    };
    resolver.declarations(document)?;
    resolver.roots(document)?;
    for (id, written) in resolver.module.functions.ids().zip(&document.functions) {
        let function = resolver.module.functions[id].clone();
        let body = Body { resolver: &mut resolver, function, blocks: Scope::new("block"), values: Scope::new("value") };
        resolver.module.functions[id] = body.resolve(written)?;
    }

    let Resolver { mut module, positions, .. } = resolver;
    verify_roots(&module).map_err(|fault| diagnose(&module, fault))?;
    for id in module.functions.ids() {
        verify_function(&module, id).map_err(|fault| diagnose(&module, fault))?;
        compact(&mut module.functions[id]);
    }
    module.usage = document.usage.clone().unwrap_or_else(|| plain_usage(&module)).into();
    let places = Places::new(source.clone());
    match &document.source {
        Some(file) => Ok((module, places.carried_from(file, positions))),
        None => Ok((module, places)),
    }
}

fn diagnose(module: &Module, Fault { function, place, message }: Fault) -> Diagnostic {
    let function = &module.functions[function];
    let span = match place {
        Place::Heading => function.span,
        Place::Value(value) => function[value].span,
        Place::Exit(block) => function[block].span,
    };
    Diagnostic::new(codes::INVALID, if span == Span::NONE { function.span } else { span }, message)
}

fn plain_usage(module: &Module) -> String {
    match module.entry.map_or(0, |entry| module.functions[entry].params().len()) {
        0 => "this program takes no arguments".to_owned(),
        1 => "this program takes 1 integer".to_owned(),
        count => format!("this program takes {count} integers"),
    }
}

/// The names of one kind of thing.
struct Scope<'d, T> {
    what: &'static str,
    known: FxHashMap<&'d str, (T, Span)>,
}

impl<'d, T: Copy> Scope<'d, T> {
    fn new(what: &'static str) -> Self {
        Scope { what, known: FxHashMap::default() }
    }

    fn define(&mut self, name: &'d Word, meaning: T) -> Reading<()> {
        match self.known.entry(&name.text) {
            Entry::Vacant(entry) => _ = entry.insert((meaning, name.span)),
            Entry::Occupied(first) => {
                let message = format!("the {} `{}` is defined twice", self.what, name.text);
                return Err(Diagnostic::new(codes::NAME, name.span, message).also(first.get().1, "first here").into());
            }
        }
        Ok(())
    }

    fn get(&self, name: &Word) -> Reading<T> {
        self.known.get(&*name.text).map(|&(meaning, _)| meaning).ok_or_else(|| {
            let error = Diagnostic::new(codes::NAME, name.span, format!("there is no {} `{}`", self.what, name.text));
            error.did_you_mean(&name.text, self.known.keys().copied()).into()
        })
    }
}

struct Resolver<'d> {
    module: Module,
    functions: Scope<'d, FunctionId>,
    globals: Scope<'d, GlobalId>,
    strings: FxHashMap<&'d [u8], StringId>,
    variables: FxHashMap<&'d str, Name>,
    positions: FxHashMap<u32, Position>,
}

impl<'d> Resolver<'d> {
    /// Adds the globals, and the functions without their blocks.
    fn declarations(&mut self, document: &'d Document) -> Reading<()> {
        // Addresses are written as the names of what lies there, so they come back as they were before `place`.
        self.module.phase = document.phase.map_or(Phase::Safe, |(phase, _)| phase.min(Phase::Expanded));
        self.module.interruptible = document.is_interruptible;
        self.string(b"");
        for written in &document.globals {
            let name = Box::from(&*written.name.text);
            let global = match written.storage {
                Storage::Variable(ty) => Global { name, ty, size: 8, is_raw: false },
                Storage::Raw(bytes) => Global { name, ty: Type::Int, size: bytes as usize, is_raw: true },
            };
            self.globals.define(&written.name, self.module.globals.push(global))?;
        }
        for written in &document.functions {
            let Word { text, span } = &written.name;
            let mut function = Function::new(&**text, *span, Origin::Program, written.results.clone());
            function.locals = written.locals.clone();
            for flag in &written.flags {
                (look_up(flag, "flag", FLAGS.into_iter())?.set)(&mut function);
            }
            self.functions.define(&written.name, self.module.functions.push(function))?;
        }
        Ok(())
    }

    fn roots(&mut self, document: &'d Document) -> Reading<()> {
        self.module.entry = document.entry.as_ref().map(|entry| self.functions.get(entry)).transpose()?;
        let mut exports = Scope::new("export");
        for (name, function) in &document.exports {
            exports.define(name, ())?;
            let function = self.functions.get(function)?;
            let arity = document.functions[function.index()].blocks[0].params.len();
            self.module.exports.push(Export { name: Box::from(&*name.text), arity, function });
        }
        for (function, body) in &document.overlaps {
            let overlap = Overlap { function: self.functions.get(function)?, body: self.functions.get(body)? };
            self.module.overlaps.get_or_insert_default().push(overlap);
        }
        Ok(())
    }

    fn string(&mut self, bytes: &'d [u8]) -> StringId {
        *self.strings.entry(bytes).or_insert_with(|| self.module.add_string(bytes))
    }

    /// Keeps the place that an instruction carries, and gives its span.
    fn site(&mut self, site: Site) -> Span {
        self.positions.extend(site.origin.map(|position| (site.span.start, position)));
        site.span
    }

    /// The operation with its subject filled in.
    fn op(&mut self, operation: &'d Operation, span: Span) -> Reading<Op> {
        let Some(wanted) = spelling::subject(operation.op) else { return Ok(operation.op) };
        let subject = match (wanted, &operation.subject) {
            (Subject::Function(_), Some(Operand::Name(name))) => Some(Subject::Function(self.functions.get(name)?)),
            (Subject::Global(_), Some(Operand::Name(name))) => Some(Subject::Global(self.globals.get(name)?)),
            (Subject::Index(_), &Some(Operand::Integer(index))) => index.try_into().ok().map(Subject::Index),
            (Subject::Offset(_), &Some(Operand::Integer(offset))) => offset.try_into().ok().map(Subject::Offset),
            (Subject::Message(_), Some(Operand::String(text))) => Some(Subject::Message(self.string(text))),
            _ => None,
        };
        subject.map(|subject| spelling::with_subject(operation.op, subject)).ok_or_else(|| {
            let name = spelling::name(operation.op);
            document::syntax_error(span, format!("this `{name}` has no valid {}", wanted.key()))
        })
    }
}

/// One function while its blocks are filled.
struct Body<'r, 'd> {
    resolver: &'r mut Resolver<'d>,
    function: Function,
    blocks: Scope<'d, BlockId>,
    values: Scope<'d, Value>,
}

impl<'d> Body<'_, 'd> {
    /// Blocks may come in any order, so all definitions are made before any use is looked up.
    fn resolve(mut self, written: &'d document::Function) -> Reading<Function> {
        let mut instructions = Vec::new();
        for (index, block) in written.blocks.iter().enumerate() {
            let id = if index == 0 { self.function.entry() } else { self.function.add_block() };
            instructions.push(self.definitions(id, block)?);
        }
        for (id, block) in self.function.blocks.ids().zip(&written.blocks) {
            for (&value, instruction) in instructions[id.index()].iter().zip(&block.instructions) {
                self.function[value].args = self.operands(&instruction.operation.args, instruction.site.span)?;
            }
            self.function[id].span = self.resolver.site(block.exit.site);
            self.function[id].exit = self.exit(&block.exit.kind, block.exit.site.span)?;
        }
        // A copy has the type of its operand, which comes first in this order.
        for &id in Cfg::new(&self.function).order() {
            for (&value, instruction) in instructions[id.index()].iter().zip(&written.blocks[id.index()].instructions) {
                self.give_types(value, &instruction.results);
            }
        }
        Ok(self.function)
    }

    /// Makes a block's parameters and its instructions, as yet without operands. Gives the instructions.
    fn definitions(&mut self, id: BlockId, block: &'d document::Block) -> Reading<Vec<Value>> {
        if let Some(label) = &block.label {
            self.blocks.define(label, id)?;
        }
        self.function[id].cold = block.is_cold && id != self.function.entry();
        for binding in &block.params {
            let param = self.function.add_param(id, binding.ty.unwrap_or(Type::Int), None);
            self.bind(binding, param)?;
        }
        let mut instructions = Vec::with_capacity(block.instructions.len());
        for document::Instruction { results, operation, site } in &block.instructions {
            let span = self.resolver.site(*site);
            let op = spelling::with_count(self.resolver.op(operation, span)?, results.len() as u32);
            if op.result_count() != results.len() {
                let gives = ["no value", "one value", "two values"].get(op.result_count()).unwrap_or(&"more values");
                let message = format!("`{}` gives {gives}, but this names {}", spelling::name(op), results.len());
                return Err(Diagnostic::new(codes::INVALID, span, message).into());
            }
            instructions.push(self.function.values.next_id());
            let mut at = Cursor { function: &mut self.function, block: id, span };
            for (value, binding) in at.multiple(op, &[], &vec![Type::Int; results.len()]).into_iter().zip(results) {
                self.bind(binding, value)?;
            }
        }
        Ok(instructions)
    }

    fn bind(&mut self, binding: &'d Binding, value: Value) -> Reading<()> {
        let Resolver { module, variables, .. } = self.resolver;
        let variable = names::variable_of(&binding.name.text);
        self.function[value].name =
            variable.map(|name| *variables.entry(name).or_insert_with(|| module.names.push(name.into())));
        self.values.define(&binding.name, value)
    }

    fn give_types(&mut self, value: Value, bindings: &[Binding]) {
        for (index, (result, binding)) in self.function.results_of(value).zip(bindings).enumerate() {
            let implied = spelling::implied_type(&self.resolver.module, &self.function, &self.function[value], index);
            self.function[result].ty = binding.ty.unwrap_or(implied);
        }
    }

    fn exit(&mut self, exit: &'d ExitKind, span: Span) -> Reading<Exit> {
        Ok(match exit {
            ExitKind::Jump(edge) => Exit::Jump(self.edge(edge, span)?),
            ExitKind::Branch(test, [yes, no]) => {
                Exit::Branch(self.operand(test, span)?, [self.edge(yes, span)?, self.edge(no, span)?])
            }
            ExitKind::Return(values) => Exit::Return(self.operands(values, span)?),
            ExitKind::TailCall(call) => {
                let Op::Call(callee, _) = self.resolver.op(call, span)? else {
                    unreachable!("both readers give a call")
                };
                Exit::TailCall(callee, self.operands(&call.args, span)?)
            }
            ExitKind::Unreachable => Exit::Unreachable,
        })
    }

    fn edge(&mut self, edge: &'d document::Edge, span: Span) -> Reading<Edge> {
        Ok(Edge { to: self.blocks.get(&edge.label)?, args: self.operands(&edge.args, span)? })
    }

    fn operands(&mut self, operands: &'d [Operand], span: Span) -> Reading<Values> {
        operands.iter().map(|operand| self.operand(operand, span)).collect()
    }

    /// `span` is that of the instruction.
    fn operand(&mut self, operand: &'d Operand, span: Span) -> Reading<Value> {
        let op = match operand {
            Operand::Name(name) => return self.values.get(name),
            Operand::Integer(integer) => Op::Const(*integer),
            Operand::String(bytes) => High::String(self.resolver.string(bytes)).into(),
            Operand::GlobalAddress(name) => High::GlobalAddress(self.resolver.globals.get(name)?).into(),
            Operand::FunctionAddress(name) => Op::FunctionAddress(self.resolver.functions.get(name)?),
            Operand::Marker(HERE) => Op::Site(i64::from(span.start) << 32 | i64::from(span.end)),
            Operand::Marker(op) => *op,
        };
        Ok(self.function.unplaced(op))
    }
}
