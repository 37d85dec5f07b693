//! Reciprocals of constants, after Granlund and Montgomery's "Division by Invariant Integers using Multiplication".

/// Stands for a divisor: `dividend * multiplier >> shift`, in 128 bits, is the quotient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reciprocal {
    pub multiplier: u128,
    pub shift: u32,
}

impl Reciprocal {
    /// The one with the smallest shift, from `least_shift` up, that is exact for every dividend up to `largest`.
    ///
    /// The divisor is below 2^63 and no power of two. The multiplier has at most 65 bits, and fits in a word if
    /// `largest` is at most 2^63.
    pub fn new(divisor: u64, largest: u64, least_shift: u32) -> Reciprocal {
        let divisor = u128::from(divisor);
        // Rounding up makes the multiplier too large by `excess / divisor`. That is harmless while the error in the
        // product stays below `1 / divisor`.
        let is_exact = |shift: u32| {
            let excess = divisor - (1 << shift) % divisor;
            excess * u128::from(largest) < 1 << shift
        };
        let mut shift = least_shift;
        while !is_exact(shift) {
            shift += 1;
        }
        Reciprocal { multiplier: (1u128 << shift).div_ceil(divisor), shift }
    }
}
