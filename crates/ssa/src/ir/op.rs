//! The operations. Their operands are in [`Inst::args`](super::Inst::args), in the order given here.
//!
//! `table` has their types, their effects and all else that a pass may assume of them.

use super::{Float, FunctionId, GlobalId, ImportId, Routine, StringId, Type};
use crate::system::System;

/// What an instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An integer. It is unplaced: it stands in no block, and a back end makes it where it is used.
    Const(i64),
    /// The float with these bits. It is unplaced.
    FloatConst(u64),
    /// The word that tells the runtime which place in the source to blame for an error. It is unplaced.
    Site(i64),
    /// The address that many bytes into the context. It is unplaced.
    Context(i32),
    /// The word by which [`Callee::Address`] calls a function. It is unplaced.
    FunctionAddress(FunctionId),
    /// A block's parameter.
    Param,
    /// `(call)`: one result of an instruction that has several. They all follow it at once, in order.
    Result(u32),
    /// `(value)`: the same value. It stands for an assignment that computes nothing, such as `x = 6`.
    Copy,
    /// `(left, right)`.
    Binary(Binary),
    /// `(operand)` or `(left, right)`.
    Float(Float),
    /// `(dividend, divisor)`. The divisor is not 0.
    Quotient(Division),
    /// `(dividend, divisor)`. The divisor is not 0.
    Remainder(Division),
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
    /// `(arguments…)`: calls a function of the host. From `expand` on, a string is two operands: the address of its
    /// bytes, and their number.
    Import(Imported),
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
    /// The high half of the signed product, which has 128 bits.
    MulHigh,
    /// The high half of the unsigned product.
    MulHighUnsigned,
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
            Binary::MulHigh => ((i128::from(left) * i128::from(right)) >> 64) as i64,
            Binary::MulHighUnsigned => ((u128::from(left as u64) * u128::from(right as u64)) >> 64) as i64,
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

/// How a division reads its operands.
///
/// Each kind has an exact result for all operands but a divisor of 0. So a division that was given its kind under some
/// test still means the same once it has been moved out from under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Division {
    /// As signed integers. The quotient rounds toward zero, the remainder has the dividend's sign, and `MIN / -1` is `MIN`.
    Signed,
    /// As unsigned integers.
    Unsigned,
    /// As the unsigned integers in their low 32 bits.
    Narrow,
}

impl Division {
    /// The quotient and the remainder, unless the divisor is 0.
    pub fn apply(self, dividend: i64, divisor: i64) -> Option<(i64, i64)> {
        let unsigned = |a: u64, b: u64| (b != 0).then(|| ((a / b) as i64, (a % b) as i64));
        match self {
            Division::Signed => {
                (divisor != 0).then(|| (dividend.wrapping_div(divisor), dividend.wrapping_rem(divisor)))
            }
            Division::Unsigned => unsigned(dividend as u64, divisor as u64),
            Division::Narrow => unsigned((dividend as u32).into(), (divisor as u32).into()),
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

/// The callee of an [`Op::Import`], with what the table has to know of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Imported {
    /// Which one.
    pub id: ImportId,
    /// Whether a call may be merged with an equal one, moved or dropped.
    pub is_pure: bool,
    /// Whether it gives a value.
    pub has_result: bool,
}

/// One word of a struct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    /// Which, in the order of the operands of [`High::Struct`].
    pub index: u32,
    /// What it holds.
    pub ty: Type,
}

/// One word of an array's items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Item {
    /// How many words each item has: at most [`Item::WIDEST`].
    pub width: u8,
    /// Which of them, in the order of the operands of [`High::NewArray`].
    pub word: u8,
    /// What it holds.
    pub ty: Type,
}

impl Item {
    /// The most words that an item can have.
    pub const WIDEST: usize = 32;
}

/// The operations that the optimiser understands and a back end does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum High {
    /// A string literal. It is unplaced.
    String(StringId),
    /// The case with this tag and no values, which is not on the heap. It is unplaced.
    BareCase(u32),
    /// The address of a global's memory. It is unplaced.
    GlobalAddress(GlobalId),
    /// `()`: a global's value.
    GetGlobal(GlobalId),
    /// `()`: the value of a global that will not change again.
    Frozen(GlobalId),
    /// `(value)`: assigns to a global.
    SetGlobal(GlobalId),
    /// `()`: the value of one of the function's [locals](super::Function::locals), which has been set.
    GetLocal(u32),
    /// `(value)`: assigns to such a local.
    SetLocal(u32),
    /// `(test)`: fails with this message if the test is 0.
    Require(StringId),
    /// `(fields…)`, objects first: an immutable object. It is a closure if it has code, or else a tuple too wide to
    /// flatten.
    Record(Option<FunctionId>),
    /// `(record)`: all its fields, of which there are this many.
    Open(u32),
    /// `(record)`: one field.
    Field(u32),
    /// `(values…)`, one or more and objects first: an immutable object with this tag.
    Case(u32),
    /// `(case)`: its tag.
    Tag,
    /// `(case)`: one of its values. Its tag has been checked.
    Payload {
        /// The tag that it has.
        tag: u32,
        /// Which value.
        index: u32,
    },
    /// `(fields…)`, objects first: a new object whose fields can change.
    Struct,
    /// `(struct)`: what a field holds.
    GetField(Slot),
    /// `(struct, value)`: assigns to a field.
    SetField(Slot),
    /// `(length, words…)`, objects first: an array, each of whose items is those words. The length has been checked.
    NewArray,
    /// `(array, index)`: a word of an item. The index has been checked.
    GetItem(Item),
    /// `(array, index, value)`: assigns to a word of an item. The index has been checked.
    SetItem(Item),
    /// `(count, vector…, matrix…)`: a row vector of this many integers, multiplied `count` times by a square matrix
    /// that is given row by row. The count is unsigned.
    Power(u32),
    /// `(operands…)`: a function of the runtime.
    Routine(Routine),
}

impl Op {
    /// The quotient that the languages have.
    pub const QUOTIENT: Op = Op::Quotient(Division::Signed);
    /// The remainder that the languages have.
    pub const REMAINDER: Op = Op::Remainder(Division::Signed);

    /// The result of integer arithmetic on constants.
    pub fn evaluate(self, operands: &[i64]) -> Option<i64> {
        Some(match (self, operands) {
            (Op::Binary(binary), &[left, right]) => binary.apply(left, right),
            (Op::Copy, &[value]) => value,
            (Op::Quotient(division), &[dividend, divisor]) => division.apply(dividend, divisor)?.0,
            (Op::Remainder(division), &[dividend, divisor]) => division.apply(dividend, divisor)?.1,
            (Op::LeadingZeros, &[word]) => word.leading_zeros().into(),
            (Op::TrailingZeros, &[word]) => word.trailing_zeros().into(),
            (Op::Select, &[test, yes, no]) => [yes, no][usize::from(test == 0)],
            _ => return None,
        })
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

impl From<Float> for Op {
    fn from(float: Float) -> Op {
        Op::Float(float)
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
