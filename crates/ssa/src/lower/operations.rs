//! Lowers core's built-in operations, with the checks that they need.

use quintet_core::{self as core, ExprId};
use quintet_source::{List, Span};

use super::body::Body;
use crate::ir::{Binary, High, Op, Routine, StringId, Type, Value, Values};

impl Body<'_, '_> {
    pub fn operation(&mut self, op: core::Op, operands: List<ExprId>, span: Span) -> Option<Values> {
        use core::Op::*;
        let program = self.unit.program;
        let args = self.exprs(operands)?;
        let on_string =
            program.lists[operands].first().is_some_and(|&first| program.exprs[first].ty == core::Type::STRING);
        if matches!(op, Div | Rem | NewArray | Get | Set | ReadInt) {
            self.blame(span);
        }
        let zero = self.at.constant(0);
        let word = match op {
            Add => self.compute(Binary::Add, &args),
            Sub => self.compute(Binary::Sub, &args),
            Mul => self.compute(Binary::Mul, &args),
            And => self.compute(Binary::And, &args),
            Or => self.compute(Binary::Or, &args),
            Xor => self.compute(Binary::Xor, &args),
            Shl => self.compute(Binary::Shl, &args),
            Shr => self.compute(Binary::Shr, &args),
            ShrUnsigned => self.compute(Binary::ShrUnsigned, &args),
            Below => self.compute(Binary::Below, &args),
            Neg => self.compute(Binary::Sub, &[zero, args[0]]),
            Not => self.compute(Binary::Eq, &[args[0], zero]),
            ToInt => args[0],
            Div | Rem => {
                self.require(args[1], "division by zero");
                self.compute(if op == Div { Op::QUOTIENT } else { Op::REMAINDER }, &args)
            }
            Eq | Ne if on_string => {
                let equal = self.compute(Routine::Equal, &args);
                if op == Eq { equal } else { self.compute(Binary::Eq, &[equal, zero]) }
            }
            Eq => self.compute(Binary::Eq, &args),
            Ne => self.compute(Binary::Ne, &args),
            Lt | Le | Gt | Ge => {
                let (left, right) =
                    if on_string { (self.compute(Routine::Compare, &args), zero) } else { (args[0], args[1]) };
                let binary = if matches!(op, Lt | Gt) { Binary::Lt } else { Binary::Le };
                if matches!(op, Lt | Le) {
                    self.compute(binary, &[left, right])
                } else {
                    self.compute(binary, &[right, left])
                }
            }
            ToString => {
                let empty = self.at.unplaced(High::String(StringId::empty()));
                self.at.typed(Routine::AppendInt, &[empty, args[0]], Type::Object)
            }
            ParseInt => return Some(self.at.multiple(Routine::ParseInt, &args, &[Type::Int; 2])),
            Concat => self.at.typed(Routine::Append, &args, Type::Object),
            Length => self.compute(Routine::Length, &args),
            NewArray => {
                let is_natural = self.compute(Binary::Le, &[zero, args[0]]);
                self.require(is_natural, "array length is negative");
                self.at.typed(Routine::NewBytes, &args, Type::Object)
            }
            Get | Set => {
                let length = self.compute(Routine::Length, &args[..1]);
                let is_inside = self.compute(Binary::Below, &[args[1], length]);
                self.require(is_inside, "index out of bounds");
                let get = if on_string { Routine::GetByte } else { Routine::GetMutableByte };
                self.compute(if op == Get { get } else { Routine::SetByte }, &args)
            }
            Print => self.compute(if on_string { Routine::PrintString } else { Routine::PrintInt }, &args),
            PrintByte => self.compute(Routine::PrintByte, &args),
            ReadLine => self.at.typed(Routine::ReadLine, &[], Type::Object),
            ReadInt => self.compute(Routine::ReadInt, &[]),
            ReadByte => self.compute(Routine::ReadByte, &[]),
            _ => unreachable!("core has an operation that lowering does not know: {op:?}"),
        };
        Some(if matches!(op, Set | Print | PrintByte) { Values::new() } else { Values::from_slice(&[word]) })
    }

    /// A check that a literal passes, as in `x / 2`, is left out.
    fn require(&mut self, test: Value, message: &'static str) {
        if self.at.function.as_const(test).is_none_or(|known| known == 0) {
            let message = self.unit.string(self.module, message.as_bytes());
            self.at.op(High::Require(message), &[test]);
        }
    }
}
