//! Function values.
//!
//! A closure is a record of what it captured. Its code takes the record first, opens it, and tail-calls the function.
//! Once the code is known at a call, inlining it and folding the `open` leave nothing of the closure.

use quintet_core as core;

use super::Unit;
use crate::edit::{Cursor, compact};
use crate::ir::{Callee, Exit, Function, FunctionId, High, Module, Type, Values};
use crate::runtime::object::places_in_record;

/// The code of the closures that bind the first `bound` parameters of `target`.
pub fn code(unit: &mut Unit, module: &mut Module, target: core::FunctionId, bound: usize) -> FunctionId {
    if let Some(&code) = unit.closure_code.get(&(target, bound)) {
        return code;
    }
    let source = &unit.program.functions[target];
    let words = |params: &[core::LocalId]| -> Vec<Type> {
        params.iter().flat_map(|&param| unit.layouts.words(unit.program.locals[param].ty)).copied().collect()
    };
    let (captured, passed) = (words(&source.params[..bound]), words(&source.params[bound..]));
    let results = unit.layouts.words(source.result).to_vec();
    let mut function = Function::new(format!("{}.closure{bound}", source.name), source.span, unit.origin, results);
    let mut at = Cursor::at_entry(&mut function);

    let closure = at.function.add_param(at.block, Type::Object, None);
    let mut args = Values::new();
    if !captured.is_empty() {
        let mut types = captured.clone();
        types.sort_by_key(|ty| !ty.is_counted());
        let fields = at.multiple(High::Open(types.len() as u32), &[closure], &types);
        args.extend(places_in_record(&captured).into_iter().map(|place| fields[place as usize]));
    }
    args.extend(passed.into_iter().map(|ty| at.function.add_param(at.block, ty, None)));
    at.exit(Exit::TailCall(Callee::Direct(unit.function(module, target)), args));

    compact(&mut function);
    let code = module.functions.push(function);
    unit.closure_code.insert((target, bound), code);
    code
}
