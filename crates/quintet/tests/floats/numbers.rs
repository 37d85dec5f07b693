//! The floats to try.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, LN_2, SQRT_2};

use crate::dice::Dice;

/// Angles that come closest to a multiple of pi/2, with their sines and cosines from mpmath at 1,500 bits. They were
/// found from the continued fraction of 2^e * 2/pi for each exponent e. The last four are small enough for the fast
/// reduction to try them.
pub const NEAR_QUARTER_TURNS: &[[f64; 3]] = &[
    [5.319372648326541e255, 1.0, -4.687165924254628e-19],
    [1.0638745296653083e256, -9.374331848509255e-19, -1.0],
    [3.576149729694266e39, -1.0, -1.8208566377382172e-18],
    [3.924293714572882e298, 1.0, 2.0149386674952238e-18],
    [6.426511099577231e173, -1.0, 2.4853662876185346e-18],
    [1.3930726336834465e259, -1.0, -3.147980759904577e-18],
    [9.312926614229972e204, 1.0, 3.256642416556317e-18],
    [3.8281827772588983e59, -1.0, 3.3424283366589732e-18],
    [14461176.67027838, -1.0, -1.6985038298986004e-18],
    [45.553093477052, 1.0, -6.189806365883577e-19],
    [321307.9594422229, -1.0, -4.429600834596129e-17],
    [1698673.2849629424, 1.0, -5.038136613397025e-17],
    [46066.74387591393, -1.0, 1.3593070393188837e-16],
];

/// The special values, and every power of two and of ten with its neighbours.
pub fn edges() -> Vec<f64> {
    let twos = (0..52).map(|bit| 1 << bit).chain((1..2047).map(|exponent| exponent << 52)).map(f64::from_bits);
    let tens = (-323..=308).map(|exponent| decimal(1, exponent));
    let powers = twos.chain(tens).flat_map(|x| [x.next_down(), x, x.next_up()]);
    [f64::NAN, f64::INFINITY, f64::MAX].into_iter().chain(powers).flat_map(|x| [x, -x]).collect()
}

fn decimal(digits: u64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().unwrap()
}

/// A float of any kind.
pub fn any(dice: &mut Dice) -> f64 {
    let x = match dice.between(0, 9) {
        0..=2 => f64::from_bits(dice.word()),
        3 => f64::from_bits(dice.bits(53)),
        4 => dice.within(0.0, 1000.0),
        5 => decimal(dice.bits(56), dice.between(-330, 300)),
        6 => decimal(dice.bits(30), dice.between(-10, 25)),
        // A neighbour of a short decimal has that just outside the interval that reads back, or at its end.
        7 => {
            let x = decimal(dice.bits(50), dice.between(0, 25));
            dice.near(x)
        }
        // These have few digits in all, so some lie halfway between two shortest forms.
        8 => dice.bits(53) as f64 * 2f64.powi(dice.between(-30, 30)),
        _ => (dice.word() >> 11) as f64 * 2f64.powi(dice.between(-8, 12)),
    };
    x * dice.pick(&[1.0, -1.0])
}

/// A float, and how many digits it is to have after the point.
pub fn with_digits(dice: &mut Dice) -> (f64, usize) {
    let few = dice.between(0, 25);
    let (x, digits) = match dice.between(0, 99) {
        0 => (any(dice), dice.between(0, 1100)),
        1..=49 => (any(dice), few),
        // Exactly halfway between two results, and then as near to that as a decimal gets.
        50..=69 => ((dice.bits(53) | 1) as f64 / 2f64.powi(few + 1), few),
        70..=89 => (decimal(dice.bits(50) * 10 + 5, -few - 1), few),
        _ => {
            let zeros = dice.between(0, 330);
            (decimal(dice.bits(60), -zeros - few), zeros)
        }
    };
    (x, digits as usize)
}

/// An argument for `sin` or `cos`.
pub fn angle(dice: &mut Dice) -> f64 {
    let multiple = dice.bits(40) as f64;
    match dice.between(0, 5) {
        0 => dice.within(-7.0, 7.0),
        1 => dice.within(-1e7, 1e7),
        2 => dice.near(multiple * FRAC_PI_2),
        3 => dice.near(multiple * -FRAC_PI_4),
        _ => any(dice),
    }
}

/// An argument for `atan`, which may be near a place where its method changes.
pub fn slope(dice: &mut Dice) -> f64 {
    let border = dice.pick(&[7.450580596923828e-9, 0.42, 0.5, 0.72, 1.0, 1.39, 2.0, 2.4]);
    match dice.between(0, 3) {
        0 => dice.within(-1.0, 1.0),
        1 => dice.within(-6.0, 6.0),
        2 => dice.near(border),
        _ => any(dice),
    }
}

/// An argument for `exp`, which may be near where its result becomes infinite, subnormal or zero.
pub fn exponent(dice: &mut Dice) -> f64 {
    let border = dice.pick(&[1024.0 * LN_2, -1022.0 * LN_2, -1074.0 * LN_2, -1075.0 * LN_2, 708.0, -708.0]);
    let halves = f64::from(dice.between(-2150, 2048));
    match dice.between(0, 5) {
        0 => dice.within(-2.0, 2.0),
        1 => dice.within(-750.0, 715.0),
        2 => dice.within(-746.0, -707.0),
        3 => dice.near(border),
        4 => dice.near(halves * LN_2 / 2.0),
        _ => any(dice),
    }
}

/// An argument for `log`.
pub fn magnitude(dice: &mut Dice) -> f64 {
    let border = dice.pick(&[1.0, FRAC_1_SQRT_2, SQRT_2, f64::MIN_POSITIVE]);
    match dice.between(0, 3) {
        0 => dice.within(0.25, 4.0),
        1 => dice.near(border),
        _ => any(dice).abs(),
    }
}
