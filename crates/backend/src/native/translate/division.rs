//! Division, by the cheapest sequence that the divisor and the known width of the operands allow.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use quintet_ssa::Level;
use quintet_ssa::analysis::{Cfg, Dominators};
use quintet_ssa::ir::{Binary, BlockId, Function, Op, Value};
use rustc_hash::FxHashMap;

use super::Translator;
use super::magic::Reciprocal;
use super::multiplication::multiply;
use crate::native::Architecture;
use crate::native::builder::Builder;

/// Which result of a division is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Quotient,
    Remainder,
}

type Operands = (Value, Value);

/// The quotients that a function computes, so that a remainder of the same operands can share one.
pub struct Quotients {
    /// For each dividend and divisor: where the quotient was last made, and for operands of how many bits.
    made: FxHashMap<Operands, Option<(BlockId, u8, ir::Value)>>,
    dominators: Option<Dominators>,
}

impl Quotients {
    pub fn new(function: &Function) -> Quotients {
        let insts = function.blocks.items().iter().flat_map(|block| &block.body).map(|&value| &function[value]);
        let quotients = insts.filter(|inst| matches!(inst.op, Op::Quotient { .. }));
        Quotients { made: quotients.map(|inst| ((inst.args[0], inst.args[1]), None)).collect(), dominators: None }
    }

    /// The quotient of these operands, if every path to `block` has made it.
    ///
    /// A narrower one will not do: it may have been moved above the test that made it narrow, and be wrong here.
    fn available(&mut self, function: &Function, block: BlockId, operands: Operands, bits: u8) -> Option<ir::Value> {
        let (home, _, quotient) = self.made.get(&operands)?.filter(|&(_, made_for, _)| made_for >= bits)?;
        let dominators = self.dominators.get_or_insert_with(|| Dominators::new(function, &Cfg::new(function)));
        dominators.dominates(home, block).then_some(quotient)
    }
}

impl Translator<'_, '_> {
    pub(super) fn divide(&mut self, part: Part, block: BlockId, left: Value, right: Value, bits: u8) -> ir::Value {
        let dividend = self.word(left);
        // A divisor of 0 may linger behind a guard that always fails.
        if let Some(divisor) = self.function.as_const(right).filter(|&divisor| divisor != 0) {
            let (magnitude, key) = (divisor.unsigned_abs(), (left, right));
            if part == Part::Remainder && magnitude.is_power_of_two() {
                return remainder_by_mask(self.clif, dividend, magnitude.ilog2().into(), bits);
            }
            let quotient = self.shared_quotient(block, key, bits, |clif| by_constant(clif, dividend, magnitude, bits));
            // The divisor's sign shows in the quotient alone.
            return match part {
                Part::Quotient if divisor < 0 => self.clif.ins().ineg(quotient),
                Part::Quotient => quotient,
                Part::Remainder => {
                    let multiple = multiply(self.clif, quotient, magnitude as i64);
                    self.clif.ins().isub(dividend, multiple)
                }
            };
        }
        let (divisor, operands) = (self.word(right), (left, right));
        let may_be_small = bits == 64 && !is_product(self.function, left);
        if !self.quotients.made.contains_key(&operands) {
            return by_variable(self.clif, part, dividend, divisor, bits, may_be_small);
        }
        let divide = |clif: &mut Builder| by_variable(clif, Part::Quotient, dividend, divisor, bits, may_be_small);
        let quotient = self.shared_quotient(block, operands, bits, divide);
        if part == Part::Quotient {
            return quotient;
        }
        let multiple = self.clif.ins().imul(quotient, divisor);
        self.clif.ins().isub(dividend, multiple)
    }

    fn shared_quotient(
        &mut self,
        block: BlockId,
        operands: Operands,
        bits: u8,
        make: impl FnOnce(&mut Builder) -> ir::Value,
    ) -> ir::Value {
        self.quotients.available(self.function, block, operands, bits).unwrap_or_else(|| {
            let quotient = make(self.clif);
            self.quotients.made.entry(operands).and_modify(|made| *made = Some((block, bits, quotient)));
            quotient
        })
    }
}

/// Whether a value is a product, or the sum of one and something else.
fn is_product(function: &Function, value: Value) -> bool {
    let multiplies = |&value: &Value| function[value].op == Binary::Mul.into();
    multiplies(&value) || function[value].op == Binary::Add.into() && function[value].args.iter().any(multiplies)
}

fn by_constant(clif: &mut Builder, dividend: ir::Value, divisor: u64, bits: u8) -> ir::Value {
    let shift = i64::from(divisor.ilog2());
    match (divisor.is_power_of_two(), bits < 64) {
        _ if divisor == 1 => dividend,
        (true, true) => clif.ins().ushr_imm_u(dividend, shift),
        (true, false) => {
            let raised = raise_if_negative(clif, dividend, shift);
            clif.ins().sshr_imm_u(raised, shift)
        }
        (false, true) => unsigned_multiply(clif, dividend, divisor, (1 << bits) - 1),
        (false, false) => signed_multiply(clif, dividend, divisor),
    }
}

fn remainder_by_mask(clif: &mut Builder, dividend: ir::Value, shift: i64, bits: u8) -> ir::Value {
    if bits < 64 || shift == 0 {
        return clif.ins().band_imm_s(dividend, !(-1 << shift));
    }
    let raised = raise_if_negative(clif, dividend, shift);
    let multiple = clif.ins().band_imm_s(raised, -1 << shift);
    clif.ins().isub(dividend, multiple)
}

/// A shift rounds down, so a negative dividend is first raised by one less than the divisor.
fn raise_if_negative(clif: &mut Builder, dividend: ir::Value, shift: i64) -> ir::Value {
    if shift == 1 {
        let sign = clif.ins().ushr_imm_u(dividend, 63);
        return clif.ins().iadd(dividend, sign);
    }
    let raised = clif.ins().iadd_imm_s(dividend, !(-1 << shift));
    let is_natural = clif.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, dividend, 0);
    clif.ins().select(is_natural, dividend, raised)
}

fn unsigned_multiply(clif: &mut Builder, dividend: ir::Value, divisor: u64, largest: u64) -> ir::Value {
    let narrow = Reciprocal::new(divisor, largest, 0);
    if narrow.shift < 64 && narrow.multiplier.checked_mul(largest).is_some() {
        let product = clif.ins().imul_imm_s(dividend, narrow.multiplier as i64);
        return clif.ins().ushr_imm_u(product, i64::from(narrow.shift));
    }
    let Reciprocal { multiplier, shift } = Reciprocal::new(divisor, largest, 64);
    let multiplier = clif.constant(multiplier as i64);
    let high = clif.ins().umulhi(dividend, multiplier);
    if shift == 64 { high } else { clif.ins().ushr_imm_u(high, i64::from(shift - 64)) }
}

fn signed_multiply(clif: &mut Builder, dividend: ir::Value, divisor: u64) -> ir::Value {
    let Reciprocal { multiplier, shift } = Reciprocal::new(divisor, 1 << 63, 64);
    let signed_multiplier = clif.constant(multiplier as i64);
    let mut high = clif.ins().smulhi(dividend, signed_multiplier);
    if (multiplier as i64) < 0 {
        // The processor took the multiplier to be 2^64 less than it is.
        high = clif.ins().iadd(high, dividend);
    }
    let rounded_down = if shift == 64 { high } else { clif.ins().sshr_imm_u(high, i64::from(shift - 64)) };
    let signs = clif.ins().sshr_imm_u(dividend, 63);
    clif.ins().isub(rounded_down, signs)
}

fn by_variable(
    clif: &mut Builder,
    part: Part,
    dividend: ir::Value,
    divisor: ir::Value,
    bits: u8,
    may_be_small: bool,
) -> ir::Value {
    if bits <= 32 {
        return narrow(clif, part, dividend, divisor);
    }
    if !may_be_small || clif.machine.architecture != Architecture::X86_64 || clif.machine.level == Level::O0 {
        return wide(clif, part, dividend, divisor, bits);
    }
    // On x86-64 a 32-bit division is so much quicker that it pays to look for small operands at run time.
    let (large, done) = (clif.block(0), clif.sibling(1));
    let either = clif.ins().bor(dividend, divisor);
    let high_bits = clif.ins().ushr_imm_u(either, 32);
    clif.leave_if(high_bits, large, &[]);
    let result = narrow(clif, part, dividend, divisor);
    clif.jump(done, &[result]);
    clif.set_cold(large);
    clif.enter(large);
    let result = wide(clif, part, dividend, divisor, bits);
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

fn wide(clif: &mut Builder, part: Part, dividend: ir::Value, divisor: ir::Value, bits: u8) -> ir::Value {
    match (part, bits < 64) {
        (Part::Quotient, true) => clif.ins().udiv(dividend, divisor),
        (Part::Remainder, true) => clif.ins().urem(dividend, divisor),
        // Cranelift's `srem` gives 0 for `MIN % -1`, but its `sdiv` traps on `MIN / -1`.
        (Part::Remainder, false) => clif.ins().srem(dividend, divisor),
        (Part::Quotient, false) => {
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
