//! The operations on floats.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};
use quintet_ssa::ir::{Float, NAN_BITS, Op, Value};

use super::Translator;
use super::operands::Translated;
use crate::native::builder::Builder;

/// From here up, every float is a whole number.
const ALL_WHOLE: f64 = (1u64 << 52) as f64;

impl Translator<'_, '_> {
    pub(super) fn float(&mut self, float: Float, args: &[Value]) -> Translated {
        let mut operands = self.words(args);
        // x86-64 can read only its second operand from memory, where constants are.
        if matches!(float, Float::Add | Float::Mul) && matches!(self.function[args[0]].op, Op::FloatConst(_)) {
            operands.reverse();
        }
        let (left, right) = (operands[0], operands[operands.len() - 1]);
        let compare = |condition| Translated::FloatComparison(condition, left, right);
        let clif = &mut *self.clif;
        Translated::Word(match float {
            Float::Add => clif.ins().fadd(left, right),
            Float::Sub => clif.ins().fsub(left, right),
            Float::Mul => clif.ins().fmul(left, right),
            Float::Div => clif.ins().fdiv(left, right),
            Float::Eq => return compare(FloatCC::Equal),
            Float::Ne => return compare(FloatCC::NotEqual),
            Float::Lt => return compare(FloatCC::LessThan),
            Float::Le => return compare(FloatCC::LessThanOrEqual),
            Float::Neg => clif.ins().fneg(left),
            Float::Abs => clif.ins().fabs(left),
            Float::Sqrt => clif.ins().sqrt(left),
            Float::Floor if clif.machine.can_round() => clif.ins().floor(left),
            Float::Ceil if clif.machine.can_round() => clif.ins().ceil(left),
            Float::Floor => floor(clif, left),
            Float::Ceil => {
                let negated = clif.ins().fneg(left);
                let floor = floor(clif, negated);
                clif.ins().fneg(floor)
            }
            Float::FromInt => clif.ins().fcvt_from_sint(F64, left),
            Float::ToInt => clif.ins().fcvt_to_sint_sat(I64, left),
            Float::FromBits => clif.ins().bitcast(F64, MemFlagsData::new(), left),
            Float::ToBits => {
                let (bits, nan) = (clif.ins().bitcast(I64, MemFlagsData::new(), left), clif.constant(NAN_BITS as i64));
                let is_nan = clif.ins().fcmp(FloatCC::Unordered, left, left);
                clif.ins().select(is_nan, nan, bits)
            }
        })
    }
}

/// Rounds down with no instruction for it, where Cranelift would call the C library.
///
/// Adding [`ALL_WHOLE`] to a smaller magnitude rounds it to the nearest whole number, which may be one too high.
fn floor(clif: &mut Builder, float: ir::Value) -> ir::Value {
    let (magnitude, all_whole) = (clif.ins().fabs(float), clif.ins().f64const(ALL_WHOLE));
    let shifted = clif.ins().fadd(magnitude, all_whole);
    let rounded = clif.ins().fsub(shifted, all_whole);
    let nearest = clif.ins().fcopysign(rounded, float);
    // A choice between floats would be a branch, and this one cannot be predicted.
    let is_too_high = clif.ins().fcmp(FloatCC::GreaterThan, nearest, float);
    let excess = clif.ins().uextend(I64, is_too_high);
    let excess = clif.ins().fcvt_from_sint(F64, excess);
    let floor = clif.ins().fsub(nearest, excess);
    let is_small = clif.ins().fcmp(FloatCC::LessThan, magnitude, all_whole);
    clif.ins().select(is_small, floor, float)
}
