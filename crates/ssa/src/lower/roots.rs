//! The functions through which a run starts: they fetch the arguments, call the program, and flush its output.

use quintet_core as core;
use quintet_source::Span;

use super::Unit;
use crate::Environment;
use crate::edit::Cursor;
use crate::ir::{Binary, Callee, Exit, Export, Function, High, Module, Origin, Routine, StringId, Type, Value, Values};

pub fn add(unit: &mut Unit, module: &mut Module) {
    let program = unit.program;
    if let Some(entry) = program.entry {
        let start = start(unit, module, entry);
        module.entry = Some(module.functions.push(start));
        module.entry_arity = program.functions[entry].params.len();
    }
    if let Environment::Hosted { exports, interruptible } = unit.options.environment {
        module.interruptible = interruptible;
        for (id, source) in program.functions.iter().filter(|(_, source)| exports && source.exported) {
            let (mut function, arguments) = root(format!("{}.export", source.name));
            let mut at = Cursor::at_entry(&mut function);
            let results = call(unit, module, &mut at, id, arguments);
            at.op(Routine::FlushIfNeeded, &[]);
            at.exit(Exit::Return(results));
            let function = module.functions.push(function);
            module.exports.push(Export { name: source.name.clone(), arity: source.params.len(), function });
        }
    }
}

fn start(unit: &mut Unit, module: &mut Module, entry: core::FunctionId) -> Function {
    let (mut function, mut arguments) = root("quintet.start".to_owned());
    let mut at = Cursor::at_entry(&mut function);
    if let Environment::Standalone { .. } = unit.options.environment {
        let count = unit.program.functions[entry].params.len();
        let usage = at.float(High::String(module.add_string(format!(": {}\n", unit.program.usage()))));
        if count == 0 {
            at.op(Routine::RefuseArguments, &[usage]);
        } else {
            arguments = at.address_of(module.add_words("arguments", count));
            let count = at.constant(count as i64);
            at.op(Routine::ReadArguments, &[count, usage, arguments]);
        }
    }
    let results = call(unit, module, &mut at, entry, arguments);
    at.op(Routine::Flush, &[]);
    if unit.options.audit {
        let empty = at.float(High::String(StringId::empty()));
        for global in unit.program.globals.ids().flat_map(|global| unit.global(module, global)).collect::<Vec<_>>() {
            if module.globals[global].ty == Type::Object {
                at.op(High::SetGlobal(global), &[empty]);
            }
        }
        at.op(Routine::CheckLeaks, &[]);
    }
    let status = match results[..] {
        [status] => at.binary(Binary::And, status, 0xff),
        _ => at.constant(0),
    };
    at.exit(Exit::Return(Values::from_slice(&[status])));
    function
}

/// An empty function of the form that back ends call, and the address of its arguments.
fn root(name: String) -> (Function, Value) {
    let mut function = Function::new(name, Span::NONE, Origin::Program, vec![Type::Int]);
    let arguments = function.add_param(function.entry(), Type::Int, None);
    (function, arguments)
}

fn call(unit: &mut Unit, module: &mut Module, at: &mut Cursor, callee: core::FunctionId, arguments: Value) -> Values {
    let source = &unit.program.functions[callee];
    let args = at.load_all(arguments, 0, &vec![Type::Int; source.params.len()]);
    let callee = Callee::Direct(unit.function(module, callee));
    at.call(callee, &args, unit.layouts.words(source.result))
}
