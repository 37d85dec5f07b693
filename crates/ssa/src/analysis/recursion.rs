//! How a function calls itself: what each call adds to each parameter, and where its base cases lie.
//!
//! ```text
//! function ways(i, n) {             each call moves `i` up, by 1 and by 3, and keeps `n`
//!     if n <= i return 1            the base case is at `i = n`
//!     return ways(i + 1, n) + ways(i + 3, n)
//! ```

use quintet_source::Arena;
use smallvec::SmallVec;

use super::induction::{Drift, Induction, Polynomial};
use super::{Cfg, Range};
use crate::ir::{BlockId, CallSite, Callee, Exit, Function, FunctionId, High, Op, Value};

/// No loop between a function's start and its call of itself is taken to go round more often. Only the direction of an
/// inexact delta rests on this, and so only how soon endless recursion is noticed.
const MOST_ITERATIONS: i64 = 1 << 40;

/// A function's direct calls of itself.
pub struct Recursion<'a> {
    function: &'a Function,
    pub calls: Vec<OwnCall<'a>>,
}

pub struct OwnCall<'a> {
    pub site: CallSite<'a>,
    /// For each parameter, the range of the argument less the parameter.
    pub deltas: SmallVec<[Range; 4]>,
}

/// A value that is the same throughout a recursion: `base + offset`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bound {
    pub base: Base,
    pub offset: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Base {
    Zero,
    /// The parameter at this index, which every call passes on as it is.
    Param(usize),
    /// The read of a frozen global.
    Frozen(Op),
}

impl<'a> Recursion<'a> {
    pub fn new(function: &'a Function, id: FunctionId) -> Recursion<'a> {
        let cfg = Cfg::new(function);
        let drift = Drift::new(function, &cfg, Some(MOST_ITERATIONS));
        let own_calls = function.calls().filter(|site| site.callee == Callee::Direct(id));
        let calls = own_calls.map(|site| {
            let pairs = function.params().iter().zip(site.args);
            OwnCall {
                site,
                deltas: pairs.map(|(&param, &arg)| drift.between(param, arg).unwrap_or(Range::ALL)).collect(),
            }
        });
        Recursion { function, calls: calls.collect() }
    }

    /// The least and the greatest that a call adds to the parameter at this index, if each call adds a constant.
    pub fn constant_deltas(&self, param: usize) -> Option<Range> {
        let deltas = || self.calls.iter().map(|call| call.deltas[param]);
        deltas().reduce(Range::union).filter(|_| deltas().all(|delta| delta.only().is_some()))
    }

    /// Where the base case lies, for a parameter that moves in this direction, 1 or -1. That is the last of the bounds
    /// that the function compares it with.
    pub fn bound(&self, param: usize, direction: i64) -> Option<Bound> {
        let induction = Induction::of_call(self.function, self.calls.first()?.site.args);
        let blocks = self.function.blocks.items();
        let compares = |&value: &Value| matches!(self.function[value].op, Op::Binary(binary) if binary.is_comparison());
        let comparisons = blocks.iter().flat_map(|block| &block.body).copied().filter(compares);
        let branches =
            blocks.iter().filter_map(|block| if let Exit::Branch(test, _) = block.exit { Some(test) } else { None });
        let bounds = comparisons.chain(branches).filter_map(|test| {
            let (_, left, right) = induction.comparison(test, true)?;
            self.solve(param, &left.plus(-1, &right)?)
        });
        bounds.reduce(|last, other| {
            let is_later = other.base == last.base && (other.offset > last.offset) == (direction > 0);
            if is_later { other } else { last }
        })
    }

    /// The value of a parameter at which a polynomial is 0, if that is a [`Bound`].
    fn solve(&self, param: usize, polynomial: &Polynomial) -> Option<Bound> {
        let variable = Polynomial::variable(self.function.params()[param]);
        // One of `p - polynomial` and `p + polynomial` is free of `p`.
        [-1, 1].into_iter().find_map(|sign| {
            let mut bound = Bound { base: Base::Zero, offset: 0 };
            for (coefficient, monomial) in variable.clone().plus(sign, polynomial)?.terms() {
                match (coefficient, &monomial[..], bound.base) {
                    (_, [], _) => bound.offset = coefficient,
                    (1, &[value], Base::Zero) => bound.base = self.base(value)?,
                    _ => return None,
                }
            }
            Some(bound)
        })
    }

    fn base(&self, value: Value) -> Option<Base> {
        if let op @ Op::High(High::Frozen(_)) = self.function[value].op {
            return Some(Base::Frozen(op));
        }
        let index = self.function.params().iter().position(|&param| param == value)?;
        (self.constant_deltas(index) == Some(Range::just(0))).then_some(Base::Param(index))
    }
}

/// The blocks of a function's base cases: those that lead on to a return by plain arithmetic, with no loop.
pub fn base_cases(function: &Function) -> Arena<BlockId, bool> {
    let mut is_base = Arena::filled(function.blocks.len(), false);
    for (id, block) in function.blocks.iter().rev() {
        let leads_on = block.exit.edges().iter().any(|edge| edge.to > id && is_base[edge.to]);
        let is_cheap = block.body.iter().all(|&value| function.is_speculable(value));
        is_base[id] = is_cheap && (leads_on || matches!(block.exit, Exit::Return(_)));
    }
    is_base
}
