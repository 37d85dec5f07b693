//! Division, by the processor's own instructions.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use quintet_ssa::Level;
use quintet_ssa::ir::{Division, Value};

use super::Translator;
use crate::native::Architecture;
use crate::native::builder::Builder;

/// Which result of a division is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Quotient,
    Remainder,
}

impl Translator<'_, '_> {
    pub(super) fn divide(&mut self, part: Part, division: Division, left: Value, right: Value) -> ir::Value {
        let (dividend, divisor) = (self.word(left), self.word(right));
        let machine = self.clif.machine;
        match (division, part) {
            (Division::Narrow, _) => narrow(self.clif, part, dividend, divisor),
            (Division::Unsigned, Part::Quotient) => self.clif.ins().udiv(dividend, divisor),
            (Division::Unsigned, Part::Remainder) => self.clif.ins().urem(dividend, divisor),
            (Division::Signed, Part::Quotient) if self.function.as_const(right).is_some_and(|by| by != -1) => {
                self.clif.ins().sdiv(dividend, divisor)
            }
            (Division::Signed, _) if machine.architecture == Architecture::X86_64 && machine.level > Level::O0 => {
                narrow_if_small(self.clif, part, dividend, divisor)
            }
            (Division::Signed, _) => signed(self.clif, part, dividend, divisor),
        }
    }
}

/// On x86-64 a 32-bit division is so much quicker that it pays to look for small operands at run time.
fn narrow_if_small(clif: &mut Builder, part: Part, dividend: ir::Value, divisor: ir::Value) -> ir::Value {
    let (large, done) = (clif.block(0), clif.sibling(1));
    let either = clif.ins().bor(dividend, divisor);
    let high_bits = clif.ins().ushr_imm_u(either, 32);
    clif.leave_if(high_bits, large, &[]);
    let result = narrow(clif, part, dividend, divisor);
    clif.jump(done, &[result]);
    clif.set_cold(large);
    clif.enter(large);
    let result = signed(clif, part, dividend, divisor);
    clif.jump(done, &[result]);
    clif.enter(done)[0]
}

fn narrow(clif: &mut Builder, part: Part, dividend: ir::Value, divisor: ir::Value) -> ir::Value {
    let (dividend, divisor) = (clif.ins().ireduce(I32, dividend), clif.ins().ireduce(I32, divisor));
    let result = match part {
        Part::Quotient => clif.ins().udiv(dividend, divisor),
        Part::Remainder => clif.ins().urem(dividend, divisor),
    };
    clif.ins().uextend(I64, result)
}

fn signed(clif: &mut Builder, part: Part, dividend: ir::Value, divisor: ir::Value) -> ir::Value {
    match part {
        // Cranelift's `srem` gives 0 for `MIN % -1`, but its `sdiv` traps on `MIN / -1`.
        Part::Remainder => clif.ins().srem(dividend, divisor),
        Part::Quotient => {
            let (negate, done) = (clif.block(0), clif.sibling(1));
            let is_minus_one = clif.ins().icmp_imm_s(IntCC::Equal, divisor, -1);
            clif.leave_if(is_minus_one, negate, &[]);
            let quotient = clif.ins().sdiv(dividend, divisor);
            clif.jump(done, &[quotient]);
            clif.set_cold(negate);
            clif.enter(negate);
            let negated = clif.ins().ineg(dividend);
            clif.jump(done, &[negated]);
            clif.enter(done)[0]
        }
    }
}
