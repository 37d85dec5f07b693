//! Inlines small recursive functions into themselves, a few levels deep, and then their base cases into the calls left.
//!
//! ```text
//!     r = call f(n - 1)       =>      if n - 1 < 1 goto b2(0) else b1
//!                                 b1: goto b2(call f(n - 1))
//!                                 b2(r): …
//! ```
//!
//! Known as recursive inlining, and for the base cases partial inlining. Most calls of a tree recursion are leaves, and a
//! leaf that is a real call pays for a whole frame. Functions that are recursive together take in one another.
//!
//! Sound as any inlining is. Cost: bounded by a constant for each function.

use rustc_hash::FxHashMap;

use super::recursion::guard;
use crate::analysis::{Cfg, Loops};
use crate::context::Context;
use crate::edit::inline_calls;
use crate::ir::{BlockId, Callee, Exit, Function, FunctionId, Module};

/// The size to which a function may grow. Past this its values no longer fit in registers, and its frame grows as fast
/// as its calls shrink.
const LARGEST_RESULT: usize = 170;
/// A chain of single calls never reaches that size. After this many levels only one call in seven is left.
const MOST_LEVELS: usize = 6;
/// No level is added to more calls than this, since their copies would crowd the processor's predictors.
const MOST_CALLS: usize = 8;
/// The same for base cases, which are smaller.
const MOST_GUARDS: usize = 16;

/// What to inline for each function of a group.
type Bodies = FxHashMap<FunctionId, Function>;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    if !context.has_recursion {
        return false;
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
    true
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

/// Whether a function has a loop that calls nothing. It then spends its time there, so saving calls would gain little.
///
/// A loop at its very start does not count: that was a tail call, and so is just another branch of the recursion.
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
