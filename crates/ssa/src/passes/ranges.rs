//! Uses the range of each integer to decide tests, to drop checks, and to make divisions unsigned.
//!
//! ```text
//!     d = x & 7                           d = x & 7
//!     if d < 10 goto b1 else b2   =>      q = d >>> 1
//! b1: q = d / 2
//! ```
//!
//! Known as value range propagation. A loop that can run only once loses its back edge here.
//!
//! Sound because `analysis/ranges` allows for wrapping, and each replacement gives the same wherever the original stood.
//! None of them carries the range along: an unsigned division is exact for any operands, wherever it may be moved.
//!
//! Cost: linear, since the analysis's patience is.

use crate::analysis::{Range, Ranges};
use crate::context::Context;
use crate::edit::{Aliases, Cursor, rewrite};
use crate::ir::{Binary, Division, Exit, Function, FunctionId, High, Op, Value};

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    let facts = Ranges::new(function);
    // A function with loops comes here again. Until then its arithmetic stays as it is written: with one side of a
    // branch folded to a constant, `selects` could no longer see what the two sides have in common.
    let keeps_arithmetic = context.is_early && function.has_loops();
    let mut aliases = Aliases::default();
    let mut changed = false;
    for block in function.blocks.ids() {
        for param in function[block].params.clone() {
            if let Some(only) = facts.around[param][0].only() {
                let only = function.constant(only);
                aliases.set(function, param, only);
            }
        }
        rewrite(function, block, |at, value| {
            let [result, first, second] = facts.around[value];
            let replacement = match at.function[value].op {
                Op::High(High::Require(_)) if first.truth() == Some(true) => {
                    changed = true;
                    return;
                }
                Op::Binary(binary) if keeps_arithmetic && !binary.is_comparison() => None,
                _ if let Some(only) = result.only() => Some(at.constant(only)),
                Op::Select => first.truth().map(|truth| at.function[value].args[if truth { 1 } else { 2 }]),
                Op::Quotient { .. } | Op::Remainder { .. } => divide(at, value, first, second),
                _ => None,
            };
            match replacement {
                Some(replacement) => aliases.set(at.function, value, replacement),
                None => at.place(value),
            }
        });
        if let (Exit::Branch(_, edges), [yes, no]) = (&function[block].exit, facts.is_taken[block])
            && yes != no
        {
            function[block].exit = Exit::Jump(edges[usize::from(no)].clone());
            changed = true;
        }
    }
    changed |= aliases.apply(function);
    if changed {
        context.tidy(function);
    }
    changed
}

/// Something cheaper than a division, if there is anything. Otherwise the division becomes unsigned where it can.
fn divide(at: &mut Cursor, value: Value, dividend: Range, divisor: Range) -> Option<Value> {
    let (Op::Quotient(division) | Op::Remainder(division)) = at.function[value].op else { return None };
    let is_quotient = at.function[value].op == Op::Quotient(division);
    let a = at.function[value].args[0];
    if !is_quotient && Range::of_result(Op::Quotient(division), dividend, divisor).only() == Some(0) {
        return Some(a);
    }
    if dividend.low < 0 || divisor.low < 0 {
        return None;
    }
    if let Some(power) = divisor.only().filter(|divisor| divisor.count_ones() == 1) {
        return Some(match is_quotient {
            true => at.binary(Binary::ShrUnsigned, a, i64::from(power.trailing_zeros())),
            false => at.binary(Binary::And, a, power - 1),
        });
    }
    at.function[value].op =
        if is_quotient { Op::Quotient(Division::Unsigned) } else { Op::Remainder(Division::Unsigned) };
    None
}
