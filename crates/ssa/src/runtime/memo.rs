//! The wrappers that put a function behind a table of `memo.qir`.

use crate::edit::{Cursor, compact};
use crate::ir::{Binary, BlockId, Callee, Exit, Function, FunctionId, GlobalId, Module, Routine, Type, Value, Values};

/// The word of a table that is not 0 once it has failed its trial.
const IS_OFF: usize = 3;
/// The first word of a table's current key, which its current results follow.
const KEY: usize = 7;
/// As in `pending.qir`: the words that describe the pending calls, and the clock of one that was forgotten.
const PENDING_WORDS: usize = 4;
const FORGOTTEN: i64 = -1;

/// A function like `model` that calls `body` only once for the same arguments.
pub fn remembering(module: &mut Module, model: &Function, body: FunctionId) -> Function {
    let table = Table::new(module, model);
    let (mut function, args) = model.empty_copy(model.name.clone());
    let mut at = Cursor::at_entry(&mut function);
    table.return_if_known(&mut at, Routine::Recall, &args);
    let computed = at.call(Callee::Direct(body), &args, &model.results);
    let operands = table.operands(&mut at);
    at.store(operands[0], KEY, &[&args[..], &computed].concat());
    at.op(Routine::Remember, &operands);
    at.exit(Exit::Return(computed));
    compact(&mut function);
    function
}

/// Adds a function that remembers what `body` gives while that saves time, and then calls `plain` instead.
///
/// It takes no stack of its own: it goes on to `body` by a tail call, and `body` is changed to end with a tail call of
/// another function, which remembers the results.
pub fn on_trial(module: &mut Module, plain: FunctionId, body: FunctionId) -> FunctionId {
    let (table, pending) = module.edit(plain, |model, module| {
        (Table::new(module, model), module.add_words(&format!("{}.pending", model.name), PENDING_WORDS))
    });
    let model = &module.functions[plain];
    let (mut wrapper, args) = model.empty_copy(format!("{}.remembering", model.name));
    let mut at = Cursor::at_entry(&mut wrapper);
    let [address, keys, _] = table.operands(&mut at);
    let is_off = at.load(address, IS_OFF, Type::Int);
    let is_on = at.branch(is_off);
    at.exit(Exit::TailCall(Callee::Direct(plain), args.clone()));
    at.block = is_on;
    table.return_if_known(&mut at, Routine::RecallOnTrial, &args);
    let operands = [at.address_of(pending), address, keys];
    at.op(Routine::BeginCall, &operands);
    at.exit(Exit::TailCall(Callee::Direct(body), args));
    compact(&mut wrapper);

    let ending = ending(model, &table, pending);
    let ending = module.functions.push(ending);
    let body = &mut module.functions[body];
    body.blocks.ids().for_each(|block| end_with(body, block, ending));
    compact(body);
    module.functions.push(wrapper)
}

/// The function that is given a body's results, remembers them, and returns them.
fn ending(model: &Function, table: &Table, pending: GlobalId) -> Function {
    let mut function =
        Function::new(format!("{}.remember", model.name), model.span, model.origin, model.results.clone());
    let results: Values = model.results.iter().map(|&ty| function.add_param(function.entry(), ty, None)).collect();
    let mut at = Cursor::at_entry(&mut function);
    let [address, keys, count] = table.operands(&mut at);
    let operands = [at.address_of(pending), address, keys];
    let clock = at.op(Routine::EndCall, &operands);
    let is_forgotten = at.binary(Binary::Eq, clock, FORGOTTEN);
    let is_kept = at.branch(is_forgotten);
    at.exit(Exit::Return(results.clone()));
    at.block = is_kept;
    at.store(address, KEY + table.keys, &results);
    at.op(Routine::RememberOnTrial, &[address, keys, count, clock]);
    at.exit(Exit::Return(results));
    compact(&mut function);
    function
}

/// Makes a block that leaves its function hand the results to `ending` first.
fn end_with(function: &mut Function, block: BlockId, ending: FunctionId) {
    let mut at = Cursor::new(function, block);
    let results = match at.function[block].exit.clone() {
        Exit::Return(results) => results,
        Exit::TailCall(callee, args) => at.call(callee, &args, &at.function.results.clone()),
        Exit::Jump(_) | Exit::Branch(..) | Exit::Switch(..) | Exit::Unreachable => return,
    };
    at.exit(Exit::TailCall(Callee::Direct(ending), results));
}

/// The table of one function.
struct Table {
    global: GlobalId,
    keys: usize,
    results: Vec<Type>,
}

impl Table {
    fn new(module: &mut Module, model: &Function) -> Table {
        let keys = model.params().len();
        let results = model.results.clone();
        Table {
            global: module.add_words(&format!("{}.results", model.name), KEY + keys + results.len()),
            keys,
            results,
        }
    }

    /// What the runtime is told of it: its address, and how many keys and results an entry has.
    fn operands(&self, at: &mut Cursor) -> [Value; 3] {
        [at.address_of(self.global), at.constant(self.keys as i64), at.constant(self.results.len() as i64)]
    }

    /// Makes `args` the current key, and returns its results if it has any. The cursor moves to where it has none.
    fn return_if_known(&self, at: &mut Cursor, recall: Routine, args: &[Value]) {
        let operands = self.operands(at);
        at.store(operands[0], KEY, args);
        let found = at.op(recall, &operands);
        let missed = at.branch(found);
        let recalled = at.load_all(found, 0, &self.results);
        at.exit(Exit::Return(recalled));
        at.block = missed;
    }
}
