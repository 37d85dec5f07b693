//! Every kind of division agrees with Rust's.

use quintet_ssa::Level;
use quintet_ssa::ir::{Division, Op};

use crate::sketch::Sketch;
use crate::{hosted, instantiate};

const AWKWARD: [i64; 11] = [i64::MIN, -(1 << 32), -7, -1, 1, 2, 7, (1 << 32) - 1, (1 << 32) + 3, 1 << 62, i64::MAX];

/// Checks a divisor as a constant and as a variable.
fn check(division: Division, divisor: i64, level: Level) {
    let mut main = Sketch::new("main", 1, 1);
    for is_constant in [true, false] {
        let args = [main.argument(0), if is_constant { main.int(divisor) } else { main.argument(1) }];
        for op in [Op::Quotient(division), Op::Remainder(division)] {
            let result = main.op(op, &args);
            main.emit(result);
        }
    }
    let mut instance = instantiate(&hosted(2, [main.succeed()]), level);
    for dividend in AWKWARD.into_iter().chain([0]) {
        let mut output = Vec::new();
        instance.call(0, &[dividend, divisor], &mut std::io::empty(), &mut output).unwrap();
        let (quotient, remainder) = division.apply(dividend, divisor).unwrap();
        let results: Vec<_> = output.as_chunks().0.iter().map(|&word| i64::from_le_bytes(word)).collect();
        assert_eq!(results, [quotient, remainder].repeat(2), "{dividend} by {divisor}, {division:?}");
    }
}

#[test]
fn awkward_operands_are_exact() {
    for division in [Division::Signed, Division::Unsigned, Division::Narrow] {
        for divisor in AWKWARD.into_iter().filter(|&divisor| division.apply(1, divisor).is_some()) {
            check(division, divisor, Level::O0);
            check(division, divisor, Level::O1);
        }
    }
}
