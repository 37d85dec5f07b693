//! Replaces a branch whose two sides are short and harmless by computing both and selecting.
//!
//! ```text
//!     if c goto b1 else b2(x)
//! b1: goto b2(x + 1)              =>      y = c ? x + 1 : x
//! b2(y): …
//! ```
//!
//! Known as if-conversion. It wins when the processor could not have predicted the branch, and loses a little when it
//! could. A test for equality is taken to be predictable, and is given less room.
//!
//! Sound because both sides hold only what may be speculated. Cost: linear.

use std::mem::take;

use quintet_source::Arena;
use rustc_hash::FxHashSet;

use crate::analysis::{Cfg, homes};
use crate::context::Context;
use crate::edit::Cursor;
use crate::ir::{BlockId, Edge, Exit, Function, FunctionId, Op, Value, Values};

// How many instructions may be spent on both sides and the selects together.

/// Before loops and recursion are reshaped: only such things as minimum and absolute value, which those passes see
/// through better than through a branch.
const WHILE_EARLY: usize = 2;
/// Where the branch would cost about one instruction.
const IF_PREDICTABLE: usize = 2;
/// Where it may be mispredicted half of the time, at some twenty cycles each.
const OTHERWISE: usize = 9;
/// What a division by a constant comes to in the end: by a power of two, and by anything else.
const COSTS_OF_DIVISION: (usize, usize) = (3, 6);

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    let (if_predictable, otherwise) = if context.is_early { (0, WHILE_EARLY) } else { (IF_PREDICTABLE, OTHERWISE) };
    let budget = |function: &Function, test| if function.tests_for_equality(test) { if_predictable } else { otherwise };
    let cfg = Cfg::new(function);
    // A branch that decides how a loop's variable changes has to wait until `idle` has looked at its paths.
    let must_wait =
        if context.is_early && function.has_loops() { loop_updates(function, &cfg) } else { FxHashSet::default() };
    let changed = convert_all(function, &cfg, &must_wait, budget);
    if changed {
        context.tidy(function);
    }
    changed
}

/// The headers of loops, and the blocks where paths meet with a value that goes on round one.
fn loop_updates(function: &Function, cfg: &Cfg) -> FxHashSet<BlockId> {
    let homes = homes(function);
    let mut blocks = FxHashSet::default();
    let mut pending: Vec<Value> = Vec::new();
    for (id, block) in function.blocks.iter() {
        for edge in block.exit.edges().iter().filter(|edge| edge.to <= id) {
            blocks.insert(edge.to);
            pending.extend(&edge.args);
        }
    }
    let mut is_seen = Arena::filled(function.values.len(), false);
    while let Some(value) = pending.pop() {
        let is_merge = function[value].op == Op::Param && !cfg.is_loop_header(homes[value]);
        if is_merge && !std::mem::replace(&mut is_seen[value], true) {
            blocks.insert(homes[value]);
            pending.extend(cfg.arguments(function, homes[value], value).map(|(_, arg)| arg));
        }
    }
    blocks
}

/// From the last block to the first, so that inner branches go before those around them.
fn convert_all(
    function: &mut Function,
    cfg: &Cfg,
    must_wait: &FxHashSet<BlockId>,
    budget: impl Fn(&Function, Value) -> usize,
) -> bool {
    let mut edges_in: Arena<BlockId, usize> =
        function.blocks.ids().map(|block| cfg.predecessors(block).len()).collect();
    let mut changed = false;
    for &block in cfg.order().iter().rev() {
        let Exit::Branch(test, edges) = &function[block].exit else { continue };
        let test = *test;
        let [yes, no] = edges.each_ref().map(|edge| Side::new(function, edge, &edges_in));
        let differing = || yes.values.iter().zip(&no.values).filter(|(a, b)| a != b);
        if yes.to != no.to
            || yes.to.is_some_and(|to| must_wait.contains(&to))
            || yes.cost + no.cost + differing().count() > budget(function, test)
            || differing().any(|(&a, _)| !function[a].ty.is_integer())
        {
            continue;
        }

        let mut at = Cursor::new(function, block);
        for side in [yes.block, no.block].into_iter().flatten() {
            at.function[side].exit = Exit::Unreachable;
            take(&mut at.function[side].body).into_iter().for_each(|value| at.place(value));
        }
        let values =
            yes.values.iter().zip(&no.values).map(|(&a, &b)| if a == b { a } else { at.op(Op::Select, &[test, a, b]) });
        let args = values.collect();
        at.exit(match yes.to {
            Some(to) => {
                edges_in[to] -= 1;
                Exit::Jump(Edge { to, args })
            }
            None => Exit::Return(args),
        });
        changed = true;
    }
    changed
}

/// One side of a branch: the block to speculate, if any, and where it goes with which values.
struct Side {
    block: Option<BlockId>,
    cost: usize,
    /// `None` for a return.
    to: Option<BlockId>,
    values: Values,
}

impl Side {
    fn new(function: &Function, edge: &Edge, edges_in: &Arena<BlockId, usize>) -> Side {
        let block = &function[edge.to];
        let is_harmless =
            block.body.len() <= OTHERWISE && block.body.iter().all(|&value| function.is_speculable(value));
        let onward = match &block.exit {
            _ if edges_in[edge.to] != 1 || !block.params.is_empty() || !is_harmless => None,
            Exit::Jump(next) => Some((Some(next.to), next.args.clone())),
            Exit::Return(values) => Some((None, values.clone())),
            _ => None,
        };
        match onward {
            Some((to, values)) => Side {
                block: Some(edge.to),
                cost: block.body.iter().map(|&value| cost(function, value)).sum(),
                to,
                values,
            },
            None => Side { block: None, cost: 0, to: Some(edge.to), values: edge.args.clone() },
        }
    }
}

fn cost(function: &Function, value: Value) -> usize {
    match function[value].op {
        Op::Quotient { .. } | Op::Remainder { .. } => {
            if function.as_const(function[value].args[1]).is_some_and(|by| by.count_ones() == 1) {
                COSTS_OF_DIVISION.0
            } else {
                COSTS_OF_DIVISION.1
            }
        }
        _ => 1,
    }
}
