//! Lowers core's built-in operations, with the checks that they need.

use quintet_core::{self as core, ExprId, Form};
use quintet_source::Span;

use super::body::Body;
use crate::ir::{Binary, Exit, Float, High, Op, Routine, Type, Value, Values};

const OUT_OF_BOUNDS: &str = "index out of bounds";

impl Body<'_, '_> {
    /// The type of the first operand says which overload is meant.
    pub fn operation(&mut self, op: core::Op, operands: &[ExprId], span: Span) -> Option<Values> {
        use core::Op::*;
        let program = self.unit.program;
        let args = self.exprs(operands)?;
        let type_of = |index: usize| operands.get(index).map_or(core::Type::UNIT, |&expr| program.exprs[expr].ty);
        let first = type_of(0);
        if matches!(op, Div | Rem | NewArray | NewBytes | Get | Set | ReadInt | ToFixed | Substring) {
            self.blame(span);
        }
        Some(match op {
            Get | Set => self.access(op, [first, type_of(2)], &args),
            NewArray | NewBytes => {
                let zero = self.at.constant(0);
                let is_natural = self.compute(Binary::Le, &[zero, args[0]]);
                self.require(is_natural, "array length is negative");
                match op {
                    NewBytes => self.routine(Routine::NewBytes, &args),
                    _ if operands.len() == 1 => one(self.new_array(args[0], &[zero])),
                    _ => one(self.new_array(args[0], &args[1..])),
                }
            }
            Length => self.routine(Routine::Length, &args),
            ToString if first == core::Type::BYTES => self.routine(Routine::CopyBytes, &args),
            ReadLine => self.routine(Routine::ReadLine, &[]),
            ReadInt => self.routine(Routine::ReadInt, &[]),
            ReadByte => self.routine(Routine::ReadByte, &[]),
            ReadRaw => self.routine(Routine::ReadRaw, &[]),
            Exit => {
                self.routine(Routine::Exit, &args);
                self.at.exit(self::Exit::Unreachable);
                return None;
            }
            _ if first == core::Type::FLOAT => self.on_floats(op, &args),
            _ if first == core::Type::STRING => self.on_strings(op, &args),
            _ => self.on_words(op, &args),
        })
    }

    /// An operation on integers or truth values, or a comparison of two references.
    fn on_words(&mut self, op: core::Op, args: &[Value]) -> Values {
        use core::Op::*;
        let zero = self.at.constant(0);
        one(match op {
            Add => self.compute(Binary::Add, args),
            Sub => self.compute(Binary::Sub, args),
            Mul => self.compute(Binary::Mul, args),
            And => self.compute(Binary::And, args),
            Or => self.compute(Binary::Or, args),
            Xor => self.compute(Binary::Xor, args),
            Shl => self.compute(Binary::Shl, args),
            Shr => self.compute(Binary::Shr, args),
            ShrUnsigned => self.compute(Binary::ShrUnsigned, args),
            Below => self.compute(Binary::Below, args),
            Neg => self.compute(Binary::Sub, &[zero, args[0]]),
            Not => self.compute(Binary::Eq, &[args[0], zero]),
            Eq => self.compute(Binary::Eq, args),
            Ne => self.compute(Binary::Ne, args),
            Lt => self.compute(Binary::Lt, args),
            Le => self.compute(Binary::Le, args),
            Gt => self.compute(Binary::Lt, &[args[1], args[0]]),
            Ge => self.compute(Binary::Le, &[args[1], args[0]]),
            ToInt => args[0],
            Div | Rem => {
                self.require(args[1], "division by zero");
                self.compute(if op == Div { Op::QUOTIENT } else { Op::REMAINDER }, args)
            }
            ToFloat => self.float(self::Float::FromInt, args),
            FromBits => self.float(self::Float::FromBits, args),
            ToString => return self.spell(Routine::AppendInt, args),
            FromByte => return self.spell(Routine::AppendByte, args),
            Print => return self.routine(Routine::PrintInt, args),
            PrintByte => return self.routine(Routine::PrintByte, args),
            _ => unreachable!("core has an operation that lowering does not know: {op:?}"),
        })
    }

    fn on_floats(&mut self, op: core::Op, args: &[Value]) -> Values {
        use core::Op as Core;
        let float = match op {
            Core::Add => Float::Add,
            Core::Sub => Float::Sub,
            Core::Mul => Float::Mul,
            Core::Div => Float::Div,
            Core::Neg => Float::Neg,
            Core::Eq => Float::Eq,
            Core::Ne => Float::Ne,
            Core::Lt => Float::Lt,
            Core::Le => Float::Le,
            Core::Gt => return one(self.float(Float::Lt, &[args[1], args[0]])),
            Core::Ge => return one(self.float(Float::Le, &[args[1], args[0]])),
            Core::ToInt => Float::ToInt,
            Core::ToBits => Float::ToBits,
            Core::Sqrt => Float::Sqrt,
            Core::Abs => Float::Abs,
            Core::Floor => Float::Floor,
            Core::Ceil => Float::Ceil,
            Core::Sin => return self.routine(Routine::Sin, args),
            Core::Cos => return self.routine(Routine::Cos, args),
            Core::Atan => return self.routine(Routine::Atan, args),
            Core::Exp => return self.routine(Routine::Exp, args),
            Core::Log => return self.routine(Routine::Log, args),
            Core::Print => return self.routine(Routine::PrintFloat, args),
            Core::ToString => return self.spell(Routine::AppendFloat, args),
            Core::ToFixed => {
                let most = self.at.constant(Routine::MOST_DIGITS);
                self.require_at_most(args[1], most, "digits out of range");
                return self.spell(Routine::AppendFixed, args);
            }
            _ => unreachable!("core has an operation on floats that lowering does not know: {op:?}"),
        };
        one(self.float(float, args))
    }

    fn on_strings(&mut self, op: core::Op, args: &[Value]) -> Values {
        use core::Op::*;
        match op {
            Eq => self.routine(Routine::Equal, args),
            Ne => {
                let equal = self.routine(Routine::Equal, args);
                self.on_words(Not, &equal)
            }
            Lt | Le | Gt | Ge => {
                let operands = [self.compute(Routine::Compare, args), self.at.constant(0)];
                self.on_words(op, &operands)
            }
            Substring => {
                let length = self.compute(Routine::Length, &args[..1]);
                self.require_at_most(args[2], length, OUT_OF_BOUNDS);
                self.require_at_most(args[1], args[2], OUT_OF_BOUNDS);
                self.routine(Routine::Substring, args)
            }
            Concat => self.routine(Routine::Append, args),
            ParseInt => self.routine(Routine::ParseInt, args),
            ParseFloat => self.routine(Routine::ParseFloat, args),
            Print => self.routine(Routine::PrintString, args),
            _ => unreachable!("core has an operation on strings that lowering does not know: {op:?}"),
        }
    }

    /// `get` or `set`. `types` are those of the sequence and of the value to store.
    fn access(&mut self, op: core::Op, types: [core::Type; 2], args: &[Value]) -> Values {
        let length = self.compute(Routine::Length, &args[..1]);
        let is_inside = self.compute(Binary::Below, &[args[1], length]);
        self.require(is_inside, OUT_OF_BOUNDS);
        match (self.unit.program.types.form(types[0]), op == core::Op::Get) {
            (Form::String, _) => self.routine(Routine::GetByte, args),
            (Form::Bytes, true) => self.routine(Routine::GetMutableByte, args),
            (Form::Bytes, false) => self.routine(Routine::SetByte, args),
            (_, true) => self.get_item(types[0], args[0], args[1]),
            (_, false) => {
                self.set_item(types, args[0], args[1], &args[2..]);
                Values::new()
            }
        }
    }

    fn float(&mut self, float: Float, args: &[Value]) -> Value {
        self.at.typed(float, args, float.result())
    }

    fn routine(&mut self, routine: Routine, args: &[Value]) -> Values {
        let kinds = Op::from(routine).row().results.kinds().into_iter().flatten();
        self.at.multiple(routine, args, &Vec::from_iter(kinds.filter_map(|kind| kind.ty())))
    }

    /// The string that a routine makes by appending to the empty one.
    fn spell(&mut self, routine: Routine, args: &[Value]) -> Values {
        let empty = self.at.function.zero(Type::Object);
        self.routine(routine, &[&[empty], args].concat())
    }

    /// Both are read as unsigned, so this refuses a negative value too.
    fn require_at_most(&mut self, value: Value, bound: Value, message: &'static str) {
        let holds = self.compute(Binary::BelowEq, &[value, bound]);
        self.require(holds, message);
    }

    /// A check that a literal passes, as in `x / 2`, is left out.
    fn require(&mut self, test: Value, message: &'static str) {
        if self.at.function.as_const(test).is_none_or(|known| known == 0) {
            let message = self.unit.string(self.module, message.as_bytes());
            self.at.op(High::Require(message), &[test]);
        }
    }
}

fn one(word: Value) -> Values {
    Values::from_slice(&[word])
}
