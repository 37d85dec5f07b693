//! The identities of wrapping arithmetic, comparisons, strings and objects. A commutative operation has its constant on the right.
//!
//! Floats have hardly any: even `x + 0.0` and `x == x` depend on what `x` is. Only their constants are folded.

use smallvec::SmallVec;

use super::numbering::Numbering;
use crate::edit::Operand;
use crate::ir::Binary::{self, *};
use crate::ir::{Counts, Division, Float, High, Op, Routine, StringId, Type, Value};

impl Numbering<'_> {
    /// Something simpler than this operation, if there is anything.
    pub fn simplify(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        let constants: Option<SmallVec<[i64; 3]>> = args.iter().map(|&arg| self.constant(arg)).collect();
        if let Some(result) = constants.and_then(|constants| op.evaluate(&constants)) {
            return Some(self.at.constant(result));
        }
        match (op, args) {
            (Op::Copy, &[value]) => Some(value),
            (Op::Binary(Add), &[a, b]) => self.add(a, b),
            (Op::Binary(Sub), &[a, b]) => self.subtract(a, b),
            (Op::Binary(Mul), &[a, b]) => self.multiply(a, b),
            (Op::Binary(binary), &[a, b]) if binary.is_comparison() => self.compare(binary, a, b),
            (Op::Binary(binary), &[a, b]) => self.bitwise(binary, a, b),
            (Op::QUOTIENT, &[a, b]) => self.quotient(a, self.constant(b)?),
            (Op::Quotient(Division::Unsigned), &[a, b]) => (self.constant(b)? == 1).then_some(a),
            // A zero divisor is never reached.
            (Op::REMAINDER, &[_, b]) => matches!(self.constant(b)?, -1..=1).then(|| self.at.constant(0)),
            (Op::Select, &[test, yes, no]) => self.select(test, yes, no),
            (Op::High(High::Field(index)), &[record]) => {
                let record = &self.at.function[record];
                matches!(record.op, Op::High(High::Record(_))).then(|| record.args[index as usize])
            }
            (Op::Float(float), _) => self.fold_float(float, args),
            (Op::High(High::Tag), &[case]) => match self.at.function[case].op {
                Op::High(High::Case(tag) | High::BareCase(tag)) => Some(self.at.constant(tag.into())),
                _ => None,
            },
            (Op::High(High::Payload { tag, index }), &[case]) => {
                let case = &self.at.function[case];
                (case.op == High::Case(tag).into()).then(|| case.args[index as usize])
            }
            (Op::High(High::Routine(Routine::Append)), &[a, b]) => self.append(a, b),
            _ => None,
        }
    }

    /// The simplest value that is 0 exactly when this one is, or exactly when it is not (which the flag then says).
    pub fn test(&mut self, mut value: Value) -> (Value, bool) {
        let mut is_inverted = false;
        loop {
            let op = self.at.function[value].op;
            let args = self.at.function[value].args.clone();
            value = match (op, &args[..]) {
                (Op::Binary(binary @ (Eq | Ne)), &[a, zero]) | (Op::Binary(binary @ Sub), &[zero, a])
                    if self.constant(zero) == Some(0) =>
                {
                    is_inverted ^= binary == Eq;
                    a
                }
                (Op::REMAINDER, &[a, b]) if let Some(mask) = self.low_mask(b) => self.binary(And, a, mask),
                (Op::Select, &[_, a, b]) if self.is_negation(a, b) => b,
                (Op::Select, &[_, a, b]) if self.is_negation(b, a) => a,
                (Op::Select, &[test, a, b]) if let (Some(a), Some(b)) = (self.constant(a), self.constant(b)) => {
                    if (a == 0) == (b == 0) {
                        return (self.at.constant(a), is_inverted);
                    }
                    is_inverted ^= a == 0;
                    test
                }
                _ => return (value, is_inverted),
            };
        }
    }

    fn add(&mut self, a: Value, b: Value) -> Option<Value> {
        if let Some(b) = self.constant(b) {
            return match (self.at.function.split_constant(a, Add), self.parts(a, Sub)) {
                _ if b == 0 => Some(a),
                ((base, inner), _) if base != a => Some(self.binary(Add, base, inner.wrapping_add(b))),
                (_, Some((from, x))) => self.constant(from).map(|from| self.binary(Sub, from.wrapping_add(b), x)),
                _ => None,
            };
        }
        for (x, y) in [(a, b), (b, a)] {
            match self.parts(x, Sub) {
                Some((from, taken)) if taken == y => return Some(from),
                Some((from, taken)) if self.constant(from) == Some(0) => return Some(self.binary(Sub, y, taken)),
                _ => {}
            }
        }
        self.combine_multiples(Add, a, b)
    }

    fn subtract(&mut self, a: Value, b: Value) -> Option<Value> {
        if let Some(b) = self.constant(b) {
            return Some(self.binary(Add, a, b.wrapping_neg()));
        }
        let ((base_a, offset_a), (base_b, offset_b)) =
            (self.at.function.split_constant(a, Add), self.at.function.split_constant(b, Add));
        if base_a == base_b {
            return Some(self.at.constant(offset_a.wrapping_sub(offset_b)));
        }
        if let Some(a) = self.constant(a).filter(|_| base_b != b) {
            return Some(self.binary(Sub, a.wrapping_sub(offset_b), base_b));
        }
        match (self.parts(a, Add), self.parts(b, Sub)) {
            (Some((x, y)), _) if x == b => Some(y),
            (Some((x, y)), _) if y == b => Some(x),
            (_, Some((from, taken))) if from == a => Some(taken),
            (_, Some((from, taken))) if self.constant(from) == Some(0) => Some(self.binary(Add, a, taken)),
            _ => self.remainder(a, b).or_else(|| self.combine_multiples(Sub, a, b)),
        }
    }

    /// `x * 3 + x` is `x * 4`.
    fn combine_multiples(&mut self, binary: Binary, a: Value, b: Value) -> Option<Value> {
        let ((x, times_a), (y, times_b)) =
            (self.at.function.split_constant(a, Mul), self.at.function.split_constant(b, Mul));
        (x == y).then(|| self.binary(Mul, x, binary.apply(times_a, times_b)))
    }

    /// `a % d`, if `rounded` is `a / d * d`. The division shows that `d` is not 0.
    fn remainder(&mut self, a: Value, rounded: Value) -> Option<Value> {
        let (x, y) = self.parts(rounded, Mul)?;
        [(x, y), (y, x)].into_iter().find_map(|(quotient, divisor)| {
            let inst = &self.at.function[quotient];
            let Op::Quotient(division) = inst.op else { return None };
            if inst.args[..] != [a, divisor] {
                return None;
            }
            // It stands for the `/`, whatever brought it to light.
            let here = std::mem::replace(&mut self.at.span, inst.span);
            let remainder = self.make(Op::Remainder(division), &[a, divisor], Type::Int);
            self.at.span = here;
            Some(remainder)
        })
    }

    fn multiply(&mut self, a: Value, b: Value) -> Option<Value> {
        match (self.constant(b)?, self.at.function.split_constant(a, Mul)) {
            (0, _) => Some(b),
            (1, _) => Some(a),
            (times, (base, inner)) if base != a => Some(self.binary(Mul, base, inner.wrapping_mul(times))),
            (-1, _) => Some(self.binary(Sub, 0, a)),
            _ => None,
        }
    }

    fn quotient(&mut self, a: Value, divisor: i64) -> Option<Value> {
        if let -1..=1 = divisor {
            return Some(self.binary(Mul, a, divisor));
        }
        // A division that is known to be exact needs no rounding.
        let mask = self.at.constant((divisor > 0 && divisor.count_ones() == 1).then(|| divisor - 1)?);
        let low_bits = self.find(And.into(), &[a, mask])?;
        (self.truth(low_bits) == Some(false)).then(|| self.binary(Shr, a, i64::from(divisor.trailing_zeros())))
    }

    fn bitwise(&mut self, binary: Binary, a: Value, b: Value) -> Option<Value> {
        match (binary, self.constant(b)) {
            (And | Or, _) if a == b => Some(a),
            (Xor, _) if a == b => Some(self.at.constant(0)),
            (And, Some(0)) | (Or, Some(-1)) => Some(b),
            (Shl | Shr | ShrUnsigned, Some(count)) if count % 64 == 0 => Some(a),
            (And | Or | Xor, Some(constant)) => match self.at.function.split_constant(a, binary) {
                _ if binary.identity() == Some(constant) => Some(a),
                (base, inner) if base != a => Some(self.binary(binary, base, binary.apply(inner, constant))),
                _ => None,
            },
            _ => None,
        }
    }

    fn compare(&mut self, binary: Binary, a: Value, b: Value) -> Option<Value> {
        if a == b {
            return Some(self.at.constant(binary.apply(0, 0)));
        }
        let opposite = if binary.is_commutative() { [a, b] } else { [b, a] };
        if let Some(truth) = self.find(binary.negated()?.into(), &opposite).and_then(|opposite| self.truth(opposite)) {
            return Some(self.at.constant((!truth).into()));
        }
        if !matches!(binary, Eq | Ne) {
            return self.compare_quotient(binary, a, b);
        }
        if let Some(remainder) = self.remainder(a, b).or_else(|| self.remainder(b, a)) {
            return Some(self.binary(binary, remainder, 0));
        }
        let inst = self.at.function[a].clone();
        match (self.constant(b)?, inst.op) {
            (1, Op::Binary(inner)) if inner.is_comparison() => Some(self.binary(binary.negated()?, a, 0)),
            (0, Op::Binary(inner)) if binary == Ne && inner.is_comparison() => Some(a),
            (0, Op::Binary(inner)) if inner.is_comparison() => {
                Some(self.binary(inner.negated()?, inst.args[1], inst.args[0]))
            }
            (0, Op::Binary(Sub)) => Some(self.binary(binary, inst.args[0], inst.args[1])),
            (0, _) => match self.test(a) {
                (test, is_inverted) if let Some(truth) = self.truth(test) => {
                    Some(self.at.constant(binary.apply((truth != is_inverted).into(), 0)))
                }
                (test, _) if test == a => None,
                (test, is_inverted) => Some(self.binary(if is_inverted { binary.negated()? } else { binary }, test, 0)),
            },
            // A positive remainder needs a positive dividend, so the sign joins the mask.
            (1.., Op::REMAINDER) => {
                let kept = self.binary(And, inst.args[0], self.low_mask(inst.args[1])? | i64::MIN);
                Some(self.binary(binary, kept, b))
            }
            _ => None,
        }
    }

    /// `x / 10 < 3` is `x < 30`, and `3 < x / 10` is `40 <= x`.
    fn compare_quotient(&mut self, binary: Binary, a: Value, b: Value) -> Option<Value> {
        let (quotient, bound, is_left) =
            self.constant(b).map(|bound| (a, bound, true)).or(self.constant(a).map(|bound| (b, bound, false)))?;
        let inst = &self.at.function[quotient];
        let (less, at_most) = match (inst.op, binary) {
            (Op::QUOTIENT, Lt | Le) => (Lt, Le),
            (Op::Quotient(Division::Unsigned), Lt | Le) => (Below, BelowEq),
            _ => return None,
        };
        let dividend = inst.args[0];
        let divisor = self.constant(inst.args[1]).filter(|&divisor| divisor > 1)?;
        // Either way it asks whether the quotient reaches some number, and only above 0 is that a plain multiple.
        let reached = bound.checked_add(((binary == Le) == is_left).into()).filter(|&reached| reached > 0)?;
        let least = reached.checked_mul(divisor)?;
        Some(if is_left { self.binary(less, dividend, least) } else { self.binary(at_most, least, dividend) })
    }

    fn select(&mut self, given: Value, yes: Value, no: Value) -> Option<Value> {
        let (test, is_inverted) = self.test(given);
        let (yes, no) = if is_inverted { (no, yes) } else { (yes, no) };
        if let Some(truth) = self.truth(test).or((yes == no).then_some(true)) {
            return Some(if truth { yes } else { no });
        }
        let side = |value: Value, index: usize| match &self.at.function[value] {
            inner if inner.op == Op::Select && inner.args[0] == test => inner.args[index],
            _ => value,
        };
        let simpler = [test, side(yes, 1), side(no, 2)];
        match (self.constant(yes), self.constant(no)) {
            (Some(1), Some(0)) => Some(self.binary(Ne, test, 0)),
            (Some(0), Some(1)) => Some(self.binary(Eq, test, 0)),
            _ => (simpler != [given, yes, no] || is_inverted).then(|| self.make(Op::Select, &simpler, Type::Int)),
        }
    }

    fn fold_float(&mut self, float: Float, args: &[Value]) -> Option<Value> {
        let bits = |value: Value| match self.at.function[value].op {
            Op::Const(integer) => Some(integer),
            Op::FloatConst(bits) => Some(bits as i64),
            _ => None,
        };
        let result = float.apply(bits(args[0])?, bits(args[args.len() - 1])?);
        Some(self.at.unplaced(if float.result() == Type::Float {
            Op::FloatConst(result as u64)
        } else {
            Op::Const(result)
        }))
    }

    fn append(&mut self, a: Value, b: Value) -> Option<Value> {
        let is_empty = |value: Value| self.at.function[value].op == High::String(StringId::empty()).into();
        let right = &self.at.function[b];
        if is_empty(a) {
            Some(b)
        } else if is_empty(b) {
            Some(a)
        } else if right.op.row().counts == Counts::TakesFirst && is_empty(right.args[0]) {
            // What is appended to nothing, and then to `a`, can be appended to `a` at once.
            Some(self.make(right.op, &[&[a], &right.args[1..]].concat(), Type::Object))
        } else {
            None
        }
    }

    fn binary(&mut self, binary: Binary, left: impl Operand, right: impl Operand) -> Value {
        let args = [left.value(self.at.function), right.value(self.at.function)];
        self.make(binary, &args, Type::Int)
    }

    fn constant(&self, value: Value) -> Option<i64> {
        self.at.function.as_const(value)
    }

    fn parts(&self, value: Value, binary: Binary) -> Option<(Value, Value)> {
        self.at.function.as_binary(value, binary)
    }

    fn is_negation(&self, value: Value, of: Value) -> bool {
        self.parts(value, Sub).is_some_and(|(from, taken)| taken == of && self.constant(from) == Some(0))
    }

    /// One less than a divisor that is a power of two.
    fn low_mask(&self, divisor: Value) -> Option<i64> {
        self.constant(divisor).filter(|&divisor| divisor > 1 && divisor.count_ones() == 1).map(|divisor| divisor - 1)
    }
}
