//! Turns a document's names into indices, and has the verifier check the module that comes of it.

use std::sync::Arc;

use quintet_source::{Diagnostic, Id, Position, Source, Span};
use rustc_hash::FxHashMap;

use super::document::{
    self, Binding, Document, ExitKind, Operand, Operation, Provenance, Site, Storage, Word, look_up,
};
use super::scope::Scope;
use super::spelling::{self, FLAGS, HERE};
use super::subjects::{self, Subject};
use super::{Places, Reading, codes, names};
use crate::analysis::Cfg;
use crate::edit::{Cursor, compact};
use crate::ir::{
    BlockId, Edge, Exit, Export, Function, FunctionId, Global, GlobalId, High, Import, ImportId, Inst, Module, Name,
    Op, Origin, Overlap, Phase, StringId, Switch, Type, Value, Values,
};
use crate::verify::{Fault, Place, verify_function, verify_roots};

/// The module, with every function verified and in order.
pub fn resolve(document: &Document, source: &Arc<Source>) -> Reading<(Module, Places)> {
    let mut resolver = Resolver {
        module: Module::default(),
        functions: Scope::new("function"),
        globals: Scope::new("global"),
        imports: Scope::new("import"),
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
    let places = Places::new(source.clone()).with_elsewhere(&module.places);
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

struct Resolver<'d> {
    module: Module,
    functions: Scope<'d, FunctionId>,
    globals: Scope<'d, GlobalId>,
    imports: Scope<'d, ImportId>,
    strings: FxHashMap<&'d [u8], StringId>,
    variables: FxHashMap<&'d str, Name>,
    positions: FxHashMap<u32, Position>,
}

impl<'d> Resolver<'d> {
    /// Adds the imports, the globals, and the functions without their blocks.
    fn declarations(&mut self, document: &'d Document) -> Reading<()> {
        // Addresses are written as the names of what lies there, so they come back as they were before `place`.
        self.module.phase = document.phase.map_or(Phase::Safe, |(phase, _)| phase.min(Phase::Expanded));
        self.module.interruptible = document.is_interruptible;
        self.string(b"");
        for &document::Import { ref name, ref params, result, is_pure } in &document.imports {
            let import = Import { name: Box::from(&*name.text), params: params.clone(), result, is_pure };
            self.imports.define(name, self.module.imports.push(import))?;
        }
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
            self.module.exports.push(Export::of_integers(&name.text, arity, function));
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
    fn site(&mut self, &Site { span, ref provenance }: &Site) -> Reading<Span> {
        match *provenance {
            Some(Provenance { file: Some(ref file), position: Position { line, column } }) => {
                if line.max(column) > quintet_core::Place::LAST {
                    return Err(document::syntax_error(span, "the line or the column of this place is out of range"));
                }
                self.module.places.insert(span, quintet_core::Place::new(file, line, column));
            }
            Some(Provenance { file: None, position }) => _ = self.positions.insert(span.start, position),
            None => {}
        }
        Ok(span)
    }

    /// The operation with its subjects filled in.
    fn op(&mut self, operation: &'d Operation, span: Span) -> Reading<Op> {
        let mut op = operation.op;
        for (index, blank) in subjects::of(op).into_iter().enumerate() {
            let Some(subject) = self.subject(blank, operation.subjects.get(index))? else {
                let message = format!("this `{}` has no valid {}", spelling::name(op), blank.key());
                return Err(document::syntax_error(span, message));
            };
            op = subjects::with(op, subject);
        }
        Ok(op)
    }

    /// What was given, if it can take the place of that blank.
    fn subject(&mut self, blank: Subject, given: Option<&'d Operand>) -> Reading<Option<Subject>> {
        Ok(match (blank, given) {
            (Subject::Function(_), Some(Operand::Name(name))) => Some(Subject::Function(self.functions.get(name)?)),
            (Subject::Global(_), Some(Operand::Name(name))) => Some(Subject::Global(self.globals.get(name)?)),
            (Subject::Import(_), Some(Operand::Name(name))) => {
                Some(Subject::Import(self.module.imported(self.imports.get(name)?)))
            }
            (Subject::Index(_), Some(&Operand::Integer(index))) => index.try_into().ok().map(Subject::Index),
            (Subject::Tag(_), Some(&Operand::Integer(tag))) => tag.try_into().ok().map(Subject::Tag),
            (Subject::Word(_), Some(&Operand::Integer(word))) => word.try_into().ok().map(Subject::Word),
            (Subject::Width(_), Some(&Operand::Integer(width))) => width.try_into().ok().map(Subject::Width),
            (Subject::Offset(_), Some(&Operand::Integer(offset))) => offset.try_into().ok().map(Subject::Offset),
            (Subject::Message(_), Some(Operand::String(text))) => Some(Subject::Message(self.string(text))),
            _ => None,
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
            self.function[id].span = self.resolver.site(&block.exit.site)?;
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
            let span = self.resolver.site(site)?;
            let op = subjects::with_count(self.resolver.op(operation, span)?, results.len() as u32);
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
        // A field or an item has the type of what is read from it, or else of what is written to it.
        let Inst { op, ref args, .. } = self.function[value];
        if let Some(word) = self.function.results_of(value).next().or(args.last().copied()) {
            self.function[value].op = subjects::with_type(op, self.function[word].ty);
        }
    }

    fn exit(&mut self, exit: &'d ExitKind, span: Span) -> Reading<Exit> {
        Ok(match exit {
            ExitKind::Jump(edge) => Exit::Jump(self.edge(edge, span)?),
            ExitKind::Branch(test, [yes, no]) => {
                Exit::Branch(self.operand(test, span)?, [self.edge(yes, span)?, self.edge(no, span)?])
            }
            ExitKind::Switch(value, table, edges) => {
                let value = self.operand(value, span)?;
                let edges = edges.iter().map(|edge| self.edge(edge, span)).collect::<Reading<_>>()?;
                Exit::Switch(value, Box::new(Switch { table: table.clone(), edges }))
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
            Operand::Float(bits) => Op::FloatConst(*bits),
            Operand::BareCase(tag) => High::BareCase(*tag).into(),
            Operand::String(bytes) => High::String(self.resolver.string(bytes)).into(),
            Operand::GlobalAddress(name) => High::GlobalAddress(self.resolver.globals.get(name)?).into(),
            Operand::FunctionAddress(name) => Op::FunctionAddress(self.resolver.functions.get(name)?),
            Operand::Marker(HERE) => Op::Site(i64::from(span.start) << 32 | i64::from(span.end)),
            Operand::Marker(op) => *op,
        };
        Ok(self.function.unplaced(op))
    }
}
