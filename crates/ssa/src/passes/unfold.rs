//! Inlines a pure recurrence into itself until equal calls meet, so that value numbering merges them.
//!
//! In `f(n) = f(n - 1) + f(n - 2)`, inlining the first call brings up a second `f(n - 2)`. Calls only merge where one
//! dominates the other, so the function is kept a tree, and each step unfolds the nearest call on its longest path.
//!
//! Needs: effects. Cost: bounded by a constant for each function.

use quintet_source::Arena;

use crate::analysis::Cfg;
use crate::edit::{Copier, Cursor, inline_calls, localise, split_edge};
use crate::ir::{Binary, BlockId, Callee, Function, FunctionId, Value};
use crate::pipeline::Context;

const LARGEST_ORIGINAL: usize = 50;
const LARGEST_RESULT: usize = 200;
const MOST_STEPS: usize = 5;

pub fn run(function: &mut Function, id: FunctionId, context: &mut Context) -> bool {
    let is_small_and_pure = context.has_recursion
        && function.size() <= LARGEST_ORIGINAL
        && context.summaries.of_callee(Callee::Direct(id)).is_pure();
    if !is_small_and_pure || function.count_calls_of(id) < 2 || function.has_loops() {
        return false;
    }
    let mut unfolded = function.clone();
    let Some(mut calls) = make_tree(&mut unfolded, context).and_then(|()| longest_path(&unfolded, id)) else {
        return false;
    };
    let branching = calls.len();

    let mut best = None;
    for _ in 0..MOST_STEPS {
        let Some(&(_, nearest)) = calls.iter().min() else { break };
        inline_calls(&mut unfolded, |_, call| (call.value == Some(nearest)).then_some(&*function));
        let Some(more) = make_tree(&mut unfolded, context).and_then(|()| longest_path(&unfolded, id)) else { break };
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

/// Copies blocks until no two paths meet, unless the function grows too large.
fn make_tree(function: &mut Function, context: &Context) -> Option<()> {
    context.tidy(function);
    localise(function, &Cfg::new(function), function.blocks.ids()).then_some(())?;
    let (mut pending, mut size) = (vec![function.entry()], 0);
    while let Some(block) = pending.pop() {
        size += function[block].body.len() + 1;
        (size <= 2 * LARGEST_RESULT).then_some(())?;
        for (index, edge) in function[block].exit.edges().to_vec().into_iter().enumerate() {
            pending.push(split_edge(function, block, index));
            Copier::follow(&mut Cursor::new(function, *pending.last()?), &edge);
        }
    }
    context.tidy(function);
    (function.size() <= LARGEST_RESULT).then_some(())
}

/// The recursive calls on the path that makes the most, each with how far its arguments are from the parameters.
///
/// Gives `None` unless they all only add constants to the parameters, which is what makes calls meet.
fn longest_path(function: &Function, id: FunctionId) -> Option<Vec<(u64, Value)>> {
    let mut paths: Arena<BlockId, Vec<(u64, Value)>> = Arena::filled(function.blocks.len(), Vec::new());
    for (block, data) in function.blocks.iter() {
        for call in function.calls_in(block).filter(|call| call.callee == Callee::Direct(id)) {
            let offsets = call.args.iter().zip(function.params()).map(|(&arg, &param)| {
                let (base, offset) = function.split_constant(arg, Binary::Add);
                (base == param).then_some(offset.unsigned_abs().min(1 << 32))
            });
            paths[block].push((offsets.sum::<Option<u64>>()?, call.value?));
        }
        data.exit.edges().iter().for_each(|edge| paths[edge.to] = paths[block].clone());
    }
    let reach = |path: &&Vec<(u64, Value)>| (path.len(), path.iter().map(|&(distance, _)| distance).sum::<u64>());
    paths.items().iter().max_by_key(reach).filter(|path| path.len() > 1).cloned()
}
