//! Checks that a function is in order, as `edit::compact` leaves it.

use quintet_source::{Arena, Id};

use super::{Place, Wrong, ensure};
use crate::analysis::Cfg;
use crate::ir::{Function, Op, Value};

pub fn check(function: &Function) -> Result<(), Wrong> {
    let cfg = Cfg::new(function);
    let params_come_first = function.params().iter().enumerate().all(|(index, param)| param.index() == index);
    ensure!(params_come_first, Place::Heading, "the parameters are not the first values");

    let mut is_alive: Arena<Value, bool> = Arena::filled(function.values.len(), false);
    let mut latest = None;
    for (id, block) in function.blocks.iter() {
        ensure!(cfg.is_reachable(id), Place::Exit(id), "this block cannot be reached");
        for edge in block.exit.edges() {
            ensure!((edge.to <= id) == cfg.is_back_edge(id, edge.to), Place::Exit(id), "the blocks are out of order");
        }
        for &value in block.params.iter().chain(&block.body) {
            ensure!(latest.replace(value) < Some(value), Place::Value(value), "the values are out of order");
            is_alive[value] = true;
        }
        function.operands_in(id).for_each(|operand| is_alive[operand] = true);
    }
    for (value, inst) in function.values.iter() {
        // An integer names nothing, so one that is left over does no harm.
        ensure!(is_alive[value] || matches!(inst.op, Op::Const(_)), Place::Value(value), "{:?} is dead", inst.op);
    }
    Ok(())
}
