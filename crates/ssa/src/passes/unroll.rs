//! Copies the body of a small innermost loop: once for each iteration if they are few and known, or else a few times over.
//!
//! ```text
//! b1(i, x):                                   x1 = x / 10
//!     if i < 1                        =>      x2 = x1 / 10
//!         goto b1(i + 1, x / 10) …
//! ```
//!
//! Known as loop unrolling. Sound because every copy keeps the loop's tests, and `tidy` drops only those that it can
//! decide. Cost: linear, since each function has a budget.

use crate::analysis::induction::most_iterations;
use crate::analysis::{CallGraph, Cfg, Dominators, Loops, hot_functions};
use crate::context::Context;
use crate::edit::{Copier, Cursor, localise};
use crate::ir::{BlockId, Effects, Function, High, Item, Module, Op, Routine, Slot, Value};

/// A loop of more iterations is not unrolled whole. Its exit is then a small part of its time, and well predicted.
const MOST_KNOWN_ITERATIONS: usize = 16;
/// The size to which a loop may grow if that does away with it, and makes its counter a constant in each copy.
const LARGEST_STRAIGHT: usize = 160;
/// The same if it stays a loop. All that saves is a taken jump, which only shows in a very short body.
const LARGEST_LOOP: usize = 24;
/// Each further copy of such a body saves less than the one before.
const MOST_COPIES: usize = 4;
/// How many instructions a function may gain in all, which all have to be compiled.
const BUDGET: usize = 600;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let mut changed = false;
    for (id, &is_hot) in hot_functions(module, &CallGraph::new(module)).iter() {
        let function = &mut module.functions[id];
        if function.has_loops() && unroll_loops(function, is_hot, context) {
            context.tidy(function);
            changed = true;
        }
    }
    changed
}

fn unroll_loops(function: &mut Function, is_hot: bool, context: &mut Context) -> bool {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let dominators = Dominators::new(function, &cfg);
    let mut budget = BUDGET;
    let mut plans = Vec::new();
    for (header, blocks) in loops.innermost_bodies(&cfg) {
        let size = function.size_of(&blocks);
        let is_plain = blocks.iter().flat_map(|&block| &function[block].body).all(|&value| is_quick(function, value));
        // A loop that is entered once may well be short, and then compiling it is what takes the time.
        if !is_plain || function[header].cold || loops.depth(header) == 1 && !is_hot {
            continue;
        }
        let plan = match most_iterations(function, (&cfg, &dominators, &loops), header, MOST_KNOWN_ITERATIONS) {
            Some(copies) if copies * size <= LARGEST_STRAIGHT => Plan { copies, is_whole: true, blocks },
            _ => Plan { copies: (LARGEST_LOOP / size).min(MOST_COPIES), is_whole: false, blocks },
        };
        if let Some(left) = budget.checked_sub(plan.copies * size).filter(|_| plan.copies > 1) {
            budget = left;
            plans.push(plan);
        }
    }
    if plans.is_empty() || !localise(function, &cfg, plans.iter().flat_map(|plan| plan.blocks.iter().copied())) {
        return false;
    }
    for plan in plans {
        context.remark(function[plan.blocks[0]].span, || match plan.is_whole {
            true => "this loop was unrolled completely".to_owned(),
            false => format!("this loop was unrolled {} times", plan.copies),
        });
        plan.carry_out(function);
    }
    true
}

/// Whether an instruction takes only a cycle or a few. If one takes long, the loop's own jump is not worth saving.
fn is_quick(function: &Function, value: Value) -> bool {
    use Routine::{GetByte, GetMutableByte, Length, LookUp, SetByte};
    match function[value].op {
        Op::High(High::Routine(routine)) => matches!(routine, Length | GetByte | LookUp | GetMutableByte | SetByte),
        Op::High(High::GetItem(Item { ty, .. }) | High::SetItem(Item { ty, .. })) => !ty.is_counted(),
        Op::High(High::GetField(Slot { ty, .. }) | High::SetField(Slot { ty, .. })) => !ty.is_counted(),
        Op::Quotient { .. } | Op::Remainder { .. } => function.is_speculable(value),
        op => !matches!(op, Op::Call(..) | Op::High(High::Power(_))) && !op.row().effects.any(Effects::ALLOCATE),
    }
}

struct Plan {
    /// The header first.
    blocks: Vec<BlockId>,
    /// Counting the original.
    copies: usize,
    /// Whether the last copy is certain to leave.
    is_whole: bool,
}

impl Plan {
    fn carry_out(self, function: &mut Function) {
        let mut bodies = vec![self.blocks.clone()];
        bodies.extend((1..self.copies).map(|_| Copier::default().blocks(function, &self.blocks)));
        let after_last = if self.is_whole { dead_end(function, self.blocks[0]) } else { self.blocks[0] };
        for (index, body) in bodies.iter().enumerate() {
            let next = bodies.get(index + 1).map_or(after_last, |next| next[0]);
            for &block in body {
                function[block]
                    .exit
                    .edges_mut()
                    .iter_mut()
                    .filter(|edge| edge.to == body[0])
                    .for_each(|edge| edge.to = next);
            }
        }
    }
}

/// A block that is never reached, with the parameters of this one.
fn dead_end(function: &mut Function, model: BlockId) -> BlockId {
    let types = function.types_of(function[model].params.iter().copied());
    Cursor::new(function, model).block_with(&types).0
}
