//! Drops assignments to globals that are never read, and freezes the globals that are assigned once, before any read.
//!
//! Reading a frozen global is pure, so a function that uses a program's settings can still be merged, hoisted and
//! remembered; and one that holds a constant becomes that constant. Cost: linear.

use quintet_source::Arena;

use crate::analysis::{CallGraph, Cfg, Dominators, Loops};
use crate::edit::{Aliases, rewrite};
use crate::ir::{Callee, Effects, Function, FunctionId, GlobalId, High, Module, Op, Type};
use crate::pipeline::Context;

#[derive(Clone, Copy, Default)]
struct Usage {
    reads: u32,
    writes: u32,
    /// What a read becomes.
    frozen: Option<Op>,
}

pub fn run(module: &mut Module, context: &mut Context) {
    if module.globals.items().iter().all(|global| global.is_raw) {
        return;
    }
    let graph = context.analyse(module);
    let mut usage: Arena<GlobalId, Usage> = Arena::filled(module.globals.len(), Usage::default());
    for inst in graph.bottom_up().flat_map(|id| module.functions[id].instructions()) {
        match inst.op {
            Op::High(High::GetGlobal(global)) => usage[global].reads += 1,
            Op::High(High::SetGlobal(global)) => usage[global].writes += 1,
            _ => {}
        }
    }
    if let Some(main) = main_function(module, &graph, context) {
        freeze(&module.functions[main], &mut usage, context);
    }

    for id in graph.bottom_up() {
        let function = &mut module.functions[id];
        let (mut aliases, mut changed) = (Aliases::default(), false);
        for block in function.blocks.ids() {
            rewrite(function, block, |at, value| match at.function[value].op {
                Op::High(High::GetGlobal(global)) if let Some(op) = usage[global].frozen => {
                    let frozen = if op.floats() { at.float(op) } else { at.op(op, &[]) };
                    aliases.set(at.function, value, frozen);
                }
                Op::High(High::SetGlobal(global))
                    if usage[global].reads == 0 || usage[global].frozen.is_some_and(Op::floats) =>
                {
                    changed = true;
                }
                _ => at.place(value),
            });
        }
        if aliases.apply(function) || changed {
            context.tidy(function);
        }
    }
}

/// The function that runs once, and inside which every global is read.
fn main_function(module: &Module, graph: &CallGraph, context: &Context) -> Option<FunctionId> {
    let entry = module.entry.filter(|_| module.exports.is_empty())?;
    let start = &module.functions[entry];
    let mut readers = start.instructions().filter(|inst| context.summaries.of(inst.op).any(Effects::READ_GLOBAL));
    match (readers.next().map(|inst| inst.op), readers.next()) {
        (Some(Op::Call(Callee::Direct(main), _)), None) if !start.has_loops() && !graph.is_recursive(main) => {
            let calls: usize = graph.bottom_up().map(|id| module.functions[id].count_calls_of(main)).sum();
            Some(if calls == 1 { main } else { entry })
        }
        _ => Some(entry),
    }
}

/// Freezes the globals whose only assignment is here, outside loops, on the way to all that may read them.
fn freeze(main: &Function, usage: &mut Arena<GlobalId, Usage>, context: &Context) {
    let cfg = Cfg::new(main);
    let (dominators, loops) = (Dominators::new(main, &cfg), Loops::new(main, &cfg));
    let mut assigned_in = Arena::filled(usage.len(), None);
    // In preorder, the blocks that one dominates are a run, so the first and the last reader stand for all.
    let (mut first_call, mut last_call) = (None, None);
    for &block in dominators.preorder() {
        for inst in main[block].body.iter().map(|&value| &main[value]) {
            match inst.op {
                Op::High(High::SetGlobal(global)) if usage[global].writes == 1 && loops.depth(block) == 0 => {
                    let stored = &main[inst.args[0]];
                    let op = if stored.op.floats() { stored.op } else { High::Frozen(global).into() };
                    if first_call.is_none() && (op.floats() || stored.ty == Type::Int) {
                        (assigned_in[global], usage[global].frozen) = (Some(block), Some(op));
                    }
                }
                Op::High(High::GetGlobal(global)) => {
                    let is_assigned = assigned_in[global].is_some_and(|home| dominators.dominates(home, block));
                    if !is_assigned {
                        (usage[global].writes, usage[global].frozen) = (u32::MAX, None);
                    }
                }
                op if context.summaries.of(op).any(Effects::READ_GLOBAL) => {
                    (_, last_call) = (first_call.get_or_insert(block), Some(block))
                }
                _ => {}
            }
        }
        if main.calls_in(block).any(|call| call.value.is_none()) {
            (_, last_call) = (first_call.get_or_insert(block), Some(block));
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
