//! The small clean-ups that every other pass relies on, repeated to a capped fixed point.
//!
//! Needs: effects. Cost: linear.

mod algebra;
mod dead;
mod jumps;
mod numbering;
mod params;

use crate::analysis::{Cfg, Summaries};
use crate::edit::compact;
use crate::ir::{Function, Module};
use crate::pipeline::Context;

const ROUNDS: usize = 8;

pub fn run(module: &mut Module, context: &mut Context) {
    for id in context.analyse(module).bottom_up() {
        context.tidy(&mut module.functions[id]);
    }
}

pub fn function(function: &mut Function, summaries: &Summaries) {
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
