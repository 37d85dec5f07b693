//! Makes blocks safe to duplicate.

use quintet_source::Arena;

use crate::analysis::{Cfg, Liveness};
use crate::ir::{BlockId, Function, Value};

/// Passes the values of `blocks` along as block parameters, wherever they are live, so that no other block names them.
/// Most of the new parameters are redundant, and go when the function is next tidied.
///
/// Gives up, and changes nothing, where that would cost more than a few parameters an instruction.
#[must_use]
pub fn localise(function: &mut Function, cfg: &Cfg, blocks: impl IntoIterator<Item = BlockId>) -> bool {
    let mut chosen: Arena<Value, bool> = Arena::filled(function.values.len(), false);
    for block in blocks {
        function[block].params.iter().chain(&function[block].body).for_each(|&value| chosen[value] = true);
    }
    let Some(live) = Liveness::within(function, cfg, |value| chosen[value], 4 * function.values.len() + 1000) else {
        return false;
    };

    let mut local: Arena<Value, Value> = function.values.ids().collect();
    for &block in cfg.order() {
        let mut exit = std::mem::take(&mut function[block].exit);
        exit.edges_mut().iter_mut().for_each(|edge| edge.args.extend_from_slice(live.on_entry(edge.to)));
        function[block].exit = exit;
        if !live.on_entry(block).is_empty() {
            for &value in live.on_entry(block) {
                local[value] = function.add_param(block, function[value].ty, function[value].name);
            }
            function.map_operands(block, |value| local[value]);
            live.on_entry(block).iter().for_each(|&value| local[value] = value);
        }
    }
    true
}
