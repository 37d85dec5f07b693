//! Inlines small recursive functions into themselves, a few levels deep, and then their base cases into the calls left.
//!
//! Most calls of a tree recursion are leaves, and a leaf that is a real call pays for a whole frame. Functions that are
//! recursive together take in one another. Cost: bounded by a constant for each function.

use quintet_source::Arena;
use rustc_hash::FxHashMap;

use crate::analysis::{Cfg, Loops};
use crate::edit::inline_calls;
use crate::ir::{BlockId, Callee, Edge, Exit, Function, FunctionId, Module, Values};
use crate::pipeline::Context;

const LARGEST_RESULT: usize = 170;
const MOST_LEVELS: usize = 6;
/// Past this, copies of the calls crowd the processor's predictors.
const MOST_CALLS: usize = 8;
const LARGEST_GUARD: usize = 14;
const MOST_GUARDS: usize = 16;

/// What to inline for each function of a group.
type Bodies = FxHashMap<FunctionId, Function>;

pub fn run(module: &mut Module, context: &mut Context) {
    if !context.has_recursion {
        return;
    }
    let graph = context.analyse(module);
    for group in graph.groups().filter(|group| graph.is_recursive(group[0])) {
        // A group that is only recursive through closures has no direct calls to gain from.
        let is_called = |&id: &FunctionId| !module.functions[id].cold && !graph.is_address_taken(id);
        let members: Vec<FunctionId> = group.iter().copied().filter(is_called).collect();
        let originals = || members.iter().map(|&id| (id, &module.functions[id]));
        let small = originals().filter(|(_, function)| 2 * function.size() <= LARGEST_RESULT && !is_slow(function));
        let bodies: Bodies = small.map(|(id, function)| (id, function.clone())).collect();
        let guards: Bodies =
            originals().filter_map(|(id, function)| Some((id, guard(function, id, context)?))).collect();
        for &id in &members {
            deepen(&mut module.functions[id], &bodies, &guards, context);
        }
    }
}

fn deepen(function: &mut Function, bodies: &Bodies, guards: &Bodies, context: &mut Context) {
    let has_room = |function: &Function| {
        let sizes = || function.calls().filter_map(|call| body_for(bodies, call.callee)).map(Function::size);
        sizes().count() <= MOST_CALLS && function.size() + sizes().sum::<usize>() <= LARGEST_RESULT
    };
    let mut levels = 0;
    while levels < MOST_LEVELS && has_room(function) && inline_calls(function, |_, call| body_for(bodies, call.callee))
    {
        context.tidy(function);
        levels += 1;
    }
    if function.calls().filter(|call| body_for(guards, call.callee).is_some()).count() <= MOST_GUARDS
        && inline_calls(function, |_, call| body_for(guards, call.callee))
    {
        context.tidy(function);
    }
    if levels > 0 {
        context.remark(function.span, || format!("the recursion of `{}` was inlined, {levels} deep", function.name));
    }
}

/// Whether a function has a loop that calls nothing, beside which its own call does not show.
///
/// A loop at its very start stands for tail calls, and a pass of it is just another branch of the recursion.
fn is_slow(function: &Function) -> bool {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg).innermost_bodies(&cfg);
    let onward = |&block: &BlockId| match &function[block].exit {
        Exit::Jump(edge) if edge.to > block => Some(edge.to),
        _ => None,
    };
    let start: Vec<BlockId> = std::iter::successors(Some(function.entry()), onward).collect();
    let calls_nothing = |blocks: &[BlockId]| blocks.iter().all(|&block| function.calls_in(block).next().is_none());
    loops.iter().any(|(header, blocks)| !start.contains(header) && calls_nothing(blocks))
}

fn body_for(bodies: &Bodies, callee: Callee) -> Option<&Function> {
    if let Callee::Direct(id) = callee { bodies.get(&id) } else { None }
}

/// The function cut down to the returns that it reaches by plain arithmetic. Every other path calls the whole.
pub(super) fn guard(original: &Function, id: FunctionId, context: &Context) -> Option<Function> {
    // A block is kept if it is cheap and leads on to a return that is kept.
    let mut is_kept = Arena::filled(original.blocks.len(), false);
    for (block, data) in original.blocks.iter().rev() {
        let leads_on = data.exit.edges().iter().any(|edge| edge.to > block && is_kept[edge.to]);
        let is_cheap = data.body.iter().all(|&value| original.is_speculable(value));
        is_kept[block] = is_cheap && (leads_on || matches!(data.exit, Exit::Return(_)));
    }
    let mut guard = is_kept[original.entry()].then(|| original.clone())?;
    let fallback = guard.add_block();
    guard[fallback].exit = Exit::TailCall(Callee::Direct(id), Values::from_slice(original.params()));
    for block in original.blocks.ids() {
        for edge in guard[block].exit.edges_mut().iter_mut().filter(|edge| edge.to <= block || !is_kept[edge.to]) {
            *edge = Edge::new(fallback, &[]);
        }
    }
    context.tidy(&mut guard);
    (guard.size() <= LARGEST_GUARD).then_some(guard)
}
