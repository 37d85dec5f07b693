//! Lowers core to SSA: only the functions that are called, each when it is first named.
//!
//! ```text
//! let a = 6;                      a.0 = 6
//! if c { a = a * 7; }     =>      if c goto b1 else b2(a.0)
//! print(a);                   b1: a.1 = a.0 * 7; goto b2(a.1)
//!                             b2(a.2): print_integer(a.2)
//! ```
//!
//! Known as SSA construction. It optimises nothing, so that each pass can be seen to do its own part, and every
//! instruction has the place in the source that it came from.
//!
//! The program and the runtime are two [`Unit`]s that lower into one module.

mod body;
mod closures;
mod control;
mod crowding;
mod cycles;
mod data;
mod dispatch;
mod exports;
mod globals;
mod imports;
mod layout;
mod loops;
mod operations;
mod variables;

use quintet_core as core;
use quintet_source::Arena;
use rustc_hash::FxHashMap;

use self::cycles::Cycles;
use self::layout::Layouts;
use crate::ir::{Function, FunctionId, ImportId, Module, Name, Origin, Phase, StringId};
use crate::{Environment, Options};

/// The program as a module, which holds its exports only if a host is to call them.
pub fn lower(program: &core::Program, options: &Options) -> Module {
    let mut module = Module { phase: Phase::Safe, usage: program.usage().into(), ..Module::default() };
    module.add_string("");
    let mut unit = Unit::new(program, Origin::Program, options);
    unit.imports = imports::declare(program, &mut module);
    module.entry = program.entry.map(|entry| unit.function(&mut module, entry));
    if let Environment::Hosted { exports: true, .. } = options.environment {
        for (id, _) in program.functions.iter().filter(|(_, source)| source.exported) {
            let export = exports::export(&mut unit, &mut module, id);
            module.exports.push(export);
        }
    }
    unit.lower_pending(&mut module);
    module
}

/// A core program, and what its parts have become in the module.
pub struct Unit<'a> {
    program: &'a core::Program,
    origin: Origin,
    options: &'a Options<'a>,
    layouts: Layouts,
    has_zero: Arena<core::Type, bool>,
    /// Found at the first assignment of an object to a field or an item.
    cycles: Option<Cycles>,
    functions: Arena<core::FunctionId, Option<FunctionId>>,
    pending: Vec<(core::FunctionId, FunctionId)>,
    /// The code of the closures that bind so many of a function's parameters.
    closure_code: FxHashMap<(core::FunctionId, usize), FunctionId>,
    globals: FxHashMap<core::GlobalId, globals::Lowered>,
    imports: FxHashMap<core::FunctionId, ImportId>,
    strings: FxHashMap<&'a [u8], StringId>,
    names: FxHashMap<&'a str, Name>,
    /// Where each local's words start among the variables of the function being lowered.
    slots: Arena<core::LocalId, u32>,
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a core::Program, origin: Origin, options: &'a Options<'a>) -> Unit<'a> {
        Unit {
            program,
            origin,
            options,
            layouts: Layouts::new(&program.types),
            has_zero: program.types.which_have_a_zero(),
            cycles: None,
            functions: Arena::filled(program.functions.len(), None),
            pending: Vec::new(),
            closure_code: FxHashMap::default(),
            globals: FxHashMap::default(),
            imports: FxHashMap::default(),
            strings: FxHashMap::from_iter([(&b""[..], StringId::empty())]),
            names: FxHashMap::default(),
            slots: Arena::filled(program.locals.len(), 0),
        }
    }

    /// A function's place in the module. It is empty until [`lower_pending`](Self::lower_pending).
    pub fn function(&mut self, module: &mut Module, source: core::FunctionId) -> FunctionId {
        *self.functions[source].get_or_insert_with(|| {
            let id = module.functions.push(Function::default());
            self.pending.push((source, id));
            id
        })
    }

    /// Lowers the functions that have been named, and those that they name.
    pub fn lower_pending(&mut self, module: &mut Module) {
        while let Some((source, id)) = self.pending.pop() {
            module.functions[id] = body::lower(self, module, source);
        }
    }

    fn string(&mut self, module: &mut Module, bytes: &'a [u8]) -> StringId {
        *self.strings.entry(bytes).or_insert_with(|| module.add_string(bytes))
    }

    fn name(&mut self, module: &mut Module, local: core::LocalId) -> Option<Name> {
        let name = &*self.program.locals[local].name;
        (!name.is_empty()).then(|| *self.names.entry(name).or_insert_with(|| module.names.push(name.into())))
    }
}
