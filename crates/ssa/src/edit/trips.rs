//! Makes the code for what `analysis/induction` has found: polynomials, and the count of a test's trips.

use super::Cursor;
use crate::analysis::induction::{Polynomial, Trips};
use crate::ir::{Binary, Division, Op, Value, Values};

/// The start of one iteration: the values that a loop's parameters have there.
pub struct Moment {
    pub params: Values,
    pub values: Values,
}

/// How far a test is from turning, as two unsigned numbers: about `gap / step` more iterations pass it.
pub struct Distance {
    gap: Value,
    step: Value,
    /// For `<`: whether the gap is real. If not, the test has turned already.
    is_open: Option<Value>,
}

impl Moment {
    /// The value of a polynomial at this moment.
    pub fn emit(&self, at: &mut Cursor, polynomial: &Polynomial) -> Value {
        let now = |variable| {
            self.params.iter().position(|&param| param == variable).map_or(variable, |index| self.values[index])
        };
        let zero = at.constant(0);
        polynomial.terms().fold(zero, |sum, (coefficient, monomial)| {
            let coefficient = at.constant(coefficient);
            let term =
                monomial.iter().fold(coefficient, |product, &variable| at.binary(Binary::Mul, now(variable), product));
            at.binary(Binary::Add, term, sum)
        })
    }

    /// The parameters' values `count` iterations on, given the step of each.
    pub fn emit_later(&self, at: &mut Cursor, steps: &[Polynomial], count: Value) -> Values {
        let later = self.values.iter().zip(steps).map(|(&value, step)| {
            if step.as_constant() == Some(0) {
                return value;
            }
            let step = self.emit(at, step);
            let moved = at.binary(Binary::Mul, count, step);
            at.binary(Binary::Add, value, moved)
        });
        later.collect()
    }

    /// How far a test is from turning at this moment.
    pub fn emit_distance(&self, at: &mut Cursor, trips: &Trips) -> Distance {
        let [left, right, step] = [&trips.left, &trips.right, &trips.step].map(|part| self.emit(at, part));
        let gap = at.binary(Binary::Sub, right, left);
        match (trips.comparison, trips.step.as_constant()) {
            (Binary::Ne, Some(step)) if step % 2 != 0 => {
                Distance { gap: at.binary(Binary::Mul, gap, inverse(step)), step: at.constant(1), is_open: None }
            }
            (Binary::Ne, _) => {
                let goes_down = at.binary(Binary::Lt, step, 0);
                let [gap, step] = [gap, step].map(|value| {
                    let negated = at.binary(Binary::Sub, 0, value);
                    at.op(Op::Select, &[goes_down, negated, value])
                });
                Distance { gap, step, is_open: None }
            }
            // A gap of 0 is no iteration either way, and `<=` is more often known to hold.
            (comparison, Some(1)) => {
                let or_equal = if comparison == Binary::Lt { Binary::Le } else { Binary::BelowEq };
                Distance { gap, step, is_open: Some(at.binary(or_equal, left, right)) }
            }
            (comparison, _) => Distance { gap, step, is_open: Some(at.binary(comparison, left, right)) },
        }
    }
}

impl Distance {
    /// How many iterations in a row are certain to pass the test, as an unsigned number.
    pub fn emit_count(&self, at: &mut Cursor) -> Value {
        let mut count = self.gap;
        if at.function.as_const(self.step) != Some(1) {
            // With a step of 0 the test never turns, so any count is right.
            let one = at.constant(1);
            let divisor = at.op(Op::Select, &[self.step, self.step, one]);
            // For `<`, a part of a step is one more iteration: the quotient is rounded up.
            let rounding = i64::from(self.is_open.is_some());
            let dividend = at.binary(Binary::Sub, self.gap, rounding);
            let quotient = at.op(Op::Quotient(Division::Unsigned), &[dividend, divisor]);
            count = at.binary(Binary::Add, quotient, rounding);
        }
        let none = at.constant(0);
        self.is_open.map_or(count, |is_open| at.op(Op::Select, &[is_open, count, none]))
    }

    /// A test that takes no division, and holds if the count is much above `2^bits`. It may hold if the count is 0.
    pub fn emit_is_long(&self, at: &mut Cursor, bits: u32) -> Value {
        let part = at.binary(Binary::ShrUnsigned, self.gap, i64::from(bits));
        at.binary(Binary::BelowEq, self.step, part)
    }
}

/// The inverse of an odd number modulo 2^64. The number itself is right in three bits, and each of Newton's steps
/// doubles that.
fn inverse(odd: i64) -> i64 {
    (0..5).fold(odd, |guess: i64, _| guess.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(guess))))
}
