//! The texts to parse.

use crate::dice::Dice;
use crate::numbers;

/// Texts at the edges of the grammar, and the halfway points at the edges of the range and of each exponent.
pub fn edges() -> Vec<String> {
    let spellings = "| |.|+|-|e|e5|.e5|1e|1e+|1e-|1.|.5|+.5|-5.e-1|1E5|1e+05|1..|1.2.3|1e2.0|1e2e3|--1|+-1|- 1|\
        1 2|1_000|0x10|1f|\t 1.5\t |\u{b}1|1\u{0}|\u{661}|-0|-0.0e9999999999999999999999|\
        00000000000000000000000001|1e99999999999999999999|\
        -1e-99999999999999999999|inf|-INF|+Infinity|in|infi|infinit|infinityy|inf inity|nan|-NaN|+nAn|nann|nan(1)|\
        1.7976931348623158e308|1.7976931348623159e308|9999999999999999999e308|9999999999999999999e-342|1e-342|\
        2.4703282292062327e-324|2.4703282292062328e-324|18446744073709551615|18446744073709551616";
    let floats = numbers::edges().into_iter().filter(|x| x.is_finite() && x.is_sign_positive());
    let halfway = floats
        .map(halfway_above)
        .flat_map(|(digits, exponent)| [format!("{digits}e{exponent}"), format!("{digits}.001e{exponent}")]);
    spellings.split('|').map(str::to_owned).chain(halfway).collect()
}

/// A text of any kind.
pub fn any(dice: &mut Dice) -> String {
    let x = numbers::any(dice);
    match dice.between(0, 99) {
        0..=29 => format!("{x:?}"),
        30..=49 => format!("{x:.*e}", dice.between(0, 30) as usize),
        50..=59 => format!("{x:.*}", dice.between(0, 25) as usize),
        60..=74 => format!("{}e{}", dice.bits(64), dice.between(-350, 315)),
        75..=84 => {
            let pieces = ["0", "1", "95", ".", ".", "e", "E", "+", "-", " ", "\t", "inf", "inity", "NaN", "/", ":"];
            (0..dice.between(1, 6)).map(|_| dice.pick(&pieces)).collect()
        }
        85..=87 if x.is_finite() => near_halfway(dice, x.abs()),
        _ => {
            let x = dice.within(1.0, 2.0) * 2f64.powi(dice.between(-20, 80));
            near_halfway(dice, x)
        }
    }
}

/// The number halfway to the next float, or one just below or above that, with its point in any place.
fn near_halfway(dice: &mut Dice, x: f64) -> String {
    let (mut digits, exponent) = halfway_above(x);
    let exponent = exponent + digits.len() as i32;
    let padding = dice.pick(&[0, 1, 2, 20, 20, 800]);
    match dice.between(0, 4) {
        0 => digits += &"0".repeat(padding),
        1 => digits += &("0".repeat(padding) + "1"),
        2 => digits.truncate(dice.between(17, 40) as usize),
        3 => {
            digits.truncate(digits.trim_end_matches('0').len());
            let last = digits.pop().unwrap();
            digits.push(char::from(last as u8 - 1));
            digits += &"9".repeat(padding);
        }
        _ => {}
    }
    let zeros = dice.pick(&[0, 0, 1, 30]);
    let digits = "0".repeat(zeros as usize) + &digits;
    let point = dice.between(0, digits.len() as i32);
    let (whole, fraction) = digits.split_at(point as usize);
    format!("{whole}.{fraction}e{}", exponent + zeros - point)
}

/// The digits and the exponent of ten of the number that is halfway between a float and the next.
fn halfway_above(x: f64) -> (String, i32) {
    const BASE: u128 = 10u128.pow(19);
    let steps = (x.to_bits() >> 52).saturating_sub(1);
    let (odd, twos) = (2 * (x.to_bits() - (steps << 52)) + 1, steps as i32 - 1075);
    // Halving is multiplying by five and moving the point.
    let (factor, mut left) = (if twos < 0 { 5u128 } else { 2 }, twos.unsigned_abs());
    let mut limbs = vec![u128::from(odd)];
    while left > 0 {
        let (power, mut carry) = (factor.pow(left.min(27)), 0);
        for limb in &mut limbs {
            let product = *limb * power + carry;
            (*limb, carry) = (product % BASE, product / BASE);
        }
        limbs.extend((carry > 0).then_some(carry));
        left = left.saturating_sub(27);
    }
    let digits: String = limbs.iter().rev().map(|limb| format!("{limb:019}")).collect();
    (digits.trim_start_matches('0').to_owned(), twos.min(0))
}
