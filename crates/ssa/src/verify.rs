//! The invariants of SSA form. A debug build checks them after every pass.
//!
//! - No edge enters the entry block, and an edge that goes back goes to a block that dominates it.
//! - An edge passes one value for each parameter.
//! - A value is defined once, before every use and in a block that dominates it, unless it floats.
//! - An instruction with several results is followed at once by one [`Op::Result`] for each, numbered after it.
//! - Only an instruction with exactly one result is used as a value.
//! - Calls and returns agree with their function on the number of words.

use quintet_source::Arena;

use crate::analysis::{CallGraph, Cfg, Dominators};
use crate::ir::{BlockId, Callee, Exit, Function, Module, Op, Value};

/// Checks every function that the module's roots reach, and says what is wrong with the first that is broken.
pub fn verify(module: &Module) -> Result<(), String> {
    CallGraph::new(module).bottom_up().try_for_each(|id| {
        let function = &module.functions[id];
        check_function(module, function).map_err(|fault| format!("in `{}`, {fault}", function.name))
    })
}

macro_rules! ensure {
    ($test:expr, $($fault:tt)*) => {
        if !$test {
            return Err(format!($($fault)*));
        }
    };
}

fn check_function(module: &Module, function: &Function) -> Result<(), String> {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(function, &cfg);
    let mut homes: Arena<Value, Option<BlockId>> = Arena::filled(function.values.len(), None);
    for &id in cfg.order() {
        let block = &function[id];
        let is_visible = |homes: &Arena<_, Option<_>>, value: Value| {
            function[value].op.floats() || homes[value].is_some_and(|home| dominators.dominates(home, id))
        };
        let is_word = |value: Value| function[value].op.result_count() == 1;
        for (place, &value) in block.params.iter().chain(&block.body).enumerate() {
            let inst = &function[value];
            ensure!(
                !inst.op.floats() && (inst.op == Op::Param) == (place < block.params.len()),
                "{value:?} is misplaced"
            );
            for &arg in &inst.args {
                ensure!(is_visible(&homes, arg), "{value:?} uses {arg:?} where it is not defined");
                ensure!(is_word(arg) != matches!(inst.op, Op::Result(_)), "{value:?} misuses the results of {arg:?}");
            }
            ensure!(homes[value].replace(id).is_none(), "{value:?} is defined twice");
            if inst.op.result_count() > 1 {
                let after = block.body[place - block.params.len() + 1..].iter().copied().take(inst.op.result_count());
                ensure!(after.eq(function.results_of(value)), "the results of {value:?} do not follow it");
            }
        }
        for operand in block.exit.operands() {
            ensure!(
                is_visible(&homes, operand) && is_word(operand),
                "{id:?} ends with {operand:?}, which is not defined"
            );
        }
        for edge in block.exit.edges() {
            let goes_back = cfg.is_back_edge(id, edge.to);
            ensure!(edge.to != function.entry(), "{id:?} goes to the entry");
            ensure!(!goes_back || dominators.dominates(edge.to, id), "the loop at {:?} has two entrances", edge.to);
            ensure!(
                edge.args.len() == function[edge.to].params.len(),
                "{id:?} passes the wrong values to {:?}",
                edge.to
            );
        }
        if let Exit::Return(values) = &block.exit {
            ensure!(values.len() == function.results.len(), "{id:?} returns the wrong number of words");
        }
        for call in function.calls_in(id) {
            if let Callee::Direct(callee) = call.callee {
                let callee = &module.functions[callee];
                let results = call.value.map_or(function.results.len(), |value| function[value].op.result_count());
                let agrees = call.args.len() == callee.params().len() && results == callee.results.len();
                ensure!(agrees, "{id:?} calls `{}` with the wrong signature", callee.name);
            }
        }
    }
    Ok(())
}
