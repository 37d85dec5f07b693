//! Turns `sum + f(x)` into `f(x, sum)`, so that one sum runs through the whole tree of calls and none waits in a frame.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::use_counts;
use crate::edit::{Aliases, Cursor, rewrite};
use crate::ir::{Binary, Callee, Exit, Function, FunctionId, Module, Op, Type, Value, Values};

/// If a recursive call besides `last_calls` is only added, moves the function to a new one, and gives that. It has one
/// more parameter, which it does not use yet, and for which every call passes 0.
pub fn add_sum_parameter(module: &mut Module, id: FunctionId, last_calls: &[Value]) -> Option<FunctionId> {
    let function = &module.functions[id];
    let summing = module.functions.next_id();
    let (uses, last_calls): (_, FxHashSet<_>) = (use_counts(function), last_calls.iter().collect());
    let is_only_added = |term: &Value| is_call(function, *term, id) && uses[*term] == 1 && !last_calls.contains(term);
    function.instructions().find(|inst| inst.op == Binary::Add.into() && inst.args.iter().any(is_only_added))?;

    let (mut starter, mut args) = function.empty_copy(function.name.clone());
    args.push(starter.constant(0));
    Cursor::at_entry(&mut starter).exit(Exit::TailCall(Callee::Direct(summing), args));

    starter.stays_whole = function.stays_whole;
    let mut function = std::mem::replace(&mut module.functions[id], starter);
    let zero = function.constant(0);
    function.name = format!("{}.summing", function.name).into();
    function.add_param(function.entry(), Type::Int, None);
    function.edit_calls(|callee, args| {
        if *callee == Callee::Direct(id) {
            *callee = Callee::Direct(summing);
            args.push(zero);
        }
    });
    Some(module.functions.push(function))
}

/// In each sum, hands every call of the functions that take one the terms that are known before it.
pub fn run(function: &mut Function, takers: [FunctionId; 2]) {
    let mut uses = use_counts(function);
    // The terms to add up just before a call, or in the place of a sum.
    let mut regrouped: FxHashMap<Value, Values> = FxHashMap::default();
    // Values are numbered in order, so a sum is met before those inside it.
    for sum in function.values.ids().rev().filter(|&value| function[value].op == Binary::Add.into()) {
        // It is a part of a larger sum, which has been regrouped already.
        if uses[sum] == 0 {
            continue;
        }
        let mut terms = Vec::new();
        let mut pending = function[sum].args.to_vec();
        while let Some(term) = pending.pop() {
            if function[term].op == Binary::Add.into() && uses[term] == 1 {
                uses[term] = 0;
                pending.extend_from_slice(&function[term].args);
            } else {
                terms.push(term);
            }
        }
        terms.sort_unstable();
        let mut known = Values::new();
        let mut is_changed = false;
        for term in terms {
            if takers.into_iter().any(|id| is_call(function, term, id)) && uses[term] == 1 {
                regrouped.insert(term, std::mem::take(&mut known));
                is_changed = true;
            }
            known.push(term);
        }
        regrouped.extend(is_changed.then_some((sum, known)));
    }

    let mut aliases = Aliases::default();
    for block in function.blocks.ids() {
        rewrite(function, block, |at, value| {
            if let Some(terms) = regrouped.get(&value) {
                let zero = at.constant(0);
                let total = terms.iter().fold(zero, |total, &term| at.binary(Binary::Add, total, term));
                match &mut at.function[value] {
                    call if matches!(call.op, Op::Call(..)) => *call.args.last_mut().expect("it takes a sum") = total,
                    _ => aliases.set(at.function, value, total),
                }
            }
            at.place(value);
        });
    }
    aliases.apply(function);
}

fn is_call(function: &Function, value: Value, id: FunctionId) -> bool {
    function[value].op == Op::Call(Callee::Direct(id), 1)
}
