//! Skips to the last iteration of a loop that has no effects and whose updates are polynomial or linear.
//!
//! ```text
//!     goto b1(0, 0)                          goto b1(999, 498501)
//! b1(i, sum):                            b1(i, sum):
//!     if i < 999                    =>       the same, and now it runs once
//!         goto b1(i + 1, sum + i) …
//! ```
//!
//! Known as closed-form evaluation of recurrences. Such an update is a matrix (see `matrix`), and many iterations are
//! its power. The loop's body stays, and runs the last iteration, so whatever else it computes is right.
//!
//! Sound because wrapping arithmetic is arithmetic modulo 2^64, where matrices multiply as they do anywhere, and
//! because only iterations that are certain to pass the loop's test are skipped.
//!
//! Cost: bounded by a constant for each loop.

mod matrix;

use self::matrix::LinearMap;
use crate::analysis::induction::{Ending, Induction, Polynomial, Trips, Turn};
use crate::analysis::{Cfg, Loops};
use crate::context::Context;
use crate::edit::{Cursor, Distance, Moment, add_preheader};
use crate::ir::{Binary, BlockId, Exit, Function, FunctionId, High, Op, Type, Value, Values};

/// The size of the largest loop that is taken apart into polynomials, which is slow beside other passes.
const LARGEST_BODY: usize = 300;
/// A formula for a constant count may have this many times as many factors as the skipped iterations had instructions.
/// Above 1 it is for the sake of the loop around, which may follow once this one is gone.
const WORTHWHILE_GROWTH: u64 = 2;
/// The cycles that a power takes at run time, over the cube of its dimension: one product for each bit of the count.
/// A loop of fewer iterations than that runs as it is.
const CYCLES_OF_POWER: usize = 64;

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    if !function.has_loops() {
        return false;
    }
    let cfg = Cfg::new(function);
    let bodies = Loops::new(function, &cfg).innermost_bodies(&cfg);
    let counted: Vec<Counted> = bodies.iter().filter_map(|(_, blocks)| Counted::new(function, &cfg, blocks)).collect();
    if counted.is_empty() {
        return false;
    }
    let preheaders: Vec<BlockId> =
        counted.iter().map(|counted| add_preheader(function, &cfg, counted.header())).collect();
    let mut changed = false;
    for (counted, preheader) in counted.iter().zip(preheaders) {
        let span = function[counted.exit.0].span;
        if counted.skip(&mut Cursor { function, block: preheader, span }, &cfg) {
            context.remark(span, || "this loop became a formula".to_owned());
            changed = true;
        }
    }
    context.tidy(function);
    changed
}

/// A loop of plain arithmetic with a single path round it, and a single test, whose trips can be counted.
struct Counted {
    path: Vec<Turn>,
    /// The edge that leaves it.
    exit: Turn,
    trips: Trips,
    size: usize,
}

impl Counted {
    fn new(function: &Function, cfg: &Cfg, blocks: &[BlockId]) -> Option<Counted> {
        let size = function.size_of(blocks);
        let is_plain = |&block: &BlockId| function[block].body.iter().all(|&value| function.is_speculable(value));
        let holds_integers = function[blocks[0]].params.iter().all(|&param| function[param].ty.is_integer());
        if size > LARGEST_BODY || !holds_integers || !blocks.iter().all(is_plain) || has_power(function, cfg, blocks[0])
        {
            return None;
        }
        let mut path = Vec::new();
        let mut exit = None;
        for &block in blocks {
            match &function[block].exit {
                Exit::Jump(_) => path.push((block, 0)),
                Exit::Branch(test, edges) if exit.is_none() => {
                    let leaving = edges.iter().position(|edge| !blocks.contains(&edge.to))?;
                    path.push((block, 1 - leaving));
                    exit = Some((block, leaving, *test));
                }
                _ => return None,
            }
        }
        let (tester, leaving, test) = exit?;
        let induction = Induction::along(function, &path);
        // The formula stands before the loop, so it cannot use an invariant that `hoist` has left inside.
        let invariants =
            blocks.iter().flat_map(|&block| &function[block].body).filter(|&&value| !induction.varies(value));
        if invariants
            .filter_map(|&value| induction.of(value))
            .any(|it| it.variables().any(|it| induction.is_computed_inside(it)))
        {
            return None;
        }
        Some(Counted { trips: Trips::new(&induction, test, leaving == 1)?, path, exit: (tester, leaving), size })
    }

    fn header(&self) -> BlockId {
        self.path[0].0
    }

    /// Tries each way to skip, the best first. The cursor is in the block before the loop.
    fn skip(&self, at: &mut Cursor, cfg: &Cfg) -> bool {
        let start = self.start(at.function, cfg, at.block);
        let distance = start.emit_distance(at, &self.trips);
        let count = distance.emit_count(at);
        let count = at.function.as_const(count).map(|count| count as u64);
        if count == Some(0) {
            return false;
        }
        count.is_some_and(|count| self.skip_constant_count(at, &start, count))
            || self.skip_even_steps(at, &start, &distance)
            || self.skip_at_run_time(at, &start, &distance)
    }

    /// What the first iteration starts with. A constant is named as such, so that the count can be one too.
    fn start(&self, function: &Function, cfg: &Cfg, preheader: BlockId) -> Moment {
        let only_edge = cfg
            .only_entrance(self.header())
            .and_then(|from| function[from].exit.edges().iter().find(|edge| edge.to == preheader));
        let values = only_edge.map_or(&function[preheader].params, |edge| &edge.args);
        Moment { params: function[self.header()].params.clone(), values: values.clone() }
    }

    /// Takes the power now. `ranges` then finds that the loop runs once.
    fn skip_constant_count(&self, at: &mut Cursor, start: &Moment, count: u64) -> bool {
        let map = LinearMap::new(&Induction::along(at.function, &self.path), |_| true);
        let Some(formulas) = map.and_then(|map| map.repeated(count, start.params.len())) else { return false };
        let factors: usize = formulas.iter().map(|formula| formula.variables().count()).sum();
        if factors as u64 > count.saturating_mul(WORTHWHILE_GROWTH * self.size as u64) {
            return false;
        }
        let last: Values = formulas.iter().map(|formula| start.emit(at, formula)).collect();
        self.enter(at, &last);
        true
    }

    /// Where each iteration adds the same to each parameter, any count is just a factor, and the loop goes for good.
    fn skip_even_steps(&self, at: &mut Cursor, start: &Moment, distance: &Distance) -> bool {
        let Some(steps) = Induction::along(at.function, &self.path).steps() else { return false };
        match &self.trips.ending {
            Ending::Likely => return false,
            Ending::Certain => {}
            Ending::UnlessAtExtreme { bound, extreme } => {
                let bound = start.emit(at, bound);
                let is_endless = at.binary(Binary::Eq, bound, *extreme);
                let ends = at.branch(is_endless);
                at.function[at.block].cold = true;
                at.jump(at.block, &[]);
                at.block = ends;
            }
        }
        let count = distance.emit_count(at);
        let last = start.emit_later(at, &steps, count);
        self.enter(at, &last);
        let (tester, leaving) = self.exit;
        at.function[tester].exit = Exit::Jump(at.function[tester].exit.edges()[leaving].clone());
        true
    }

    /// Lets the runtime take the power, if the count turns out large enough to pay for that.
    fn skip_at_run_time(&self, at: &mut Cursor, start: &Moment, distance: &Distance) -> bool {
        let map =
            LinearMap::new(&Induction::along(at.function, &self.path), |variable| start.params.contains(&variable));
        let Some(LinearMap { basis, matrix }) = map else { return false };
        let dimension = basis.len();
        let is_long = distance.emit_is_long(at, (CYCLES_OF_POWER * (dimension + 1).pow(3)).ilog2());
        if at.function.as_const(is_long) == Some(0) {
            return false;
        }
        let short = at.branch(is_long);
        let mut operands = vec![distance.emit_count(at)];
        let vector = basis.into_iter().map(|monomial| Polynomial::term(1, monomial));
        operands.extend(vector.chain(matrix).map(|cell| start.emit(at, &cell)));
        let last = at.multiple(High::Power(dimension as u32), &operands, &vec![Type::Int; dimension]);
        self.enter(at, &last[..start.params.len()]);
        at.block = short;
        self.enter(at, &start.values);
        true
    }

    fn enter(&self, at: &mut Cursor, values: &[Value]) {
        at.jump(self.header(), values);
    }
}

/// Whether a loop already starts from a power, perhaps by way of a block that `hoist` has put before it.
fn has_power(function: &Function, cfg: &Cfg, header: BlockId) -> bool {
    let before = |block: BlockId| cfg.predecessors(block).iter().copied();
    let mut nearby = before(header).chain(cfg.only_entrance(header).into_iter().flat_map(before));
    nearby.any(|block| function[block].body.iter().any(|&value| matches!(function[value].op, Op::High(High::Power(_)))))
}
