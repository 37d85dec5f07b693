//! Inlines a pure recurrence into itself until equal calls meet, so that value numbering merges them.
//!
//! ```text
//!     a = call f(n - 1)               b = call f(n - 2)
//!     b = call f(n - 2)       =>      c = call f(n - 3)
//!     return a + b                    return b + c + b
//! ```
//!
//! Known as the unfold/fold transformation, or tupling in its simplest form. Calls only merge where one dominates the
//! other, so the function is kept a tree, and each step unfolds the nearest call on its longest path.
//!
//! Sound as any inlining is, and because equal pure calls give the same. Cost: bounded by a constant for each function.

use quintet_source::Arena;

use crate::analysis::Cfg;
use crate::analysis::recursion::Recursion;
use crate::context::Context;
use crate::edit::{Copier, Cursor, inline_calls, localise, split_edge};
use crate::ir::{BlockId, Callee, Function, FunctionId, Value};

/// The size of the largest function that is tried. Each step copies and tidies it.
const LARGEST_ORIGINAL: usize = 50;
/// The size to which it may grow. Each step lowers the base of its growth by less than the one before.
const LARGEST_RESULT: usize = 200;
/// How many calls are unfolded at most, in case none ever meet.
const MOST_STEPS: usize = 5;

pub fn run(function: &mut Function, id: FunctionId, context: &mut Context) -> bool {
    let is_small_and_pure = context.has_recursion
        && function.size() <= LARGEST_ORIGINAL
        && context.summaries.of_callee(Callee::Direct(id)).is_pure();
    if !is_small_and_pure || function.count_calls_of(id) < 2 || function.has_loops() {
        return false;
    }
    let mut unfolded = function.clone();
    let Some(mut calls) = make_tree(&mut unfolded, context).then(|| longest_path(&unfolded, id)).flatten() else {
        return false;
    };
    let branching = calls.len();

    let mut best = None;
    for _ in 0..MOST_STEPS {
        let Some(&(_, nearest)) = calls.iter().min() else { break };
        inline_calls(&mut unfolded, |_, call| (call.value == Some(nearest)).then_some(&*function));
        let Some(more) = make_tree(&mut unfolded, context).then(|| longest_path(&unfolded, id)).flatten() else {
            break;
        };
        if more.len() < calls.len() - 1 + branching {
            best = Some(unfolded.clone());
        }
        calls = more;
    }
    let Some(best) = best else { return false };
    *function = best;
    context.remark(function.span, || format!("`{}` was unfolded, and makes its equal calls only once", function.name));
    true
}

/// Copies blocks until no two paths meet, and says whether the function stayed small enough.
fn make_tree(function: &mut Function, context: &Context) -> bool {
    context.tidy(function);
    if !localise(function, &Cfg::new(function), function.blocks.ids()) {
        return false;
    }
    let mut pending = vec![function.entry()];
    let mut size = 0;
    while let Some(block) = pending.pop() {
        size += function[block].size();
        // Tidying will take about half of it away again.
        if size > 2 * LARGEST_RESULT {
            return false;
        }
        for (index, edge) in function[block].exit.edges().to_vec().into_iter().enumerate() {
            let copy = split_edge(function, block, index);
            Copier::follow(&mut Cursor::new(function, copy), &edge);
            pending.push(copy);
        }
    }
    context.tidy(function);
    function.size() <= LARGEST_RESULT
}

/// The recursive calls on the path that makes the most, each with how far its arguments are from the parameters.
///
/// Gives `None` unless they all only add constants to the parameters, which is what makes calls meet.
fn longest_path(function: &Function, id: FunctionId) -> Option<Vec<(u64, Value)>> {
    let recursion = Recursion::new(function, id);
    let mut paths: Arena<BlockId, Vec<(u64, Value)>> = Arena::filled(function.blocks.len(), Vec::new());
    for (block, data) in function.blocks.iter() {
        for call in recursion.calls.iter().filter(|call| call.site.block == block) {
            let offsets = call.deltas.iter().map(|delta| Some(delta.only()?.unsigned_abs().min(u32::MAX.into())));
            paths[block].push((offsets.sum::<Option<u64>>()?, call.site.value?));
        }
        data.exit.edges().iter().for_each(|edge| paths[edge.to] = paths[block].clone());
    }
    let reach = |path: &&Vec<(u64, Value)>| (path.len(), path.iter().map(|&(distance, _)| distance).sum::<u64>());
    paths.items().iter().max_by_key(reach).filter(|path| path.len() > 1).cloned()
}
