//! Calls of the functions that a [host](crate::fnc::host) supplies.

use quintet_core::{self as core, Signature, Type, ValueType};
use quintet_source::Span;

use super::Lowering;
use super::value::{Held, Value};
use crate::fnc::ast::ExprId;
use crate::fnc::demand::Demand;
use crate::fnc::host::own_type;
use crate::fnc::infer::Types;

impl<'a> Lowering<'a> {
    pub fn call_supplied(&mut self, signature: &'a Signature, arguments: &[ExprId], span: Span) -> Value {
        let expr = self.block(|lowering| {
            let passed = match lowering.pass(signature, arguments) {
                Ok(passed) => passed,
                Err(never) => return never,
            };
            let Lowering { builder, imports, .. } = lowering;
            let import = *imports.entry(&signature.name).or_insert_with(|| builder.import_signature(signature, span));
            let call = builder.call(import, &passed, span);
            if signature.result != ValueType::Unit {
                return call;
            }
            lowering.emit(call);
            lowering.builder.int(0)
        });
        let types = if self.builder.type_of(expr) == Type::NEVER { Types::NONE } else { own_type(&signature.result) };
        Value { expr, types }
    }

    /// Emits the evaluation of all the arguments, and then their conversions, as for an operator. It stops at the first
    /// of those that never gives a value.
    fn pass(&mut self, signature: &Signature, arguments: &[ExprId]) -> Result<Vec<core::ExprId>, core::ExprId> {
        let mut evaluated = Vec::with_capacity(arguments.len());
        for &argument in arguments {
            let value = self.expr(argument);
            evaluated.push(self.hold_if_any(value)?);
        }
        let mut passed = Vec::with_capacity(arguments.len());
        for (index, held) in evaluated.into_iter().enumerate() {
            let (value, span) = (self.held(held), self.ast.exprs[arguments[index]].span);
            let wanted = own_type(&signature.params[index]);
            let demand = Demand::Argument { function: &signature.name, index, wanted };
            let converted = match wanted {
                Types::INT => self.integer(value, demand, span),
                Types::BOOL => self.boolean(value, demand, span),
                _ => Value { expr: self.text(value, span), types: Types::STRING },
            };
            let converted = self.hold_if_any(converted)?;
            passed.push(self.builder.get(converted.local));
        }
        Ok(passed)
    }

    fn hold_if_any(&mut self, value: Value) -> Result<Held, core::ExprId> {
        if value.types == Types::NONE { Err(value.expr) } else { Ok(self.hold(value)) }
    }
}
