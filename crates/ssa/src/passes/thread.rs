//! Gives an edge into a small block, whose branch it already decides, its own copy of that block.
//!
//! ```text
//! b1: goto b3(1)                      b1: goto b4
//! b2: goto b3(x)              =>      b2: if x goto b4 else b5
//! b3(c): if c goto b4 else b5
//! ```
//!
//! Known as jump threading. Sound because the copy does what the block did, and `tidy` then drops its branch. Cost: linear.

use crate::analysis::{Cfg, Dominators};
use crate::context::Context;
use crate::edit::{Copier, Cursor, localise, split_edge};
use crate::ir::{BlockId, Exit, Function, FunctionId, Value};

/// How many instructions may be copied to save one branch.
const LARGEST_COPY: usize = 6;
/// How many dominators are searched for an earlier branch on the same test. Each edge pays for this.
const LOOK_BACK: usize = 6;
/// Each round threads through one more block in a row, as `a && b && c` needs, and tidies the function once more.
const ROUNDS: usize = 3;
/// How many of the block's own operations may stand between its parameters and its test. Each level can double the work.
const DEPTH: u32 = 2;

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    context.repeat(ROUNDS, function, thread_once)
}

fn thread_once(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(function, &cfg);
    let is_candidate = |block: BlockId| {
        cfg.predecessors(block).len() > 1 && !cfg.is_loop_header(block) && function[block].body.len() <= LARGEST_COPY
    };
    let mut threads = Vec::new();
    for &from in cfg.order() {
        for (index, edge) in function[from].exit.edges().iter().enumerate().filter(|(_, edge)| is_candidate(edge.to)) {
            let Exit::Branch(test, _) = function[edge.to].exit else { continue };
            let way = Way { function, cfg: &cfg, dominators: &dominators, from, index };
            if way.decides(test) {
                threads.push((from, index, edge.to));
            }
        }
    }
    if threads.is_empty() || !localise(function, &cfg, threads.iter().map(|&(.., block)| block)) {
        return false;
    }
    // In order, so that a block is copied before its own edges are moved.
    for (from, index, _) in threads {
        let edge = function[from].exit.edges()[index].clone();
        let copy = split_edge(function, from, index);
        Copier::follow(&mut Cursor::new(function, copy), &edge);
    }
    true
}

/// One edge into a block.
struct Way<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    dominators: &'a Dominators,
    from: BlockId,
    index: usize,
}

impl Way<'_> {
    fn decides(&self, test: Value) -> bool {
        self.is_constant(test, DEPTH) || self.was_tested(self.passed(test))
    }

    fn passed(&self, value: Value) -> Value {
        let edge = &self.function[self.from].exit.edges()[self.index];
        // A block's parameters are numbered in order.
        self.function[edge.to].params.binary_search(&value).map_or(value, |place| edge.args[place])
    }

    fn is_constant(&self, value: Value, depth: u32) -> bool {
        let target = &self.function[self.function[self.from].exit.edges()[self.index].to];
        self.function.as_const(self.passed(value)).is_some()
            || depth > 0
                && target.body.contains(&value)
                && self.function.is_speculable(value)
                && self.function[value].args.iter().all(|&arg| self.is_constant(arg, depth - 1))
    }

    fn was_tested(&self, test: Value) -> bool {
        let branches_on_it =
            |block: BlockId| matches!(self.function[block].exit, Exit::Branch(other, _) if other == test);
        let mut above =
            std::iter::successors(Some(self.from), |&block| Some(self.dominators.parent(block))).take(LOOK_BACK);
        branches_on_it(self.from)
            || above.any(|block| matches!(*self.cfg.predecessors(block), [only] if branches_on_it(only)))
    }
}
