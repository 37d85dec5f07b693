//! Finds the range of every value, and the edges that can be taken.
//!
//! It walks down the dominator tree, narrowing values by the tests above them. It is optimistic: a block is dead, and a
//! parameter holds nothing, until an edge shows otherwise. When an edge widens a loop's parameters, the walk goes back
//! to that loop's header. A counter that stays in a range bounds the iterations, and so bounds the loop's other counters.

use quintet_source::Arena;
use smallvec::SmallVec;

use super::induction::loop_steps;
use super::{Cfg, Dominators, Range};
use crate::ir::{Binary, BlockId, Edge, Exit, Function, High, Op, Value};

/// How many times over the function may be walked before the loops are given up on. More settles deeper nests, and
/// bounds the time for every function less tightly.
const PATIENCE: usize = 24;
/// A function smaller than this gets as much patience as one of this size, since even that takes next to no time.
const SMALL_FUNCTION: usize = 200;
/// How many operations deep a test is followed back, as in `a < b & c < d`. Each level can double the work.
const DEPTH: u32 = 3;

/// What holds on every run.
pub struct Ranges {
    /// Each instruction's result, then its first two operands, where it stands.
    pub around: Arena<Value, [Range; 3]>,
    /// Which edges of each block can be taken.
    pub is_taken: Arena<BlockId, [bool; 2]>,
}

impl Ranges {
    pub fn new(function: &Function) -> Ranges {
        solve(function)
    }
}

fn solve(function: &Function) -> Ranges {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(function, &cfg);
    let known = |op| if let Op::Const(constant) = op { Range::just(constant) } else { Range::ALL };
    let mut solver = Solver {
        function,
        cfg: &cfg,
        facts: Ranges {
            around: Arena::filled(function.values.len(), [Range::ALL; 3]),
            is_taken: Arena::filled(function.blocks.len(), [false; 2]),
        },
        here: function.values.items().iter().map(|inst| known(inst.op)).collect(),
        log: Vec::new(),
        passed: Arena::filled(function.values.len(), None),
        entering: Arena::filled(function.values.len(), None),
        steps: loop_steps(function, &cfg),
        is_reached: Arena::filled(function.blocks.len(), false),
    };
    solver.assume_nothing(function.entry());

    let order = dominators.preorder();
    let mut places = Arena::filled(function.blocks.len(), 0);
    order.iter().enumerate().for_each(|(place, &block)| places[block] = place);
    let mut next = 0;
    let mut patience = Some(PATIENCE * function.size().max(SMALL_FUNCTION));
    // The blocks above this one, each with the length of the log before it.
    let mut scopes: Vec<(BlockId, usize)> = Vec::new();
    while let Some(&block) = order.get(next) {
        next += 1;
        while let Some((_, mark)) = scopes.pop_if(|(open, _)| *open == block || !dominators.dominates(*open, block)) {
            solver.undo(mark);
        }
        if solver.is_reached[block] {
            scopes.push((block, solver.log.len()));
            next = solver.block(block).into_iter().map(|header| places[header]).fold(next, usize::min);
        }
        if let Some(left) = patience {
            patience = left.checked_sub(function[block].size() + function[block].params.len());
            if patience.is_none() {
                order
                    .iter()
                    .filter(|&&block| cfg.is_loop_header(block))
                    .for_each(|&header| solver.assume_nothing(header));
                next = 0;
            }
        }
    }
    solver.facts
}

struct Solver<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    facts: Ranges,
    /// Each value's range at the point being walked, and the log that undoes narrowing.
    here: Arena<Value, Range>,
    log: Vec<(Value, Range)>,
    /// All that each parameter has been passed.
    passed: Arena<Value, Option<Range>>,
    /// The part of that which did not come round a loop.
    entering: Arena<Value, Option<Range>>,
    steps: Arena<Value, Option<Range>>,
    is_reached: Arena<BlockId, bool>,
}

impl Solver<'_> {
    fn assume_nothing(&mut self, block: BlockId) {
        self.is_reached[block] = true;
        self.function[block].params.iter().for_each(|&param| self.passed[param] = Some(Range::ALL));
    }

    /// Walks a block, and gives the loops that have to be walked again.
    fn block(&mut self, id: BlockId) -> SmallVec<[BlockId; 2]> {
        let function = self.function;
        let mut again = SmallVec::new();
        for &param in &function[id].params {
            self.here[param] = self.passed[param].unwrap_or(Range::ALL);
            self.facts.around[param][0] = self.here[param];
        }
        if let Some(from) = self.cfg.only_entrance(id)
            && let Exit::Branch(test, [yes, _]) = &function[from].exit
        {
            _ = self.assume(*test, yes.to == id, DEPTH);
        }
        for &value in &function[id].body {
            let inst = &function[value];
            let operand = |index: usize| inst.args.get(index).map_or(Range::ALL, |&arg| self.range(arg));
            let (first, second) = (operand(0), operand(1));
            self.here[value] = self.result(value, first, second);
            self.facts.around[value] = [self.here[value], first, second];
            if let Op::High(High::Require(_)) = inst.op {
                _ = self.assume(inst.args[0], true, DEPTH);
            }
        }
        for (index, edge) in function[id].exit.edges().iter().enumerate() {
            let mark = self.log.len();
            let is_taken = match function[id].exit {
                Exit::Branch(test, _) => {
                    let is_possible = self.assume(test, index == 0, DEPTH).is_some();
                    self.facts.is_taken[id][index] |= is_possible;
                    is_possible
                }
                _ => true,
            };
            if is_taken && self.follow(id, edge) {
                again.push(edge.to);
            }
            self.undo(mark);
        }
        again
    }

    /// Passes an edge's arguments, and says whether it goes back to a loop that has learned something.
    fn follow(&mut self, from: BlockId, edge: &Edge) -> bool {
        let params = &self.function[edge.to].params;
        self.is_reached[edge.to] = true;
        if !self.cfg.is_back_edge(from, edge.to) {
            for (&param, &arg) in params.iter().zip(&edge.args) {
                let new = self.range(arg);
                for known in [&mut self.passed[param], &mut self.entering[param]] {
                    *known = Some(known.map_or(new, |old| old.union(new)));
                }
            }
            return false;
        }

        let old = |param: Value| self.passed[param].unwrap_or(Range::ALL);
        let widened: Vec<Range> =
            params.iter().zip(&edge.args).map(|(&param, &arg)| old(param).widened(self.range(arg))).collect();
        let iterations = |(&param, range): (&Value, &Range)| Some((range.most_steps(self.steps[param]?)?, param));
        // The counter that allows the fewest iterations.
        let clock = params.iter().zip(&widened).filter_map(iterations).min();
        let mut changed = false;
        for (&param, mut range) in params.iter().zip(widened) {
            let old = self.passed[param].unwrap_or(Range::ALL);
            if let (Some((iterations, _)), Some(step), Some(start)) =
                (clock.filter(|&(_, clock)| clock != param), self.steps[param], self.entering[param])
            {
                let reach = start.binary(Binary::Add, step.binary(Binary::Mul, Range { low: 0, high: iterations }));
                range = range.intersection(reach).map_or(old, |range| range.union(old));
            }
            self.passed[param] = Some(range);
            changed |= range != old;
        }
        changed
    }

    fn result(&mut self, value: Value, first: Range, second: Range) -> Range {
        let inst = &self.function[value];
        match inst.op {
            Op::Binary(Binary::Mul)
                if inst.args[0] == inst.args[1] && first.binary(Binary::Mul, first) != Range::ALL =>
            {
                first.binary(Binary::Mul, first).intersection(Range::NATURAL).unwrap_or(Range::ALL)
            }
            Op::Select => {
                let sides = [1, 2].map(|side| {
                    let mark = self.log.len();
                    let range = self.assume(inst.args[0], side == 1, DEPTH).map(|()| self.range(inst.args[side]));
                    self.undo(mark);
                    range
                });
                sides.into_iter().flatten().reduce(Range::union).unwrap_or(Range::ALL)
            }
            op => Range::of_result(op, first, second),
        }
    }

    /// A sum or a negation may be narrower than when it was computed, if its operand has been tested since.
    fn range(&self, value: Value) -> Range {
        let inst = &self.function[value];
        let known = self.here[value];
        match inst.op {
            Op::Binary(binary @ (Binary::Add | Binary::Sub)) => {
                self.here[inst.args[0]].binary(binary, self.here[inst.args[1]]).intersection(known).unwrap_or(known)
            }
            _ => known,
        }
    }

    /// Narrows by the outcome of a test. Gives `None` if it cannot turn out that way.
    fn assume(&mut self, test: Value, truth: bool, depth: u32) -> Option<()> {
        let range = self.range(test);
        self.narrow(test, if truth { range.without(0)? } else { Range::just(0) }, depth)?;
        let inst = &self.function[test];
        let (Op::Binary(binary), 1..) = (inst.op, depth) else { return Some(()) };
        let (a, b) = (inst.args[0], inst.args[1]);
        match binary.negated() {
            Some(negated) => {
                let (binary, a, b) = if truth { (binary, a, b) } else { (negated, b, a) };
                let (left, right) = self.range(a).given(binary, self.range(b))?;
                self.narrow(a, left, depth)?;
                self.narrow(b, right, depth)
            }
            None if binary == if truth { Binary::And } else { Binary::Or } => {
                self.assume(a, truth, depth - 1)?;
                self.assume(b, truth, depth - 1)
            }
            None => Some(()),
        }
    }

    fn narrow(&mut self, value: Value, to: Range, depth: u32) -> Option<()> {
        let narrowed = self.here[value].intersection(to)?;
        if narrowed != self.here[value] {
            self.log.push((value, std::mem::replace(&mut self.here[value], narrowed)));
            let (base, offset) = self.function.split_constant(value, Binary::Add);
            if base != value && depth > 0 {
                return self.narrow(base, narrowed.binary(Binary::Sub, Range::just(offset)), depth - 1);
            }
        }
        Some(())
    }

    fn undo(&mut self, mark: usize) {
        for (value, range) in self.log.drain(mark..).rev() {
            self.here[value] = range;
        }
    }
}
