//! Moves objects to a frame where too many are alive across too many blocks for each to be followed.
//!
//! Cost: linear for each halving of the objects that stay.

use std::mem::take;

use quintet_source::Arena;

use crate::analysis::{Cfg, Liveness, homes};
use crate::edit::{Cursor, Frame, rewrite, tracking_budget};
use crate::ir::{BlockId, Counts, Function, High, Op, Type, Value};

/// The liveness of a function's objects, once that is small enough. The flow graph stays as it is.
pub fn liveness_of_objects(function: &mut Function, cfg: &Cfg) -> Liveness {
    let budget = tracking_budget(function.size());
    if let Some(live) = Liveness::within(function, cfg, |value| is_counted(function, value), budget) {
        return live;
    }
    let homes = homes(function);
    let crossing = crossing(function, cfg, &homes);
    let mut words = Arena::filled(function.values.len(), None);
    let mut spilled = 0;
    loop {
        let more = (crossing.len() - spilled).div_ceil(2);
        (spilled..spilled + more).for_each(|word| words[crossing[word]] = Some(word));
        spilled += more;
        let stays = |value| is_counted(function, value) && words[value].is_none();
        if let Some(live) = Liveness::within(function, cfg, stays, budget) {
            spill(function, cfg, &homes, &words, spilled);
            return live;
        }
    }
}

/// Whether a value owns a count. Literals are immortal.
pub fn is_counted(function: &Function, value: Value) -> bool {
    let inst = &function[value];
    let is_bare_closure = matches!(inst.op, Op::High(High::Record(Some(_)))) && inst.args.is_empty();
    inst.ty.is_counted() && !inst.op.is_unplaced() && !is_bare_closure
}

/// The objects that are used outside their own block, those that go furthest first. A string that is appended to comes last, since the
/// frame would be its second owner.
fn crossing(function: &Function, cfg: &Cfg, homes: &Arena<Value, BlockId>) -> Vec<Value> {
    let mut distance: Arena<Value, usize> = Arena::filled(function.values.len(), 0);
    for &block in cfg.order() {
        for value in function.operands_in(block).filter(|&value| is_counted(function, value)) {
            distance[value] = cfg.rank(block) - cfg.rank(homes[value]);
        }
    }
    let mut is_appended_to = Arena::filled(function.values.len(), false);
    for inst in function.instructions() {
        if inst.op.row().counts == Counts::TakesFirst {
            is_appended_to[inst.args[0]] = true;
        }
    }
    let mut crossing: Vec<Value> = function.values.ids().filter(|&value| distance[value] > 0).collect();
    crossing.sort_unstable_by_key(|&value| (is_appended_to[value], std::cmp::Reverse(distance[value]), value));
    crossing
}

/// Stores each value that has a word where it is made, and loads it wherever another block uses it.
fn spill(
    function: &mut Function,
    cfg: &Cfg,
    homes: &Arena<Value, BlockId>,
    words: &Arena<Value, Option<usize>>,
    count: usize,
) {
    let frame = Frame::open(function, count, count);
    let word_of = |value: Value| words.get(value).copied().flatten();
    for &block in cfg.order() {
        let fetch = |at: &mut Cursor, operand: &mut Value| {
            if let Some(word) = word_of(*operand).filter(|_| homes[*operand] != block) {
                *operand = frame.get(at, word, Type::Object);
            }
        };
        let mut at = rewrite(function, block, |at, value| {
            let mut args = take(&mut at.function[value].args);
            args.iter_mut().for_each(|arg| fetch(at, arg));
            at.function[value].args = args;
            at.place(value);
        });
        let mut exit = take(&mut at.function[block].exit);
        exit.operands_mut().for_each(|operand| fetch(&mut at, operand));
        at.exit(exit);
        let made = at.function[block].params.iter().chain(&at.function[block].body);
        let made: Vec<_> = made.filter_map(|&value| Some((word_of(value)?, value))).collect();
        made.into_iter().for_each(|(word, value)| frame.set(&mut at, word, value));
    }
    frame.close(function);
}
