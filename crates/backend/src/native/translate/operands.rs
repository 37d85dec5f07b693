//! Makes each operand in the form that its use wants: a word, a test or an address.
//!
//! Whatever is cheap is made again at each use. It then takes no register in between, and Cranelift can fold it into
//! the instruction that uses it.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::immediates::Ieee64;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use quintet_ssa::ir::{Binary, Op, Value};

use super::Translator;
use crate::native::builder::Words;
use crate::native::link::Symbol;

/// What a value that stands in a block has become.
#[derive(Clone, Copy)]
pub enum Translated {
    /// An integer or a float.
    Word(ir::Value),
    /// A comparison that is yet to be made.
    Comparison(IntCC, ir::Value, ir::Value),
    /// The same, of floats.
    FloatComparison(FloatCC, ir::Value, ir::Value),
}

impl Translator<'_, '_> {
    pub(super) fn word(&mut self, value: Value) -> ir::Value {
        match (self.values[value], self.function[value].op) {
            (Some(Translated::Word(word)), _) => word,
            (Some(Translated::Comparison(IntCC::SignedLessThan, left, _)), _)
                if self.function.as_const(self.function[value].args[1]) == Some(0) =>
            {
                self.clif.ins().ushr_imm_u(left, 63)
            }
            (Some(Translated::Comparison(..) | Translated::FloatComparison(..)), _) => {
                let test = self.test(value);
                self.clif.ins().uextend(I64, test)
            }
            (None, Op::Const(constant) | Op::Site(constant)) => self.clif.constant(constant),
            (None, Op::FloatConst(bits)) => self.clif.ins().f64const(Ieee64::with_bits(bits)),
            (None, Op::Context(offset)) => {
                let context = self.clif.context();
                self.clif.ins().iadd_imm_s(context, i64::from(offset))
            }
            (None, Op::FunctionAddress(function)) => self.clif.address_of(Symbol::Function(function)),
            (None, op) => unreachable!("{op:?} is used before it is defined"),
        }
    }

    pub(super) fn words(&mut self, values: &[Value]) -> Words {
        values.iter().map(|&value| self.word(value)).collect()
    }

    /// What a branch or a select tests.
    pub(super) fn test(&mut self, value: Value) -> ir::Value {
        match self.values[value] {
            Some(Translated::Comparison(condition, left, right)) => self.clif.ins().icmp(condition, left, right),
            Some(Translated::FloatComparison(condition, left, right)) => self.clif.ins().fcmp(condition, left, right),
            _ => self.word(value),
        }
    }

    /// A test that holds where [`test`](Self::test) does not.
    pub(super) fn opposite_test(&mut self, value: Value) -> ir::Value {
        if let Some(Translated::Comparison(condition, left, right)) = self.values[value] {
            return self.clif.ins().icmp(condition.complement(), left, right);
        }
        // The complement of `<` is "`>=`, or a NaN".
        if let Some(Translated::FloatComparison(condition, left, right)) = self.values[value] {
            return self.clif.ins().fcmp(condition.complement(), left, right);
        }
        let word = self.word(value);
        self.clif.ins().icmp_imm_s(IntCC::Equal, word, 0)
    }

    /// The base and displacement of the address that lies `offset` past `value`.
    pub(super) fn address(&mut self, value: Value, offset: i32) -> (ir::Value, i32) {
        let function = self.function;
        let displaced = |by: i64| i32::try_from(by).ok()?.checked_add(offset);
        match function[value].op {
            Op::Context(start) if let Some(offset) = displaced(start.into()) => return (self.clif.context(), offset),
            Op::Binary(Binary::Add) => {
                let (left, right) = (function[value].args[0], function[value].args[1]);
                for (base, other) in [(left, right), (right, left)] {
                    match function[other].op {
                        Op::Const(constant) if let Some(offset) = displaced(constant) => {
                            return (self.word(base), offset);
                        }
                        Op::Context(start) if let Some(offset) = displaced(start.into()) => {
                            let (index, context) = (self.word(base), self.clif.context());
                            return (self.clif.ins().iadd(context, index), offset);
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
        (self.word(value), offset)
    }
}
