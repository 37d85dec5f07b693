//! Drops the functions that the roots do not reach, and renumbers the rest.
//!
//! ```text
//! entry main;  main: print(1);  helper: …      =>      entry main;  main: print(1)
//! ```
//!
//! Known as dead function elimination. Sound because a function whose address is taken counts as reached. Cost: linear.

use std::mem::take;

use quintet_source::{Arena, Id};

use crate::analysis::{CallGraph, Summaries};
use crate::context::Context;
use crate::ir::{Callee, Exit, FunctionId, Module};

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let graph = CallGraph::new(module);
    if module.functions.ids().all(|id| graph.is_reached(id)) {
        return false;
    }
    context.summaries = Summaries::default();
    let mut renamed = Arena::filled(module.functions.len(), FunctionId::new(0));
    let mut old = take(&mut module.functions);
    for id in old.ids().filter(|&id| graph.is_reached(id)) {
        renamed[id] = module.functions.push(take(&mut old[id]));
    }

    let rename = |id: &mut FunctionId| *id = renamed[*id];
    module.ways_in_mut().for_each(rename);
    for function in module.functions.items_mut() {
        function.values.items_mut().iter_mut().filter_map(|inst| inst.op.function_mut()).for_each(rename);
        if function.unplaced.keys().any(|op| op.function().is_some()) {
            function.unplaced = function.unplaced.values().map(|&value| (function[value].op, value)).collect();
        }
        for block in function.blocks.items_mut() {
            if let Exit::TailCall(Callee::Direct(callee), _) = &mut block.exit {
                rename(callee);
            }
        }
    }
    true
}
