//! The operations. Their operands are in [`Inst::args`](super::Inst::args), in the order given here.

use super::{FunctionId, GlobalId, Routine, StringId};
use crate::system::System;

/// What an instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An integer. It floats: it stands in no block, and a back end makes it where it is used.
    Const(i64),
    /// The address that many bytes into the context. It floats.
    Context(i32),
    /// The word by which [`Callee::Address`] calls a function. It floats.
    FunctionAddress(FunctionId),
    /// A block's parameter.
    Param,
    /// `(call)`: one result of an instruction that has several. They all follow it at once, in order.
    Result(u32),
    /// `(left, right)`.
    Binary(Binary),
    /// `(dividend, divisor)`: toward zero, with `MIN / -1 = MIN`. The divisor is not 0.
    Quotient {
        /// Below 64, both operands lie in `0..1 << bits` wherever the result matters. Elsewhere it may be anything.
        bits: u8,
    },
    /// `(dividend, divisor)`: with the dividend's sign, and `MIN % -1 = 0`. The divisor is not 0.
    Remainder {
        /// Below 64, both operands lie in `0..1 << bits` wherever the result matters. Elsewhere it may be anything.
        bits: u8,
    },
    /// `(word)`: the zero bits above the highest one, or 64.
    LeadingZeros,
    /// `(word)`: the zero bits below the lowest one, or 64.
    TrailingZeros,
    /// `(test, if not 0, if 0)`.
    Select,
    /// `(address)`: reads at that offset from it.
    Load(Width, i32),
    /// `(address, value)`: writes at that offset from it.
    Store(Width, i32),
    /// `(arguments…)`, with this many results. A single result is the call's own value.
    Call(Callee, u32),
    /// `(arguments…)`.
    System(System),
    /// `()`: 1 if the stack pointer is above the [limit](crate::system::STACK_LIMIT), else 0. A back end whose host
    /// guards the stack gives 1.
    StackHasRoom,
    /// An operation that is expanded before any back end sees it.
    High(High),
}

/// An operation on two words that cannot fail. Arithmetic wraps, a shift's count is taken modulo 64, and a comparison
/// gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `+`
    Add,
    /// `-`
    Sub,
    /// `*`
    Mul,
    /// `&`
    And,
    /// `|`
    Or,
    /// `^`
    Xor,
    /// `<<`
    Shl,
    /// `>>`, copying the sign.
    Shr,
    /// `>>`, filling with zeros.
    ShrUnsigned,
    /// `==`
    Eq,
    /// `!=`
    Ne,
    /// `<`
    Lt,
    /// `<=`
    Le,
    /// Unsigned `<`.
    Below,
    /// Unsigned `<=`.
    BelowEq,
}

impl Binary {
    /// The result for these operands.
    pub fn apply(self, left: i64, right: i64) -> i64 {
        match self {
            Binary::Add => left.wrapping_add(right),
            Binary::Sub => left.wrapping_sub(right),
            Binary::Mul => left.wrapping_mul(right),
            Binary::And => left & right,
            Binary::Or => left | right,
            Binary::Xor => left ^ right,
            Binary::Shl => left.wrapping_shl(right as u32),
            Binary::Shr => left.wrapping_shr(right as u32),
            Binary::ShrUnsigned => (left as u64).wrapping_shr(right as u32) as i64,
            Binary::Eq => (left == right).into(),
            Binary::Ne => (left != right).into(),
            Binary::Lt => (left < right).into(),
            Binary::Le => (left <= right).into(),
            Binary::Below => ((left as u64) < right as u64).into(),
            Binary::BelowEq => (left as u64 <= right as u64).into(),
        }
    }

    /// Whether it gives 1 or 0.
    pub fn is_comparison(self) -> bool {
        self.negated().is_some()
    }

    /// Whether its operands can change places.
    pub fn is_commutative(self) -> bool {
        self.identity().is_some() || matches!(self, Binary::Eq | Binary::Ne)
    }

    /// For an associative and commutative operation, the operand that changes nothing.
    pub fn identity(self) -> Option<i64> {
        match self {
            Binary::Add | Binary::Or | Binary::Xor => Some(0),
            Binary::Mul => Some(1),
            Binary::And => Some(-1),
            _ => None,
        }
    }

    /// For a comparison, the one that gives the opposite answer when the operands change places.
    pub fn negated(self) -> Option<Binary> {
        match self {
            Binary::Eq => Some(Binary::Ne),
            Binary::Ne => Some(Binary::Eq),
            Binary::Lt => Some(Binary::Le),
            Binary::Le => Some(Binary::Lt),
            Binary::Below => Some(Binary::BelowEq),
            Binary::BelowEq => Some(Binary::Below),
            _ => None,
        }
    }
}

/// How much memory a load or store touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    /// One byte, which a load extends with zeros.
    Byte,
    /// Eight bytes.
    Word,
}

/// What a call calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A function of the module.
    Direct(FunctionId),
    /// The [`Op::FunctionAddress`] in the first operand, with the other operands as arguments.
    Address,
    /// The code of the closure in the first operand, with all operands as arguments. No back end sees this.
    Closure,
}

/// The operations that the optimiser understands and a back end does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum High {
    /// A string literal. It floats.
    String(StringId),
    /// The address of a global's memory. It floats.
    GlobalAddress(GlobalId),
    /// `()`: a global's value.
    GetGlobal(GlobalId),
    /// `()`: the value of a global that will not change again.
    Frozen(GlobalId),
    /// `(value)`: assigns to a global.
    SetGlobal(GlobalId),
    /// `(test)`: fails with this message if the test is 0.
    Require(StringId),
    /// `(fields…)`, objects first: an immutable object. It is a closure if it has code, or else a tuple too wide to
    /// flatten.
    Record(Option<FunctionId>),
    /// `(record)`: all its fields, of which there are this many.
    Open(u32),
    /// `(record)`: one field.
    Field(u32),
    /// `(operands…)`: a function of the runtime.
    Routine(Routine),
}

impl Op {
    /// Whether it stands in no block, and can be used anywhere.
    pub fn floats(self) -> bool {
        use High::{GlobalAddress, String};
        matches!(self, Op::Const(_) | Op::Context(_) | Op::FunctionAddress(_) | Op::High(String(_) | GlobalAddress(_)))
    }

    /// A division's quotient, of operands about which nothing is known.
    pub const QUOTIENT: Op = Op::Quotient { bits: 64 };
    /// A division's remainder, of operands about which nothing is known.
    pub const REMAINDER: Op = Op::Remainder { bits: 64 };

    /// The result of arithmetic on constants.
    pub fn evaluate(self, operands: &[i64]) -> Option<i64> {
        Some(match (self, operands) {
            (Op::Binary(binary), &[left, right]) => binary.apply(left, right),
            (Op::Quotient { .. }, &[dividend, divisor]) if divisor != 0 => dividend.wrapping_div(divisor),
            (Op::Remainder { .. }, &[dividend, divisor]) if divisor != 0 => dividend.wrapping_rem(divisor),
            (Op::LeadingZeros, &[word]) => word.leading_zeros().into(),
            (Op::TrailingZeros, &[word]) => word.trailing_zeros().into(),
            (Op::Select, &[test, yes, no]) => [yes, no][usize::from(test == 0)],
            _ => return None,
        })
    }

    /// How many results it has.
    pub fn result_count(self) -> usize {
        match self {
            Op::Call(_, count) | Op::High(High::Open(count)) => count as usize,
            Op::High(High::Routine(routine)) => routine.result_count(),
            Op::Store(..) | Op::High(High::SetGlobal(_) | High::Require(_)) => 0,
            Op::System(system) => system.returns().into(),
            _ => 1,
        }
    }

    /// The function that it names, if any.
    pub fn function(mut self) -> Option<FunctionId> {
        self.function_mut().copied()
    }

    /// The function that it names, if any.
    pub fn function_mut(&mut self) -> Option<&mut FunctionId> {
        match self {
            Op::Call(Callee::Direct(function), _) | Op::FunctionAddress(function) => Some(function),
            Op::High(High::Record(code)) => code.as_mut(),
            _ => None,
        }
    }
}

impl From<Binary> for Op {
    fn from(binary: Binary) -> Op {
        Op::Binary(binary)
    }
}

impl From<High> for Op {
    fn from(high: High) -> Op {
        Op::High(high)
    }
}

impl From<Routine> for Op {
    fn from(routine: Routine) -> Op {
        Op::High(High::Routine(routine))
    }
}
