//! Copies the body of a small innermost loop: once for each pass if they are few and known, or else a few times over.
//!
//! Every copy keeps the loop's tests, and `tidy` drops those that it can decide.
//!
//! Needs: rotated loops. Cost: linear, since each function has a budget.

use crate::analysis::{CallGraph, Cfg, Loops, hot_functions};
use crate::edit::{Copier, Cursor, localise};
use crate::ir::{BlockId, Exit, Function, High, Module, Op, Routine, Value};
use crate::pipeline::Context;

const MOST_KNOWN_PASSES: usize = 16;
/// The size to which a loop may grow if that does away with it, and if it does not.
const LARGEST_STRAIGHT: usize = 160;
const LARGEST_LOOP: usize = 24;
const MOST_COPIES: usize = 4;
const BUDGET: usize = 600;

pub fn run(module: &mut Module, context: &mut Context) {
    for (id, &is_hot) in hot_functions(module, &CallGraph::new(module)).iter() {
        let function = &mut module.functions[id];
        if function.has_loops() && unroll_loops(function, is_hot, context) {
            context.tidy(function);
        }
    }
}

fn unroll_loops(function: &mut Function, is_hot: bool, context: &mut Context) -> bool {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let (mut budget, mut plans) = (BUDGET, Vec::new());
    for (header, blocks) in loops.innermost_bodies(&cfg) {
        let size = function.size_of(&blocks);
        let is_plain = blocks.iter().flat_map(|&block| &function[block].body).all(|&value| is_quick(function, value));
        // A loop that is entered once may well be short, and then compiling it is what takes the time.
        if !is_plain || function[header].cold || loops.depth(header) == 1 && !is_hot {
            continue;
        }
        let plan = match known_passes(function, &cfg, header) {
            Some(passes) if passes * size <= LARGEST_STRAIGHT => Plan { copies: passes, is_whole: true, blocks },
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
        context.remark(function[plan.blocks[0]].span, || format!("this loop was unrolled {} times", plan.copies));
        plan.carry_out(function);
    }
    true
}

/// Beside a call or a real division, what a loop itself costs does not show.
fn is_quick(function: &Function, value: Value) -> bool {
    use Routine::{GetByte, GetElement, Length, LookUp, SetElement};
    match function[value].op {
        Op::High(High::Routine(routine)) => matches!(routine, Length | GetByte | LookUp | GetElement | SetElement),
        Op::Quotient { .. } | Op::Remainder { .. } => function.is_speculable(value),
        op => !matches!(op, Op::Call(..) | Op::High(High::Record(_))),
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

/// The most passes that a loop makes, found by running its one latch's test on the constants that it starts with.
fn known_passes(function: &Function, cfg: &Cfg, header: BlockId) -> Option<usize> {
    let &[from, latch] = cfg.predecessors(header) else { return None };
    let edge_of = |block: BlockId| function[block].exit.edges().iter().position(|edge| edge.to == header);
    let (start, back) = (&function[from].exit.edges()[edge_of(from)?], edge_of(latch)?);
    // The latch may only step the counter, after the block before it has tested it.
    let (tester, stays) = match (&function[latch].exit, cfg.predecessors(latch)) {
        (Exit::Jump(_), &[tester]) => (tester, latch),
        _ => (latch, header),
    };
    let Exit::Branch(test, [yes, _]) = &function[tester].exit else { return None };

    let mut state: Vec<Option<i64>> = start.args.iter().map(|&arg| function.as_const(arg)).collect();
    for pass in 1..=MOST_KNOWN_PASSES {
        let value = |value| evaluate(function, &function[header].params, &state, value, 3);
        if (value(*test)? != 0) != (yes.to == stays) {
            return Some(pass);
        }
        state = function[latch].exit.edges()[back].args.iter().map(|&arg| value(arg)).collect();
    }
    None
}

fn evaluate(function: &Function, params: &[Value], state: &[Option<i64>], value: Value, depth: u32) -> Option<i64> {
    match (function[value].op, params.binary_search(&value)) {
        (Op::Const(constant), _) => Some(constant),
        (_, Ok(place)) => state[place],
        (op, _) => {
            let operand = |&arg: &Value| evaluate(function, params, state, arg, depth.checked_sub(1)?);
            op.evaluate(&function[value].args.iter().map(operand).collect::<Option<Vec<_>>>()?)
        }
    }
}
