//! Uses the range of each integer to decide tests, to drop checks, and to make divisions unsigned and narrow.
//!
//! A loop that can run only once loses its back edge here. Cost: linear, since the solver's patience is.

mod range;
mod solver;
mod steps;

use self::range::Range;
use crate::edit::{Aliases, Cursor, rewrite};
use crate::ir::{Binary, Exit, Function, FunctionId, High, Op, Value};
use crate::pipeline::Context;

/// Since the first run, only loops and recursion have been reshaped.
pub fn run_again(function: &mut Function, id: FunctionId, context: &mut Context) -> bool {
    (context.has_recursion || function.has_loops()) && run(function, id, context)
}

pub fn run(function: &mut Function, _: FunctionId, _: &mut Context) -> bool {
    let facts = solver::solve(function);
    let (mut aliases, mut changed) = (Aliases::default(), false);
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
                Op::High(High::Require(_)) if first.truth() == Some(true) => return changed = true,
                // Half of an absolute value, which `tidy` knows more about while it is whole.
                Op::Binary(Binary::Sub) if first.only() == Some(0) && second.only() == Some(-1) => None,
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
    aliases.apply(function) || changed
}

/// Something cheaper than a division, or else a note on the division of how narrow it is.
fn divide(at: &mut Cursor, value: Value, dividend: Range, divisor: Range) -> Option<Value> {
    let (is_quotient, a) = (matches!(at.function[value].op, Op::Quotient { .. }), at.function[value].args[0]);
    if !is_quotient && dividend.quotient(divisor).only() == Some(0) {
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
    if let Op::Quotient { bits } | Op::Remainder { bits } = &mut at.function[value].op {
        *bits = dividend.union(divisor).bits().min(*bits);
    }
    None
}
