//! Inlines a small recursive function into itself, a few levels deep, and then its base cases into the calls left.
//!
//! Most calls of a tree recursion are leaves, and a leaf that is a real call pays for a whole frame. Cost: bounded by
//! a constant for each function.

use crate::edit::inline_calls;
use crate::ir::{Callee, Exit, Function, FunctionId, Values};
use crate::pipeline::Context;

const LARGEST_RESULT: usize = 120;
const MOST_LEVELS: usize = 3;
const LARGEST_GUARD: usize = 14;
const MOST_GUARDS: usize = 16;

pub fn run(function: &mut Function, id: FunctionId, context: &mut Context) -> bool {
    if function.count_calls_of(id) == 0 {
        return false;
    }
    let original = function.clone();
    let inline_all = |function: &mut Function, body: &Function| {
        inline_calls(function, |_, call| (call.callee == Callee::Direct(id)).then_some(body));
        context.tidy(function);
    };
    let mut levels = 0;
    while levels < tune("LV", MOST_LEVELS)
        && function.size() + function.count_calls_of(id) * original.size() <= tune("SZ", LARGEST_RESULT)
    {
        inline_all(function, &original);
        levels += 1;
    }
    if function.count_calls_of(id) <= tune("GD", MOST_GUARDS)
        && let Some(guard) = guard(&original, id, context)
    {
        inline_all(function, &guard);
    }
    if levels > 0 {
        context.remark(function.span, || format!("`{}` was inlined into itself, {levels} deep", function.name));
    }
    false
}

pub fn tune(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

/// The function cut down to the returns that it reaches by plain arithmetic. Every other path calls the whole.
fn guard(original: &Function, id: FunctionId, context: &Context) -> Option<Function> {
    let mut guard = original.clone();
    let call = Exit::TailCall(Callee::Direct(id), Values::from_slice(original.params()));
    let fallback = guard.add_block();
    guard[fallback].exit = call;
    // A block is kept if it is cheap and leads on to a return that is kept.
    let mut is_kept = quintet_source::Arena::filled(original.blocks.len(), false);
    for (block, data) in original.blocks.iter().rev() {
        let leads_on = data.exit.edges().iter().any(|edge| edge.to > block && is_kept[edge.to]);
        let is_cheap = data.body.iter().all(|&value| original.is_speculable(value));
        is_kept[block] = is_cheap && (leads_on || matches!(data.exit, Exit::Return(_)));
        for edge in guard[block].exit.edges_mut().iter_mut().filter(|edge| edge.to <= block || !is_kept[edge.to]) {
            *edge = crate::ir::Edge::new(fallback, &[]);
        }
    }
    context.tidy(&mut guard);
    (is_kept[original.entry()] && guard.size() <= LARGEST_GUARD).then_some(guard)
}
