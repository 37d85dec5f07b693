//! Makes each division as cheap as its divisor and the ranges of its operands allow.
//!
//! ```text
//!     q = x / 10                  t = x * 3435973837          where x lies in 0..2^32
//!     r = x % 10          =>      q = t >>> 35
//!                                 r = x - q * 10
//! ```
//!
//! Known as strength reduction. A remainder shares the quotient of the same operands, and a division by a variable
//! becomes unsigned or narrow where it can.
//!
//! Sound because the ranges are those that hold where the division stands. That is why this comes after every pass that
//! could move one up: the ranges are used here, and never stored.
//!
//! Cost: linear.

mod constant;
mod reciprocal;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Cfg, Dominators, Range, Ranges};
use crate::context::Context;
use crate::edit::{Aliases, Cursor, compact, rewrite};
use crate::ir::{Binary, BlockId, Division, Function, FunctionId, Op, Value};

pub fn run(function: &mut Function, _: FunctionId, _: &mut Context) -> bool {
    if !function.instructions().any(|inst| matches!(inst.op, Op::Quotient(_) | Op::Remainder(_))) {
        return false;
    }
    let quotients = function.instructions().filter(|inst| matches!(inst.op, Op::Quotient(_)));
    let mut divider = Divider {
        wanted: quotients.map(|inst| [inst.args[0], inst.args[1]]).collect(),
        made: FxHashMap::default(),
        dominators: Dominators::new(function, &Cfg::new(function)),
    };
    let ranges = Ranges::new(function);
    let mut aliases = Aliases::default();
    for block in function.blocks.ids() {
        rewrite(function, block, |at, value| match at.function[value].op {
            Op::Quotient(division) | Op::Remainder(division) => {
                let [_, dividend, divisor] = ranges.around[value];
                let operands = [at.function[value].args[0], at.function[value].args[1]];
                let task = Task { division: cheapest(division, dividend, divisor), operands, dividend };
                let is_quotient = matches!(at.function[value].op, Op::Quotient(_));
                let result = if is_quotient { divider.quotient(at, &task) } else { divider.remainder(at, &task) };
                aliases.set(at.function, value, result);
            }
            _ => at.place(value),
        });
    }
    aliases.apply(function);
    compact(function);
    true
}

/// The cheapest kind of division that gives the same for operands in these ranges.
fn cheapest(division: Division, dividend: Range, divisor: Range) -> Division {
    match dividend.union(divisor) {
        Range { low: 0.., high: ..=0xffff_ffff } => Division::Narrow,
        Range { low: 0.., .. } if division == Division::Signed => Division::Unsigned,
        _ => division,
    }
}

/// One division to make.
struct Task {
    division: Division,
    operands: [Value; 2],
    dividend: Range,
}

impl Task {
    /// A divisor of 0 may linger behind a check that always fails, and is left alone.
    fn constant_divisor(&self, function: &Function) -> Option<i64> {
        function.as_const(self.operands[1]).filter(|&divisor| divisor != 0)
    }
}

struct Divider {
    /// The operands whose quotient the function computes somewhere.
    wanted: FxHashSet<[Value; 2]>,
    /// The latest quotient of each, and its block.
    made: FxHashMap<(Division, [Value; 2]), (Value, BlockId)>,
    dominators: Dominators,
}

impl Divider {
    fn quotient(&mut self, at: &mut Cursor, task: &Task) -> Value {
        let key = (task.division, task.operands);
        if let Some(&(quotient, _)) = self.made.get(&key).filter(|made| self.dominators.dominates(made.1, at.block)) {
            return quotient;
        }
        let quotient = match task.constant_divisor(at.function) {
            Some(divisor) => constant::quotient(at, task.division, (task.operands[0], task.dividend), divisor),
            None => at.op(Op::Quotient(task.division), &task.operands),
        };
        self.made.insert(key, (quotient, at.block));
        quotient
    }

    fn remainder(&mut self, at: &mut Cursor, task: &Task) -> Value {
        let [dividend, divisor] = task.operands;
        match task.constant_divisor(at.function) {
            Some(divisor) if let Some(masked) = constant::remainder_by_mask(at, task.division, dividend, divisor) => {
                masked
            }
            None if !self.wanted.contains(&task.operands) => at.op(Op::Remainder(task.division), &task.operands),
            _ => {
                let quotient = self.quotient(at, task);
                let multiple = at.binary(Binary::Mul, quotient, divisor);
                at.binary(Binary::Sub, dividend, multiple)
            }
        }
    }
}
