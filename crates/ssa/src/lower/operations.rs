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
        let at = self.at(span);
        let word = match op {
            Add => at.op(Binary::Add, &args),
            Sub => at.op(Binary::Sub, &args),
            Mul => at.op(Binary::Mul, &args),
            And => at.op(Binary::And, &args),
            Or => at.op(Binary::Or, &args),
            Xor => at.op(Binary::Xor, &args),
            Shl => at.op(Binary::Shl, &args),
            Shr => at.op(Binary::Shr, &args),
            ShrUnsigned => at.op(Binary::ShrUnsigned, &args),
            Below => at.op(Binary::Below, &args),
            Neg => at.binary(Binary::Sub, 0, args[0]),
            Not => at.binary(Binary::Eq, args[0], 0),
            ToInt => args[0],
            Div | Rem => {
                self.require(args[1], "division by zero")?;
                self.at.op(if op == Div { Op::QUOTIENT } else { Op::REMAINDER }, &args)
            }
            Eq | Ne if on_string => {
                let equal = at.op(Routine::Equal, &args);
                if op == Eq { equal } else { at.binary(Binary::Eq, equal, 0) }
            }
            Eq => at.op(Binary::Eq, &args),
            Ne => at.op(Binary::Ne, &args),
            Lt | Le | Gt | Ge => {
                let (left, right) =
                    if on_string { (at.op(Routine::Compare, &args), at.constant(0)) } else { (args[0], args[1]) };
                let binary = if matches!(op, Lt | Gt) { Binary::Lt } else { Binary::Le };
                if matches!(op, Lt | Le) { at.binary(binary, left, right) } else { at.binary(binary, right, left) }
            }
            ToString => {
                let empty = at.float(High::String(StringId::empty()));
                at.typed(Routine::AppendInt, &[empty, args[0]], Type::Object)
            }
            ParseInt => return Some(at.multiple(Routine::ParseInt, &args, &[Type::Int; 2])),
            Concat => at.typed(Routine::Append, &args, Type::Object),
            Length => at.op(Routine::Length, &args),
            NewArray => {
                let is_natural = at.binary(Binary::Le, 0, args[0]);
                self.require(is_natural, "array length is negative")?;
                self.at.typed(Routine::NewArray, &args, Type::Object)
            }
            Get | Set => {
                let length = at.op(Routine::Length, &args[..1]);
                let is_inside = at.binary(Binary::Below, args[1], length);
                self.require(is_inside, "index out of bounds")?;
                let get = if on_string { Routine::GetByte } else { Routine::GetElement };
                self.at.op(if op == Get { get } else { Routine::SetElement }, &args)
            }
            Print => at.op(if on_string { Routine::PrintString } else { Routine::PrintInt }, &args),
            PrintByte => at.op(Routine::PrintByte, &args),
            ReadLine => at.typed(Routine::ReadLine, &[], Type::Object),
            ReadInt => at.op(Routine::ReadInt, &[]),
            ReadByte => at.op(Routine::ReadByte, &[]),
            _ => unreachable!("core has an operation that lowering does not know: {op:?}"),
        };
        Some(if matches!(op, Set | Print | PrintByte) { Values::new() } else { Values::from_slice(&[word]) })
    }

    fn require(&mut self, test: Value, message: &'static str) -> Option<()> {
        let known = self.at.function.as_const(test);
        if known.is_none_or(|known| known == 0) {
            let message = self.unit.string(self.module, message.as_bytes());
            self.at.op(High::Require(message), &[test]);
        }
        (known != Some(0)).then_some(())
    }
}
