//! Trip counts: how many more iterations pass a test whose two sides come nearer by the same step each time.

use super::{Induction, Polynomial};
use crate::analysis::{Cfg, Dominators, Loops};
use crate::ir::{Binary, BlockId, Exit, Function, Op, Value};

/// How many operations may stand between a loop's parameters and its test, for [`most_iterations`]. Each level can
/// double the work.
const DEEPEST_TEST: u32 = 4;

/// A test in one form, however it was spelt: it holds while `left comparison right`, and the gap from `left` up to
/// `right` shrinks by `step` in each iteration. `edit/trips` makes the code that works out the count.
pub struct Trips {
    /// `!=`, or `<` with or without a sign.
    pub comparison: Binary,
    pub left: Polynomial,
    pub right: Polynomial,
    /// An invariant, which need not be known while compiling.
    pub step: Polynomial,
    pub ending: Ending,
}

/// What happens after the iterations that are certain to pass a test.
pub enum Ending {
    /// The next one fails it.
    Certain,
    /// The same, unless `bound` is `extreme`. Nothing can pass such a bound, as in `i <= MAX`, so the test never fails.
    UnlessAtExtreme { bound: Polynomial, extreme: i64 },
    /// The next one fails it, unless a side steps over the other or wraps round.
    Likely,
}

impl Trips {
    /// The trips for which the truth of `test` stays as given.
    pub fn new(induction: &Induction, test: Value, truth: bool) -> Option<Trips> {
        let (comparison, mut left, mut right) = induction.comparison(test, truth)?;
        let (left_step, right_step) = (induction.step(&left)?, induction.step(&right)?);
        let step = left_step.clone().plus(-1, &right_step)?;
        let known_step = step.as_constant();
        let left_step = left_step.as_constant();
        let right_step = right_step.as_constant();
        if comparison == Binary::Eq || known_step == Some(0) {
            return None;
        }
        if comparison == Binary::Ne {
            // Modulo 2^64, the multiples of an odd step reach every number.
            let ending = if known_step.is_some_and(|step| step % 2 != 0) { Ending::Certain } else { Ending::Likely };
            return Some(Trips { comparison, left, right, step, ending });
        }

        // Neither side may wrap round before they meet. A step of unknown sign can be read as unsigned, if it is alone.
        let move_together = match (left_step, right_step) {
            (Some(left), Some(right)) => left >= 0 && right <= 0,
            (Some(other), None) | (None, Some(other)) => other == 0,
            (None, None) => false,
        };
        if !move_together {
            return None;
        }
        let mut ending = Ending::Certain;
        let is_signed = matches!(comparison, Binary::Lt | Binary::Le);
        if matches!(comparison, Binary::Le | Binary::BelowEq) {
            // `i <= n` is `i < n + 1`. Where that wraps it counts no iteration as certain, which is safe.
            let (bound, outward, extreme) = match left_step {
                Some(0) => (&mut left, -1, if is_signed { i64::MIN } else { 0 }),
                _ => (&mut right, 1, if is_signed { i64::MAX } else { -1 }),
            };
            ending = Ending::UnlessAtExtreme { bound: bound.clone(), extreme };
            *bound = Polynomial::constant(outward).plus(1, bound)?;
        }
        if known_step != Some(1) {
            ending = Ending::Likely;
        }
        Some(Trips { comparison: if is_signed { Binary::Lt } else { Binary::Below }, left, right, step, ending })
    }
}

/// A bound on the iterations of a loop that starts from constants, if there is one up to `limit`.
///
/// It runs the tests that every iteration meets, so it also follows counters that double or halve.
pub fn most_iterations(
    function: &Function,
    (cfg, dominators, loops): (&Cfg, &Dominators, &Loops),
    header: BlockId,
    limit: usize,
) -> Option<usize> {
    let &[entrance, latch] = cfg.predecessors(header) else { return None };
    let args_from =
        |block: BlockId| function[block].exit.edges().iter().find(|edge| edge.to == header).map(|edge| &edge.args);
    if !cfg.is_back_edge(latch, header) || cfg.is_back_edge(entrance, header) {
        return None;
    }
    let always_met = std::iter::successors(Some(latch), |&block| (block != header).then(|| dominators.parent(block)));
    let always_met: Vec<BlockId> = always_met.collect();

    let mut state: Vec<Option<i64>> = args_from(entrance)?.iter().map(|&arg| function.as_const(arg)).collect();
    for iteration in 1..=limit {
        let value_of = |value| evaluate(function, &function[header].params, &state, value, DEEPEST_TEST);
        let leaves = |&block: &BlockId| match &function[block].exit {
            Exit::Branch(test, edges) => {
                value_of(*test).is_some_and(|test| !loops.contains(header, edges[usize::from(test == 0)].to))
            }
            _ => false,
        };
        if always_met.iter().any(leaves) {
            return Some(iteration);
        }
        state = args_from(latch)?.iter().map(|&arg| value_of(arg)).collect();
        if state.iter().all(Option::is_none) {
            break;
        }
    }
    None
}

/// A value, given those of the loop's parameters that are known.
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
