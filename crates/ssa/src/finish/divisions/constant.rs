//! Division by a constant other than 0, as shifts and multiplications.

use super::reciprocal::Reciprocal;
use crate::analysis::Range;
use crate::edit::Cursor;
use crate::ir::Binary::*;
use crate::ir::{Division, Op, Value};

/// The quotient of a dividend that lies in a range. For a narrow division, both operands have 32 bits.
pub fn quotient(at: &mut Cursor, division: Division, (dividend, range): (Value, Range), divisor: i64) -> Value {
    let largest = if range.low >= 0 { range.high as u64 } else { u64::MAX };
    if division != Division::Signed {
        return unsigned(at, dividend, largest, divisor as u64);
    }
    let magnitude = divisor.unsigned_abs();
    let quotient =
        if range.low >= 0 { unsigned(at, dividend, largest, magnitude) } else { signed(at, dividend, magnitude) };
    if divisor < 0 { at.binary(Sub, 0, quotient) } else { quotient }
}

/// The remainder, if the divisor is a power of two, or signed and the negation of one.
pub fn remainder_by_mask(at: &mut Cursor, division: Division, dividend: Value, divisor: i64) -> Option<Value> {
    let magnitude = if division == Division::Signed { divisor.unsigned_abs() } else { divisor as u64 };
    if !magnitude.is_power_of_two() {
        return None;
    }
    let mask = (magnitude - 1) as i64;
    if division != Division::Signed {
        return Some(at.binary(And, dividend, mask));
    }
    let raised = raise_if_negative(at, dividend, mask);
    let multiple = at.binary(And, raised, !mask);
    Some(at.binary(Sub, dividend, multiple))
}

fn unsigned(at: &mut Cursor, dividend: Value, largest: u64, divisor: u64) -> Value {
    if divisor.is_power_of_two() {
        return shift_right(at, dividend, divisor.ilog2());
    }
    if divisor > largest / 2 {
        return at.binary(BelowEq, divisor as i64, dividend);
    }
    let short = Reciprocal::new(divisor, largest, 0);
    if short.shift < 64 && short.multiplier.checked_mul(largest.into()).is_some_and(|product| product >> 64 == 0) {
        let product = at.binary(Mul, dividend, short.multiplier as i64);
        return shift_right(at, product, short.shift);
    }
    let Reciprocal { multiplier, shift } = Reciprocal::new(divisor, largest, 64);
    let high = at.binary(MulHighUnsigned, dividend, multiplier as i64);
    if multiplier >> 64 == 0 {
        return shift_right(at, high, shift - 64);
    }
    // The multiplier has 65 bits, so the dividend must be added once more. Halving first keeps that sum in a word.
    let rest = at.binary(Sub, dividend, high);
    let half_rest = shift_right(at, rest, 1);
    let half_sum = at.binary(Add, high, half_rest);
    shift_right(at, half_sum, shift - 65)
}

fn signed(at: &mut Cursor, dividend: Value, divisor: u64) -> Value {
    if divisor.is_power_of_two() {
        let raised = raise_if_negative(at, dividend, (divisor - 1) as i64);
        return at.binary(Shr, raised, i64::from(divisor.ilog2()));
    }
    let Reciprocal { multiplier, shift } = Reciprocal::new(divisor, 1 << 63, 64);
    let mut high = at.binary(MulHigh, dividend, multiplier as i64);
    if (multiplier as i64) < 0 {
        // Read as signed, the multiplier was 2^64 less than it is.
        high = at.binary(Add, high, dividend);
    }
    let rounded_down = if shift == 64 { high } else { at.binary(Shr, high, i64::from(shift - 64)) };
    let sign = at.binary(Shr, dividend, 63);
    at.binary(Sub, rounded_down, sign)
}

/// A shift rounds down, and a signed division toward zero. So a negative dividend is first raised by `mask`, which is one
/// less than the divisor.
fn raise_if_negative(at: &mut Cursor, dividend: Value, mask: i64) -> Value {
    let is_negative = at.binary(Lt, dividend, 0);
    if mask == 1 {
        return at.binary(Add, dividend, is_negative);
    }
    let raised = at.binary(Add, dividend, mask);
    at.op(Op::Select, &[is_negative, raised, dividend])
}

fn shift_right(at: &mut Cursor, value: Value, count: u32) -> Value {
    if count == 0 { value } else { at.binary(ShrUnsigned, value, i64::from(count)) }
}

#[cfg(test)]
mod tests {
    use quintet_source::Span;

    use super::*;
    use crate::ir::{Function, Origin};

    /// A cursor folds constants, so on a constant dividend a sequence gives its result at once.
    fn check(division: Division, range: Range, divisor: i64) {
        let mut function = Function::new("", Span::NONE, Origin::Program, Vec::new());
        let mut at = Cursor::at_entry(&mut function);
        // A reciprocal errs first just below a large multiple.
        let centres = [range.low, range.high, range.high / 3, -1, 0, divisor, 1 << 32];
        let multiples = centres.map(|centre| centre.wrapping_sub(division.apply(centre, divisor).unwrap().1));
        let dividends =
            centres.into_iter().chain(multiples).flat_map(|near| [-1, 0, 1].map(|step| near.wrapping_add(step)));
        for dividend in dividends.filter(|dividend| (range.low..=range.high).contains(dividend)) {
            let value = at.constant(dividend);
            let wanted = division.apply(dividend, divisor).unwrap();
            let quotient = quotient(&mut at, division, (value, range), divisor);
            assert_eq!(
                at.function.as_const(quotient),
                Some(wanted.0),
                "{dividend} / {divisor}, {division:?}, {range:?}"
            );
            if let Some(remainder) = remainder_by_mask(&mut at, division, value, divisor) {
                assert_eq!(at.function.as_const(remainder), Some(wanted.1), "{dividend} % {divisor}, {division:?}");
            }
        }
    }

    #[test]
    fn every_sequence_agrees_with_a_real_division() {
        let near_powers = (1..64).flat_map(|shift| [-1, 0, 1].map(|step| (1i64 << shift).wrapping_add(step)));
        let scattered = (1..300i64).map(|seed| seed.wrapping_mul(0x5851_f42d_4c95_7f2d) >> (seed % 60));
        for divisor in near_powers.chain(1..100).chain([641, 1_000_000_007]).chain(scattered).filter(|&it| it != 0) {
            for high in [0, 1, 255, i32::MAX.into(), u32::MAX.into(), 1 << 32, 1 << 47, i64::MAX] {
                for (range, divisor) in
                    [(Range { low: 0, high }, divisor), (Range { low: !high, high }, divisor.wrapping_neg())]
                {
                    check(Division::Signed, range, divisor);
                    check(Division::Unsigned, range, divisor);
                    check(Division::Unsigned, range, divisor.wrapping_neg());
                    check(Division::Signed, range, divisor.wrapping_neg());
                }
            }
        }
    }
}
