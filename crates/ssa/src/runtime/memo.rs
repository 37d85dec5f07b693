//! The wrappers that put a function behind a table of `memo.qir`.

use crate::edit::Cursor;
use crate::ir::{Callee, Exit, Function, FunctionId, Module, Routine, Type, Value};

/// The word of a table that is not 0 once it has failed its trial.
const IS_OFF: usize = 3;
/// The word of a table that counts the calls made or saved so far.
const CLOCK: usize = 5;
/// The first word of a table's current key, which its current results follow.
const KEY: usize = 7;

/// A function like `model` that calls `body` only once for the same arguments.
pub fn remembering(module: &mut Module, model: &Function, body: FunctionId) -> Function {
    wrapper(module, model, body, None)
}

/// A function like `model` that remembers what `body` gives while that saves time, and then calls `plain` instead.
pub fn on_trial(module: &mut Module, model: &Function, body: FunctionId, plain: FunctionId) -> Function {
    wrapper(module, model, body, Some(plain))
}

fn wrapper(module: &mut Module, model: &Function, body: FunctionId, plain: Option<FunctionId>) -> Function {
    let (keys, results) = (model.params().len(), model.results.len());
    let (mut function, args) = model.empty_copy(model.name.clone());
    let mut at = Cursor::at_entry(&mut function);
    let table = at.address_of(module.add_words(&format!("{}.results", model.name), KEY + keys + results));
    let mut operands: Vec<Value> = vec![table, at.constant(keys as i64), at.constant(results as i64)];

    let (mut recall, mut remember) = (Routine::Recall, Routine::Remember);
    if let Some(plain) = plain {
        (recall, remember) = (Routine::RecallOnTrial, Routine::RememberOnTrial);
        let is_off = at.load(table, IS_OFF, Type::Int);
        let is_on = at.branch(is_off);
        at.exit(Exit::TailCall(Callee::Direct(plain), args.clone()));
        at.block = is_on;
    }

    at.store(table, KEY, &args);
    let found = at.op(recall, &operands);
    let missed = at.branch(found);
    let recalled = at.load_all(found, 0, &model.results);
    at.exit(Exit::Return(recalled));

    at.block = missed;
    if plain.is_some() {
        operands.push(at.load(table, CLOCK, Type::Int));
    }
    let computed = at.call(Callee::Direct(body), &args, &model.results);
    at.store(table, KEY, &args);
    at.store(table, KEY + keys, &computed);
    at.op(remember, &operands);
    at.exit(Exit::Return(computed));
    function
}
