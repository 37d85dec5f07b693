//! Intervals of signed integers, and what each operation does to them.

use crate::ir::{Binary, Division, High, Op, Routine, Width};

/// The integers from `low` to `high`, of which there is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

/// Where a bound stops when it keeps moving. Mirrored, these are the stops of a lower bound.
const STOPS: [i64; 6] = [-1, 0, 1, i32::MAX as i64, u32::MAX as i64, i64::MAX];

/// The runtime refuses to make a string or an array anywhere near this long.
const LONGEST_OBJECT: i64 = 1 << 40;

impl Range {
    pub const ALL: Range = Range { low: i64::MIN, high: i64::MAX };
    pub const NATURAL: Range = Range { low: 0, high: i64::MAX };
    pub const TRUTH: Range = Range { low: 0, high: 1 };

    pub fn just(value: i64) -> Range {
        Range { low: value, high: value }
    }

    /// The range with these exact bounds, or all integers if one has wrapped.
    pub fn exact(low: i128, high: i128) -> Range {
        match (low.try_into(), high.try_into()) {
            (Ok(low), Ok(high)) => Range { low, high },
            _ => Range::ALL,
        }
    }

    pub fn only(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether every member is other than 0, or none is.
    pub fn truth(self) -> Option<bool> {
        if self.low > 0 || self.high < 0 { Some(true) } else { self.only().map(|_| false) }
    }

    pub fn union(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn intersection(self, other: Range) -> Option<Range> {
        let low = self.low.max(other.low);
        let high = self.high.min(other.high);
        (low <= high).then_some(Range { low, high })
    }

    /// The union, with each bound that moves taken on to its next stop, so that it can only move a few times.
    pub fn widened(self, other: Range) -> Range {
        let stop = |bound: i64| STOPS.into_iter().find(|&stop| stop >= bound).unwrap_or(i64::MAX);
        let low =
            if other.low < self.low { other.low.checked_neg().map_or(i64::MIN, |low| -stop(low)) } else { self.low };
        Range { low, high: if other.high > self.high { stop(other.high) } else { self.high } }
    }

    /// The range less one member, as far as an interval can say so.
    pub fn without(self, member: i64) -> Option<Range> {
        match (self.low == member, self.high == member) {
            (true, true) => None,
            (low, high) => Some(Range { low: self.low + i64::from(low), high: self.high - i64::from(high) }),
        }
    }

    /// How many steps in a row a member can take and stay one, if they all go the same way and none can wrap.
    pub fn most_steps(self, step: Range) -> Option<i64> {
        if step.truth() != Some(true) || self.binary(Binary::Add, step) == Range::ALL {
            return None;
        }
        let shortest = step.wide().0.abs().min(step.wide().1.abs());
        ((self.wide().1 - self.wide().0) / shortest).try_into().ok()
    }

    /// The least number of bits that holds every member of a range with no negative one.
    fn bits(self) -> u8 {
        (64 - (self.low | self.high).leading_zeros()) as u8
    }

    fn wide(self) -> (i128, i128) {
        (self.low.into(), self.high.into())
    }

    fn greatest_magnitude(self) -> i128 {
        self.wide().0.abs().max(self.wide().1.abs())
    }

    /// The range of an operation that is monotone in each operand.
    fn corners(self, other: Range, operation: impl Fn(i128, i128) -> i128) -> Range {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        let corners = [operation(a, c), operation(a, d), operation(b, c), operation(b, d)];
        Range::exact(corners.into_iter().fold(i128::MAX, i128::min), corners.into_iter().fold(i128::MIN, i128::max))
    }

    /// The range of an operation's result, given those of its first two operands.
    pub fn of_result(op: Op, first: Range, second: Range) -> Range {
        let are_natural = first.low >= 0 && second.low >= 0;
        match op {
            Op::Copy => first,
            Op::Binary(binary) => first.binary(binary, second),
            Op::QUOTIENT => first.quotient(second),
            Op::REMAINDER => first.remainder(second),
            Op::Quotient(Division::Unsigned) if are_natural => first.quotient(second),
            Op::Remainder(Division::Unsigned) if are_natural => first.remainder(second),
            Op::Quotient(Division::Unsigned) if second.low >= 2 => {
                Range::exact(0, (u64::MAX / second.low as u64).into())
            }
            Op::Remainder(Division::Unsigned) if second.low >= 0 => Range::NATURAL.remainder(second),
            Op::LeadingZeros | Op::TrailingZeros => Range { low: 0, high: 64 },
            Op::Load(Width::Byte, _) | Op::High(High::Routine(Routine::GetByte | Routine::GetMutableByte)) => {
                Range { low: 0, high: 255 }
            }
            Op::High(High::Routine(Routine::ReadByte)) => Range { low: -1, high: 255 },
            Op::Float(float) if float.is_comparison() => Range { low: 0, high: 1 },
            Op::High(High::Routine(Routine::Length)) => Range { low: 0, high: LONGEST_OBJECT },
            Op::High(High::Routine(Routine::Equal)) => Range::TRUTH,
            _ => Range::ALL,
        }
    }

    pub fn binary(self, binary: Binary, other: Range) -> Range {
        let count = other.only().map(|count| count & 63);
        let are_natural = self.low >= 0 && other.low >= 0;
        match (binary, count) {
            _ if let (Some(left), Some(right)) = (self.only(), other.only()) => Range::just(binary.apply(left, right)),
            (Binary::Add, _) => self.corners(other, |a, b| a + b),
            (Binary::Sub, _) => self.corners(other, |a, b| a - b),
            (Binary::Mul, _) => self.corners(other, |a, b| a * b),
            (Binary::And, _) => {
                let masks = [self, other].into_iter().filter(|range| range.low >= 0);
                masks.map(|range| range.high).min().map_or(Range::ALL, |high| Range { low: 0, high })
            }
            (Binary::Or | Binary::Xor, _) if are_natural => Range::exact(0, (1 << self.union(other).bits()) - 1),
            (Binary::Shl, Some(count)) => self.corners(other, |a, _| a << count),
            (Binary::ShrUnsigned, Some(count @ 1..)) if self.low < 0 => Range::exact(0, (u64::MAX >> count).into()),
            (Binary::Shr | Binary::ShrUnsigned, Some(count)) => self.corners(other, |a, _| a >> count),
            (Binary::Shr | Binary::ShrUnsigned, None) if self.low >= 0 => Range { low: 0, ..self },
            _ if binary.is_comparison() => {
                match (self.given(binary, other), other.given(binary.negated().unwrap_or(binary), self)) {
                    (None, _) => Range::just(0),
                    (_, None) => Range::just(1),
                    _ => Range::TRUTH,
                }
            }
            _ => Range::ALL,
        }
    }

    fn quotient(self, divisor: Range) -> Range {
        match divisor.without(0) {
            Some(divisor) if divisor.truth() == Some(true) => self.corners(divisor, |a, b| a / b),
            _ => Range::exact(-self.greatest_magnitude(), self.greatest_magnitude()),
        }
    }

    fn remainder(self, divisor: Range) -> Range {
        let greatest = (divisor.greatest_magnitude() - 1).max(0) as i64;
        Range { low: self.low.clamp(-greatest, 0), high: self.high.clamp(0, greatest) }
    }

    /// What is left of both operands when a comparison of them holds, if it can.
    pub fn given(self, comparison: Binary, other: Range) -> Option<(Range, Range)> {
        let ordered = |left: Range, gap: i64| {
            let left = left.intersection(Range { low: i64::MIN, high: other.high.checked_sub(gap)? })?;
            Some((left, other.intersection(Range { low: left.low + gap, high: i64::MAX })?))
        };
        let apart = |a: Range, b: Range| b.only().map_or(Some(a), |member| a.without(member));
        match comparison {
            Binary::Eq => self.intersection(other).map(|both| (both, both)),
            Binary::Ne => apart(self, other).zip(apart(other, self)),
            Binary::Lt | Binary::Le => ordered(self, (comparison == Binary::Lt).into()),
            Binary::Below | Binary::BelowEq if other.low >= 0 => {
                ordered(self.intersection(Range::NATURAL)?, (comparison == Binary::Below).into())
            }
            _ => Some((self, other)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Binary::*;

    const POINTS: [i64; 13] =
        [i64::MIN, i64::MIN + 1, -1 << 32, -7, -2, -1, 0, 1, 2, 63, 1 << 32, i64::MAX - 1, i64::MAX];

    /// Every range between two of the points, with each point inside it.
    fn members() -> Vec<(Range, i64)> {
        let ranges = POINTS.iter().flat_map(|&low| POINTS.iter().map(move |&high| Range { low, high }));
        ranges
            .flat_map(|range| {
                POINTS.into_iter().filter(move |&point| holds(range, point)).map(move |point| (range, point))
            })
            .collect()
    }

    fn holds(range: Range, member: i64) -> bool {
        (range.low..=range.high).contains(&member)
    }

    #[test]
    fn every_result_lies_in_its_range() {
        let members = members();
        for (&(left, a), &(right, b)) in members.iter().flat_map(|left| members.iter().map(move |right| (left, right)))
        {
            for binary in [Add, Sub, Mul, And, Or, Xor, Shl, Shr, ShrUnsigned, Eq, Ne, Lt, Le, Below, BelowEq] {
                assert!(
                    holds(left.binary(binary, right), binary.apply(a, b)),
                    "{a} in {left:?} {binary:?} {b} in {right:?}"
                );
                if binary.is_comparison() && binary.apply(a, b) == 1 {
                    let narrowed = left.given(binary, right);
                    assert!(
                        narrowed.is_some_and(|(left, right)| holds(left, a) && holds(right, b)),
                        "{a} {binary:?} {b}"
                    );
                }
            }
            if b != 0 {
                let divisions = [Division::Signed, Division::Unsigned];
                for op in divisions.map(Op::Quotient).into_iter().chain(divisions.map(Op::Remainder)) {
                    let result = op.evaluate(&[a, b]).unwrap();
                    assert!(
                        holds(Range::of_result(op, left, right), result),
                        "{a} in {left:?} {op:?} {b} in {right:?}"
                    );
                }
            }
            assert!(holds(left.widened(right), a) && holds(left.widened(right), b));
        }
    }
}
