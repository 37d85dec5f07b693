//! Every sequence for division agrees with Rust's.

use proptest::prelude::*;
use quintet_ssa::Level;
use quintet_ssa::ir::{Exit, Op};

use crate::sketch::Sketch;
use crate::{hosted, instantiate};

/// Checks a divisor, as a constant and as a variable, with the quotient and the remainder alone and together.
fn check(divisor: i64, bits: u8, samples: &[i64], level: Level) {
    let mut main = Sketch::new("main", 1, 1);
    let (quotient, remainder) = (Op::Quotient { bits }, Op::Remainder { bits });
    for is_constant in [true, false] {
        for ops in [&[remainder][..], &[remainder, quotient]] {
            let args = [main.argument(0), if is_constant { main.int(divisor) } else { main.argument(1) }];
            for &op in ops {
                let result = main.op(op, &args);
                main.emit(result);
            }
        }
    }
    let mut instance = instantiate(&hosted(2, [main.succeed()]), level);

    let largest = i64::MAX >> 63u8.saturating_sub(bits);
    // A reciprocal errs first just below a large multiple.
    let near_multiples = |n: i64| [-1, 0, 1].map(|step| n.wrapping_sub(n.wrapping_rem(divisor)).wrapping_add(step));
    let centres = samples.iter().copied().chain([0, divisor, largest, i64::MIN, 1 << 32]);
    for dividend in centres.flat_map(|n| near_multiples(n).into_iter().chain([n])) {
        let dividend = if bits < 64 { dividend & largest } else { dividend };
        let mut output = Vec::new();
        instance.call(0, &[dividend, divisor], &mut std::io::empty(), &mut output).unwrap();
        let (quotient, remainder) = (dividend.wrapping_div(divisor), dividend.wrapping_rem(divisor));
        let expected = [remainder, remainder, quotient].repeat(2);
        let results: Vec<_> = output.as_chunks().0.iter().map(|&word| i64::from_le_bytes(word)).collect();
        assert_eq!(results, expected, "{dividend} by {divisor} in {bits} bits");
    }
}

#[test]
fn awkward_divisors_are_exact() {
    let powers = [1, 2, 31, 32, 62].into_iter().flat_map(|shift| [-1, 0, 1].map(|step| (1i64 << shift) + step));
    for divisor in powers.chain([7, 10, 641, 1_000_000_007, i64::MAX, i64::MIN]) {
        check(divisor, 64, &[], Level::O0);
        check(divisor.wrapping_neg(), 64, &[], Level::O1);
        for bits in [1, 8, 31, 32, 33, 63].into_iter().filter(|&bits| divisor >> bits == 0) {
            check(divisor, bits, &[], Level::O1);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_divisor_is_exact(seed: i64, shift in 0..64, bits in prop_oneof![1..64u8, Just(64)], samples: [i64; 8]) {
        let divisor = if bits < 64 { (seed as u64 >> (64 - bits) >> (shift % i32::from(bits))) as i64 } else { seed >> shift };
        check(if divisor == 0 { 1 } else { divisor }, bits, &samples, Level::O1);
    }
}

#[test]
fn a_quotient_on_one_path_is_not_shared_with_another() {
    let mut main = Sketch::new("main", 1, 1);
    let (wants_quotient, args) = (main.argument(0), [main.argument(1), main.argument(2)]);
    let otherwise = main.unless(wants_quotient);
    let quotient = main.op(Op::Quotient { bits: 64 }, &args);
    main.leave(Exit::Return([quotient][..].into()), otherwise);
    let remainder = main.op(Op::Remainder { bits: 64 }, &args);
    let mut instance = instantiate(&hosted(3, [main.give(remainder)]), Level::O1);
    assert_eq!([1, 0].map(|path| crate::call(&mut instance, &[path, -17, 5])), [Ok(-3), Ok(-2)]);
}
