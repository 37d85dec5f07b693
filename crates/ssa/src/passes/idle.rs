//! Leaves a counted loop as soon as a pass does nothing but count, since every later pass will do the same.
//!
//! That is how a language without `break` writes one. The idle way round the loop is given the count of the last pass.
//!
//! Needs: rotated loops. Cost: linear.

use quintet_source::Arena;

use crate::analysis::{Cfg, Dominators, Loops};
use crate::ir::{Binary, BlockId, Exit, Function, FunctionId, Type, Value};
use crate::pipeline::Context;

/// How many tests may stand on an idle way.
const LONGEST_WAY: usize = 4;
const MOST_LOOPS: usize = 16;
const MOST_PARAMS: usize = 64;

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    if !function.has_loops() {
        return false;
    }
    let cfg = Cfg::new(function);
    let counted: Vec<Counted> = Loops::new(function, &cfg)
        .headers()
        .iter()
        .filter_map(|&header| Counted::new(function, &cfg, header))
        .collect();
    let mut changed = 0;
    for counted in counted {
        let ways_in = cfg.predecessors(counted.latch).iter().copied();
        let idle: Vec<BlockId> = ways_in.filter(|&from| counted.is_idle(function, &cfg, from)).collect();
        if !idle.is_empty() && changed < MOST_LOOPS {
            counted.skip_to_last_pass(function, &cfg, &idle);
            context.remark(function[counted.latch].span, || "this loop ends once it has nothing left to do".to_owned());
            changed += 1;
        }
    }
    changed > 0
}

/// A loop whose only latch moves a counter by an odd step, and goes round again unless that gives 0.
struct Counted {
    header: BlockId,
    latch: BlockId,
    counter: Value,
    step: i64,
}

impl Counted {
    fn new(function: &Function, cfg: &Cfg, header: BlockId) -> Option<Counted> {
        let mut latches = cfg.predecessors(header).iter().copied().filter(|&from| cfg.is_back_edge(from, header));
        let latch = latches.next().filter(|&latch| latch != header && latches.next().is_none())?;
        let Exit::Branch(test, [back, _]) = &function[latch].exit else { return None };
        let (counter, step) = function.split_constant(*test, Binary::Add);
        let place = function[header].params.iter().position(|&param| param == counter)?;
        let only_counts = function[latch].body[..] == [*test] && !cfg.is_loop_header(latch);
        let is_narrow = function[latch].params.len() <= MOST_PARAMS;
        (is_narrow && back.to == header && back.args[place] == *test && step % 2 != 0 && only_counts)
            .then_some(Counted { header, latch, counter, step })
    }

    /// Whether the way to the latch through `from` has no effect, ignores the counter, and changes nothing else.
    fn is_idle(&self, function: &Function, cfg: &Cfg, from: BlockId) -> bool {
        let before = |&block: &BlockId| if let [only] = *cfg.predecessors(block) { Some(only) } else { None };
        let way: Vec<BlockId> = std::iter::successors(Some(from), before).take(LONGEST_WAY).collect();
        let is_harmless = |&block: &BlockId| {
            function[block].body.iter().all(|&value| function.is_speculable(value))
                && function.operands_in(block).all(|operand| operand != self.counter)
        };
        let (latch, header) = (&function[self.latch], &function[self.header]);
        let keeps_all = |args: &[Value]| {
            header.params.iter().zip(&latch.exit.edges()[0].args).all(|(&param, &next)| {
                let passed = latch.params.iter().position(|&own| own == next).map_or(next, |place| args[place]);
                passed == param || param == self.counter
            })
        };
        way.last() == Some(&self.header)
            && way.iter().all(is_harmless)
            && function[from].exit.edges().iter().all(|edge| edge.to != self.latch || keeps_all(&edge.args))
    }

    fn skip_to_last_pass(&self, function: &mut Function, cfg: &Cfg, idle: &[BlockId]) {
        let dominators = Dominators::new(function, cfg);
        let count = function.add_param(self.latch, Type::Int, function[self.counter].name);
        let last = function.constant(self.step.wrapping_neg());
        let mut is_idle = Arena::filled(function.blocks.len(), false);
        idle.iter().for_each(|&block| is_idle[block] = true);
        for block in function.blocks.ids() {
            if dominators.dominates(self.latch, block) {
                function.map_operands(block, |value| if value == self.counter { count } else { value });
            }
            for edge in function[block].exit.edges_mut().iter_mut().filter(|edge| edge.to == self.latch) {
                edge.args.push(if is_idle[block] { last } else { self.counter });
            }
        }
    }
}
