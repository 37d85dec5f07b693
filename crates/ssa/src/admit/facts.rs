//! What each operation relies on, and how a check of it is spelt.

use smallvec::{SmallVec, smallvec};

use super::limits::table_length;
use crate::edit::Cursor;
use crate::ir::{Binary, Callee, Function, High, Inst, Module, Op, Routine, StringId, Type, Value};

/// What an operation relies on. All comparisons but that of `NotNegative` are unsigned.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fact {
    NotZero(Value),
    NotNegative(Value),
    /// The index is below the length of this sequence.
    Inside {
        index: Value,
        sequence: Value,
    },
    /// The index is at most that length.
    Within {
        index: Value,
        sequence: Value,
    },
    /// The index is below this constant.
    Below {
        index: Value,
        bound: i64,
    },
    /// The first is at most the second.
    InOrder(Value, Value),
    /// It is at most [`Routine::MOST_DIGITS`].
    FewDigits(Value),
    /// The object is not the empty string.
    IsSet(Value),
    /// The case has this tag.
    HasTag(Value, u32),
}

impl Fact {
    /// What an instruction relies on, in the order in which it can be checked.
    pub fn behind(module: &Module, function: &Function, value: Value) -> SmallVec<[Fact; 2]> {
        use {Fact::*, High::*};
        let inst = &function[value];
        let args = &inst.args;
        match inst.op {
            Op::Quotient(_) | Op::Remainder(_) => smallvec![NotZero(args[1])],
            Op::Call(Callee::Closure, _) => smallvec![IsSet(args[0])],
            Op::High(Open(_) | Field(_) | Tag | GetField(_) | SetField(_)) => smallvec![IsSet(args[0])],
            Op::High(Payload { tag, .. }) => smallvec![IsSet(args[0]), HasTag(args[0], tag)],
            Op::High(NewArray) => smallvec![NotNegative(args[0])],
            Op::High(GetItem(_) | SetItem(_)) => smallvec![Inside { index: args[1], sequence: args[0] }],
            Op::High(High::Routine(routine)) => Fact::behind_routine(module, function, routine, inst),
            _ => smallvec![],
        }
    }

    fn behind_routine(module: &Module, function: &Function, routine: Routine, inst: &Inst) -> SmallVec<[Fact; 2]> {
        use {Fact::*, Routine::*};
        let args = &inst.args;
        match routine {
            NewBytes => smallvec![NotNegative(args[0])],
            GetByte | GetMutableByte | SetByte => smallvec![Inside { index: args[1], sequence: args[0] }],
            Substring => smallvec![Within { index: args[2], sequence: args[0] }, InOrder(args[1], args[2])],
            AppendFixed => smallvec![FewDigits(args[2])],
            Suspect => smallvec![IsSet(args[0])],
            LookUp => {
                let length = table_length(module, function, inst).expect("`limits` has checked the table");
                smallvec![Below { index: args[1], bound: length as i64 }]
            }
            Burn | Fail | Exit | PrintString | PrintInt | PrintFloat | PrintByte | ReadLine | ReadInt | ReadByte
            | ReadRaw | Sin | Cos | Atan | Exp | Log | Append | AppendInt | AppendFloat | AppendByte | Equal
            | Compare | ParseInt | ParseFloat | Length | CopyBytes => smallvec![],
            _ => unreachable!("it is not known what {routine:?} relies on"),
        }
    }

    /// What holds once a test has passed, as far as it is spelt as [`Fact::test`] would spell it.
    pub fn shown_by(function: &Function, test: Value) -> SmallVec<[Fact; 4]> {
        use Fact::*;
        let mut facts = smallvec![NotZero(test)];
        let (Op::Binary(binary), &[left, right]) = (function[test].op, &function[test].args[..]) else { return facts };
        let sequence = (function[right].op == Routine::Length.into()).then(|| function[right].args[0]);
        match (binary, function[right].op, sequence) {
            (Binary::Le, ..) if function.as_const(left) == Some(0) => facts.push(NotNegative(right)),
            (Binary::Below, Op::Const(bound), _) => facts.push(Below { index: left, bound }),
            (Binary::Below, _, Some(sequence)) => facts.push(Inside { index: left, sequence }),
            (Binary::BelowEq, Op::Const(0..=Routine::MOST_DIGITS), _) => {
                facts.extend([InOrder(left, right), FewDigits(left)]);
            }
            (Binary::BelowEq, _, sequence) => {
                facts.push(InOrder(left, right));
                facts.extend(sequence.map(|sequence| Within { index: left, sequence }));
            }
            (Binary::Ne, Op::High(High::String(string)), _) if string == StringId::empty() => facts.push(IsSet(left)),
            _ => {}
        }
        facts
    }

    /// Whether constants alone show it.
    pub fn is_plain(self, function: &Function) -> bool {
        let lies_in = |value, least, most| function.as_const(value).is_some_and(|it| (least..=most).contains(&it));
        match self {
            Fact::NotZero(value) => function.as_const(value).is_some_and(|constant| constant != 0),
            Fact::NotNegative(value) => lies_in(value, 0, i64::MAX),
            Fact::Below { index, bound } => lies_in(index, 0, bound - 1),
            Fact::InOrder(first, second) => lies_in(first, 0, function.as_const(second).unwrap_or(0)),
            Fact::FewDigits(digits) => lies_in(digits, 0, Routine::MOST_DIGITS),
            Fact::Inside { .. } | Fact::Within { .. } | Fact::IsSet(_) | Fact::HasTag(..) => false,
        }
    }

    /// Computes whether it holds. Gives that, and the error for when it does not.
    pub fn test(self, at: &mut Cursor) -> (Value, &'static str) {
        const OUT_OF_BOUNDS: &str = "index out of bounds";
        match self {
            Fact::NotZero(divisor) => (divisor, "division by zero"),
            Fact::NotNegative(length) => (at.binary(Binary::Le, 0, length), "array length is negative"),
            Fact::Inside { index, sequence } => {
                let length = at.typed(Routine::Length, &[sequence], Type::Int);
                (at.binary(Binary::Below, index, length), OUT_OF_BOUNDS)
            }
            Fact::Within { index, sequence } => {
                let length = at.typed(Routine::Length, &[sequence], Type::Int);
                (at.binary(Binary::BelowEq, index, length), OUT_OF_BOUNDS)
            }
            Fact::Below { index, bound } => (at.binary(Binary::Below, index, bound), OUT_OF_BOUNDS),
            Fact::InOrder(first, second) => (at.binary(Binary::BelowEq, first, second), OUT_OF_BOUNDS),
            Fact::FewDigits(digits) => {
                (at.binary(Binary::BelowEq, digits, Routine::MOST_DIGITS), "digits out of range")
            }
            Fact::IsSet(object) => {
                let empty = at.unplaced(High::String(StringId::empty()));
                (at.binary(Binary::Ne, object, empty), "an object is used before it is set")
            }
            Fact::HasTag(case, tag) => {
                let actual = at.typed(High::Tag, &[case], Type::Int);
                (at.binary(Binary::Eq, actual, i64::from(tag)), "a case is taken for one with another tag")
            }
        }
    }
}
