//! The operations on floats that machines have instructions for.

use super::Type;

/// What [`Float::ToBits`] gives for every NaN.
pub const NAN_BITS: u64 = 0x7ff8_0000_0000_0000;

/// An operation of IEEE 754 binary64, rounded to nearest. None can fail.
///
/// Machines differ in the sign and the payload that they give a NaN. No operation shows either, so that cannot be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Float {
    /// `(float, float) -> float`
    Add,
    /// `(float, float) -> float`
    Sub,
    /// `(float, float) -> float`
    Mul,
    /// `(float, float) -> float`
    Div,
    /// `(float, float) -> 1 or 0`: 0 for a NaN.
    Eq,
    /// `(float, float) -> 1 or 0`: 1 for a NaN.
    Ne,
    /// `(float, float) -> 1 or 0`: 0 for a NaN.
    Lt,
    /// `(float, float) -> 1 or 0`: 0 for a NaN.
    Le,
    /// `(float) -> float`: flips the sign, of a zero too.
    Neg,
    /// `(float) -> float`
    Abs,
    /// `(float) -> float`
    Sqrt,
    /// `(float) -> float`
    Floor,
    /// `(float) -> float`
    Ceil,
    /// `(integer) -> float`: the nearest.
    FromInt,
    /// `(float) -> integer`: toward zero, saturating, and 0 for a NaN.
    ToInt,
    /// `(integer) -> float`: the one with these bits.
    FromBits,
    /// `(float) -> integer`: its bits, or [`NAN_BITS`].
    ToBits,
}

impl Float {
    /// Whether it gives 1 or 0.
    pub fn is_comparison(self) -> bool {
        matches!(self, Float::Eq | Float::Ne | Float::Lt | Float::Le)
    }

    /// What it gives.
    pub fn result(self) -> Type {
        if self.is_comparison() || matches!(self, Float::ToInt | Float::ToBits) { Type::Int } else { Type::Float }
    }

    /// The result for these operands, with each float as its bits. An operation on one operand ignores the second.
    pub fn apply(self, left: i64, right: i64) -> i64 {
        let [a, b] = [left, right].map(|bits| f64::from_bits(bits as u64));
        let result = match self {
            Float::Eq => return (a == b).into(),
            Float::Ne => return (a != b).into(),
            Float::Lt => return (a < b).into(),
            Float::Le => return (a <= b).into(),
            Float::ToInt => return a as i64,
            Float::Add => a + b,
            Float::Sub => a - b,
            Float::Mul => a * b,
            Float::Div => a / b,
            Float::Neg => -a,
            Float::Abs => a.abs(),
            Float::Sqrt => a.sqrt(),
            Float::Floor => a.floor(),
            Float::Ceil => a.ceil(),
            Float::FromInt => left as f64,
            Float::FromBits | Float::ToBits => a,
        };
        bits_of(result) as i64
    }
}

/// A float's bits, with one NaN for all, so that the compiler's output does not depend on the machine that it runs on.
pub fn bits_of(float: f64) -> u64 {
    if float.is_nan() { NAN_BITS } else { float.to_bits() }
}
