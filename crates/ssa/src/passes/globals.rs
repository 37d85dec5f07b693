//! Drops assignments to globals that are never read, and freezes the globals that are assigned once, before any read.
//!
//! ```text
//! main:   @size = 8; @seed = read         main:   @seed = read
//! f:      a = @size; b = @seed      =>    f:      a = 8; b = frozen @seed
//! ```
//!
//! Known as global variable optimisation. Reading a frozen global is pure, so a function that uses a program's settings
//! can still be merged, hoisted and remembered.
//!
//! Sound because the one assignment runs once, and dominates every read and every call that may read. Cost: linear.

use quintet_source::Arena;

use crate::analysis::{CallGraph, Cfg, Dominators, Loops};
use crate::context::Context;
use crate::edit::{Aliases, rewrite};
use crate::ir::{Effects, Function, FunctionId, GlobalId, High, Module, Op};

#[derive(Clone, Copy, Default)]
struct Usage {
    reads: u32,
    writes: u32,
    /// What a read becomes.
    frozen: Option<Op>,
}

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    if module.globals.items().iter().all(|global| global.is_raw) {
        return false;
    }
    let graph = context.analyse(module);
    let mut usage: Arena<GlobalId, Usage> = Arena::filled(module.globals.len(), Usage::default());
    for inst in graph.bottom_up().flat_map(|id| module.functions[id].instructions()) {
        match inst.op {
            Op::High(High::GetGlobal(global) | High::Frozen(global)) => usage[global].reads += 1,
            Op::High(High::SetGlobal(global)) => usage[global].writes += 1,
            _ => {}
        }
    }
    if let Some(main) = main_function(module, &graph) {
        freeze(&module.functions[main], &mut usage, context);
    }

    let mut any_changed = false;
    for id in graph.bottom_up() {
        let function = &mut module.functions[id];
        let mut aliases = Aliases::default();
        let mut changed = false;
        for block in function.blocks.ids() {
            rewrite(function, block, |at, value| match at.function[value].op {
                Op::High(High::GetGlobal(global) | High::Frozen(global)) if let Some(op) = usage[global].frozen => {
                    let frozen = if op.is_unplaced() { at.unplaced(op) } else { at.op(op, &[]) };
                    aliases.set(at.function, value, frozen);
                }
                Op::High(High::SetGlobal(global))
                    if usage[global].reads == 0 || usage[global].frozen.is_some_and(Op::is_unplaced) =>
                {
                    changed = true;
                }
                _ => at.place(value),
            });
        }
        if aliases.apply(function) || changed {
            context.tidy(function);
            any_changed = true;
        }
    }
    any_changed
}

/// The entry, if it runs once and nothing runs outside it.
fn main_function(module: &Module, graph: &CallGraph) -> Option<FunctionId> {
    module
        .entry
        .filter(|&entry| module.exports.is_empty() && !graph.is_recursive(entry) && !graph.is_address_taken(entry))
}

/// Freezes the globals whose only assignment is here, outside loops, on the way to all that may read them.
fn freeze(main: &Function, usage: &mut Arena<GlobalId, Usage>, context: &Context) {
    let cfg = Cfg::new(main);
    let dominators = Dominators::new(main, &cfg);
    let loops = Loops::new(main, &cfg);
    let mut assigned_in = Arena::filled(usage.len(), None);
    // An assignment must dominate every call that may read a global. In preorder, the blocks that one block dominates
    // come in a row, so it is enough to test the first and the last such call.
    let (mut first_call, mut last_call) = (None, None);
    for &block in dominators.preorder() {
        for inst in main[block].body.iter().map(|&value| &main[value]) {
            match inst.op {
                Op::High(High::SetGlobal(global)) if usage[global].writes == 1 && loops.depth(block) == 0 => {
                    let stored = &main[inst.args[0]];
                    let op = if stored.op.is_unplaced() { stored.op } else { High::Frozen(global).into() };
                    if first_call.is_none() && (op.is_unplaced() || stored.ty.is_integer()) {
                        (assigned_in[global], usage[global].frozen) = (Some(block), Some(op));
                    }
                }
                Op::High(High::GetGlobal(global)) => {
                    let is_assigned = assigned_in[global].is_some_and(|home| dominators.dominates(home, block));
                    if !is_assigned {
                        (usage[global].writes, usage[global].frozen) = (u32::MAX, None);
                    }
                }
                op if context.summaries.of(op).any(Effects::READ_GLOBALS) => {
                    first_call.get_or_insert(block);
                    last_call = Some(block);
                }
                _ => {}
            }
        }
        if main.calls_in(block).any(|call| call.value.is_none()) {
            first_call.get_or_insert(block);
            last_call = Some(block);
        }
    }
    for (global, &home) in assigned_in.iter() {
        if home.is_some_and(|home| {
            [first_call, last_call].into_iter().flatten().any(|call| !dominators.dominates(home, call))
        }) {
            usage[global].frozen = None;
        }
    }
}
