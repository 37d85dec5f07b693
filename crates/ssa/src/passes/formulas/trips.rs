//! How many times a loop goes round: its test compares a bound with a counter that moves by a constant step.

use super::polynomial::Polynomial;
use super::recurrence::Recurrence;
use crate::edit::Cursor;
use crate::ir::{Binary, Function, Op, Value};

/// The loop goes round again while `left comparison right`.
pub struct Trips {
    comparison: Binary,
    pub left: Polynomial,
    pub right: Polynomial,
    /// How much nearer the two sides come on each pass.
    step: i64,
}

impl Trips {
    /// The trips of a loop that goes round again when the truth of `test` is `stays`.
    pub fn new(function: &Function, recurrence: &Recurrence, test: Value, stays: bool) -> Option<Trips> {
        let (mut comparison, mut left, mut right) = match (function[test].op, &function[test].args[..]) {
            (Op::Binary(binary), &[a, b]) if binary.is_comparison() => (binary, recurrence.of(a)?, recurrence.of(b)?),
            _ => (Binary::Ne, Polynomial::default(), recurrence.of(test)?),
        };
        if !stays {
            (comparison, left, right) = (comparison.negated()?, right, left);
        }
        let step_of = |side: &Polynomial| recurrence.step(side)?.as_constant();
        let (left_step, right_step) = (step_of(&left)?, step_of(&right)?);
        let step = left_step.wrapping_sub(right_step);
        let is_countable = match comparison {
            Binary::Eq => false,
            Binary::Ne => step % 2 != 0,
            // Neither side can wrap before they meet.
            _ => left_step >= 0 && right_step <= 0 && step > 0,
        };
        is_countable.then_some(Trips { comparison, left, right, step })
    }

    /// How many passes go round again, where that is a polynomial in what the first starts with.
    pub fn exact(&self) -> Option<Polynomial> {
        let gap = self.right.clone().plus(-1, &self.left).filter(|_| self.comparison == Binary::Ne)?;
        Polynomial::default().plus(inverse(self.step), &gap)
    }

    /// How many of the first passes are certain to go round again, as an unsigned number, given the two sides on the
    /// first. Unless a side then wraps, the next pass is the last.
    pub fn emit(&self, at: &mut Cursor, left: Value, right: Value) -> Value {
        let gap = at.binary(Binary::Sub, right, left);
        if self.comparison == Binary::Ne {
            return at.binary(Binary::Mul, gap, inverse(self.step));
        }
        let is_strict = matches!(self.comparison, Binary::Lt | Binary::Below);
        let room = at.binary(Binary::Sub, gap, i64::from(is_strict));
        let whole_steps = unsigned_quotient(at, room, self.step);
        let (starts, passes, none) =
            (at.binary(self.comparison, left, right), at.binary(Binary::Add, whole_steps, 1), at.constant(0));
        at.op(Op::Select, &[starts, passes, none])
    }
}

/// The inverse of an odd number modulo 2^64. Each of Newton's steps doubles the bits that are right.
fn inverse(odd: i64) -> i64 {
    (0..5).fold(odd, |guess: i64, _| guess.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(guess))))
}

/// Divides half the dividend, which has no sign, and then corrects by at most one.
fn unsigned_quotient(at: &mut Cursor, dividend: Value, divisor: i64) -> Value {
    if divisor == 1 {
        return dividend;
    }
    let (half, divisor) = (at.binary(Binary::ShrUnsigned, dividend, 1), at.constant(divisor));
    let quotient = at.op(Op::QUOTIENT, &[half, divisor]);
    let estimate = at.binary(Binary::Add, quotient, quotient);
    let used = at.binary(Binary::Mul, estimate, divisor);
    let rest = at.binary(Binary::Sub, dividend, used);
    let one_more = at.binary(Binary::BelowEq, divisor, rest);
    at.binary(Binary::Add, estimate, one_more)
}
