//! The small clean-ups that follow every change, repeated to a capped fixed point. `passes/tidy` shows them at work.
//!
//! | file | known as |
//! |---|---|
//! | `algebra` | constant folding, algebraic simplification |
//! | `numbering` | global value numbering, which covers common subexpressions and copy propagation |
//! | `dead` | dead code elimination |
//! | `jumps`, `params` | control flow simplification, removal of trivial φ-functions |
//!
//! Cost: linear.

mod algebra;
mod dead;
mod jumps;
mod numbering;
mod params;

use crate::analysis::{Cfg, Summaries};
use crate::edit::compact;
use crate::ir::Function;

/// A round follows only if the one before changed the flow graph. Each settles one more level of branches that decide
/// each other, for one more walk of the function.
const ROUNDS: usize = 8;

/// Only gives a function the form that every pass relies on, with no block or parameter that does nothing.
pub fn put_in_order(function: &mut Function) {
    straighten(function);
    compact(function);
}

/// Does that, and all the other clean-ups.
pub fn simplify(function: &mut Function, summaries: &Summaries) {
    straighten(function);
    for _ in 0..ROUNDS {
        let cfg = Cfg::new(function);
        numbering::run(function, &cfg, summaries);
        dead::run(function, summaries);
        if !straighten(function) {
            break;
        }
    }
    compact(function);
}

/// Says whether numbering may now find more.
fn straighten(function: &mut Function) -> bool {
    if function.blocks.len() == 1 {
        return false;
    }
    let cfg = Cfg::new(function);
    for id in function.blocks.ids().filter(|&id| !cfg.is_reachable(id)) {
        let block = &mut function[id];
        (block.params, block.body, block.exit) = Default::default();
    }
    params::run(function, &cfg) | jumps::run(function, &cfg)
}
