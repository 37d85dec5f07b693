//! Divisions whose operands have known ranges, so that they may become unsigned or narrow, or share a quotient.

use super::count::compare;
use super::dialect::Dialect;

/// Where one kind of division stops being right.
const EDGES: [i64; 7] = [0, 1, 1 << 31, 1 << 32, 1 << 33, 1 << 62, i64::MIN];

/// An operand that is near an edge, on either side of it.
pub fn operand(generator: &mut impl Dialect) -> i64 {
    let dice = generator.dice();
    let edge = if dice.chance(30) { dice.integer() } else { dice.pick(&EDGES) };
    edge.wrapping_add(dice.pick(&[0, -1, 1, -7, 10]))
}

/// An upper bound for both operands.
pub fn top(generator: &mut impl Dialect) -> i64 {
    generator.dice().pick(&[1 << 32, 1 << 32, (1 << 32) - 1, 1 << 31, 1000])
}

/// An operand that is often just inside or just outside that bound.
pub fn operand_for(generator: &mut impl Dialect, top: i64) -> i64 {
    if generator.dice().chance(25) {
        operand(generator)
    } else {
        generator.dice().pick(&[top, top, top - 1, top + 1, 7, 7, -7])
    }
}

/// Tests that bound both operands. When all hold, the divisor is not 0.
pub fn guards(generator: &mut impl Dialect, dividend: &str, divisor: &str, top: i64) -> Vec<String> {
    let mut bounds = vec![generator.dice().pick(&[(divisor, ">", 0), (divisor, ">=", 1), (divisor, "!=", 0)])];
    bounds.push((dividend, generator.dice().pick(&[">=", ">"]), generator.dice().pick(&[0, 0, -1])));
    if generator.dice().chance(65) {
        for name in [dividend, divisor] {
            bounds.push((name, generator.dice().pick(&["<", "<=", "<="]), top));
        }
    }
    let turn = generator.dice().between(0, bounds.len() - 1);
    bounds.rotate_left(turn);
    let test = |(name, sign, bound)| {
        let bound = generator.literal(bound);
        compare(generator, name, sign, &bound)
    };
    bounds.into_iter().map(test).collect()
}

/// The quotient, the remainder, or a mix of both.
pub fn results(generator: &mut impl Dialect, dividend: &str, divisor: &str) -> String {
    let quotient = generator.binary(dividend, "/", divisor);
    let remainder = generator.remainder(dividend, divisor);
    match generator.dice().between(0, 3) {
        0 => quotient,
        1 => remainder,
        _ => {
            let scaled = generator.with_literal(&quotient, "*", 1_000_003);
            generator.either_order(&scaled, "+", &remainder)
        }
    }
}

/// Divides operands that arithmetic bounds, with no test.
pub fn of_bounded_operands(generator: &mut impl Dialect) -> String {
    let [dividend, divisor] = [generator.dice().pick(&[0, 0, 1, -1]), 1].map(|least| {
        let spread = generator.dice().pick(&[5, 1000, (1 << 30) - 1, (1 << 31) - 1, 1 << 31, (1 << 62) - 1]);
        let offset = generator.small(spread);
        generator.with_literal(&offset, "+", spread as i64 + least)
    });
    let divisor = if generator.dice().chance(40) { generator.divisor(0) } else { divisor };
    results(generator, &dividend, &divisor)
}
