//! Adds the functions through which a run starts: they fetch the arguments, call the program, and flush its output.
//!
//! ```text
//! entry main(n)        =>     function quintet.start(arguments):
//!                                 call main(word[arguments]); flush(); return 0
//! ```
//!
//! Until here a module is the same whether it is to stand alone or to run in a host. Cost: linear in the exports.

use quintet_source::Span;

use crate::context::Context;
use crate::edit::{Cursor, inline_calls};
use crate::ir::{
    Binary, Callee, Exit, Export, Foreign, Function, FunctionId, Global, High, Module, Origin, Routine, StringId, Type,
    Value, Values,
};
use crate::{Environment, Level};

/// The size up to which the entry is inlined, which saves a tiny program the compiling of one more function. A larger
/// one keeps its name in listings.
const LARGEST_INLINED_ENTRY: usize = 4;
/// The same for an export. A host may call it very often, so a call less is worth more code.
const LARGEST_INLINED_EXPORT: usize = 60;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    // They are left over if `memoise` is switched off.
    module.overlaps = None;
    if let Some(entry) = module.entry {
        let start = start(module, entry, context);
        module.entry = Some(add(module, start, LARGEST_INLINED_ENTRY, context));
    }
    if !matches!(context.options.environment, Environment::Hosted { exports: true, .. }) {
        module.exports.clear();
    }
    for index in 0..module.exports.len() {
        let function = export(module, &module.exports[index].clone());
        module.exports[index].function = add(module, function, LARGEST_INLINED_EXPORT, context);
    }
    true
}

fn start(module: &mut Module, entry: FunctionId, context: &Context) -> Function {
    let (mut function, mut arguments) = root("quintet.start".to_owned());
    let mut at = Cursor::at_entry(&mut function);
    module.entry_arity = module.functions[entry].params().len();
    if let Environment::Standalone { .. } = context.options.environment {
        let usage = at.unplaced(High::String(module.add_string(format!(": {}\n", module.usage))));
        if module.entry_arity == 0 {
            at.op(Routine::RefuseArguments, &[usage]);
        } else {
            arguments = at.address_of(module.add_words("arguments", module.entry_arity));
            let count = at.constant(module.entry_arity as i64);
            at.op(Routine::ReadArguments, &[count, usage, arguments]);
        }
    }
    let args = at.load_all(arguments, 0, &vec![Type::Int; module.entry_arity]);
    let results = at.call(Callee::Direct(entry), &args, &module.functions[entry].results);
    at.op(Routine::Flush, &[]);
    if context.options.audit {
        let empty = at.unplaced(High::String(StringId::empty()));
        for (id, _) in module.globals.iter().filter(|(_, global)| global.ty.is_counted()) {
            at.op(High::SetGlobal(id), &[empty]);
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

fn export(module: &mut Module, export: &Export) -> Function {
    let (mut function, arguments) = root(format!("{}.export", export.name));
    let mut at = Cursor::at_entry(&mut function);
    let mut words = 0..;
    let mut next = |at: &mut Cursor, ty| at.load(arguments, words.next().expect("an endless range"), ty);
    let args = export.params.iter().map(|&param| {
        let copy = match param {
            Foreign::Int | Foreign::Bool | Foreign::Float => return next(&mut at, param.ty()),
            Foreign::String => Routine::CopyString,
            Foreign::Ints | Foreign::Floats => Routine::CopyWords,
        };
        let original = [next(&mut at, Type::Int), next(&mut at, Type::Int)];
        at.typed(copy, &original, Type::Object)
    });
    let args: Values = args.collect();
    let mut results = at.call(Callee::Direct(export.function), &args, &module.functions[export.function].results);
    at.op(Routine::FlushIfNeeded, &[]);
    if export.results != [Foreign::Int] {
        results = Values::from_slice(&[leave_for_host(module, &mut at, &results)]);
    }
    at.exit(Exit::Return(results));
    function
}

/// Writes results to memory, and gives its address. A global keeps each string alive for the host to read.
fn leave_for_host(module: &mut Module, at: &mut Cursor, results: &[Value]) -> Value {
    let mut words = Values::new();
    for &result in results {
        if at.function[result].ty.is_counted() {
            let global =
                module.globals.push(Global { name: "result".into(), ty: Type::Object, size: 8, is_raw: false });
            words.extend([at.op(Routine::AddressOfBytes, &[result]), at.op(Routine::Length, &[result])]);
            at.op(High::SetGlobal(global), &[result]);
        } else {
            words.push(result);
        }
    }
    let area = at.address_of(module.add_words("results", words.len().max(1)));
    at.store(area, 0, &words);
    area
}

/// An empty function of the form that back ends call, and the address of its arguments.
fn root(name: String) -> (Function, Value) {
    let mut function = Function::new(name, Span::NONE, Origin::Program, vec![Type::Int]);
    let arguments = function.add_param(function.entry(), Type::Int, None);
    (function, arguments)
}

/// Adds a root to the module, with its callee inlined if that is no larger than `limit`.
fn add(module: &mut Module, mut root: Function, limit: usize, context: &Context) -> FunctionId {
    let inlines = context.options.level >= Level::O1 && context.options.passes.allows("inline");
    inline_calls(&mut root, |_, call| {
        let Callee::Direct(id) = call.callee else { return None };
        let callee = &module.functions[id];
        (inlines && callee.size() <= limit && callee.count_calls_of(id) == 0).then_some(callee)
    });
    crate::tidy::put_in_order(&mut root);
    module.functions.push(root)
}
