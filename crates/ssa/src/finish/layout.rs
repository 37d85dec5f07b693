//! Decides how a function's blocks should lie in memory: which are cold, and which way out of a branch comes next.
//!
//! ```text
//! b1: if c goto b1 else b2(x)    =>     b1: if c goto b1 else b3
//! b2(y): …                              b3, cold: goto b2(x)
//! ```
//!
//! Known as block placement, by static branch prediction. It changes no result, only which jumps are taken.
//!
//! Cost: linear.

use std::cmp::Reverse;

use quintet_source::Arena;

use crate::analysis::{Cfg, Loops};
use crate::context::Context;
use crate::edit::{compact, split_edge};
use crate::ir::{Binary, BlockId, Callee, Edge, Exit, Function, FunctionId, Module};

pub fn run(module: &mut Module, _: &mut Context) -> bool {
    let is_cold: Arena<FunctionId, bool> = module.functions.items().iter().map(|function| function.cold).collect();
    for function in module.functions.items_mut().iter_mut().filter(|function| function.blocks.len() > 1) {
        let cfg = Cfg::new(function);
        let loops = Loops::new(function, &cfg);
        mark_cold_blocks(function, &cfg, &loops, &is_cold);
        order_branches(function, &cfg, &loops);
    }
    true
}

/// A block is cold if it fails, if it is a detour through a slow path or a rare case, or if only cold blocks lead to it.
fn mark_cold_blocks(function: &mut Function, cfg: &Cfg, loops: &Loops, is_cold: &Arena<FunctionId, bool>) {
    for &block in &cfg.order()[1..] {
        let before = cfg.predecessors(block);
        let is_slow =
            || function.calls_in(block).any(|call| matches!(call.callee, Callee::Direct(callee) if is_cold[callee]));
        function[block].cold |= matches!(function[block].exit, Exit::Unreachable)
            || before.iter().all(|&from| function[from].cold)
            || before.iter().all(|&from| matches!(function[from].exit, Exit::Branch(..))) && is_slow()
            || matches!(*before, [from] if is_rare_case(function, loops, from, block));
    }
}

/// Whether a block is a detour that a loop makes when two values happen to be equal.
fn is_rare_case(function: &Function, loops: &Loops, from: BlockId, block: BlockId) -> bool {
    let (Exit::Branch(test, edges), Exit::Jump(_)) = (&function[from].exit, &function[block].exit) else {
        return false;
    };
    let equal = usize::from(function[*test].op != Binary::Eq.into());
    edges[equal].to == block
        && function.tests_for_equality(*test)
        && loops.depth(from) > 0
        && edges.iter().all(|edge| loops.innermost(edge.to) == loops.innermost(from))
}

/// Picks the edge of each branch that is to fall through: one that goes forward, is not cold, and stays in the loop.
fn order_branches(function: &mut Function, cfg: &Cfg, loops: &Loops) {
    let blocks = function.blocks.ids();
    for block in blocks.clone() {
        let Exit::Branch(_, edges) = &function[block].exit else { continue };
        let distance = |edge: &Edge| (edge.to <= block, function[edge.to].cold, Reverse(loops.depth(edge.to)), edge.to);
        let prefers_first = distance(&edges[0]) < distance(&edges[1]);
        let taken = usize::from(prefers_first);
        let near = edges[1 - taken].to;
        let far = edges[taken].to;
        function[block].prefers_first = prefers_first;

        // An edge into a shared block needs moves of its own. Straight after the branch, the loop would jump over them.
        if near > block && loops.depth(far) < loops.depth(near) && cfg.predecessors(far).len() > 1 {
            let aside = split_edge(function, block, taken);
            function[aside].cold = true;
        }
    }
    if function.blocks.len() > blocks.len() {
        compact(function);
    }
}
