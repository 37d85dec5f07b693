//! Writes the records in which a value leaves an entry at a [prompt](crate::prompt::Handover).

use quintet_core::{self as core, Op};
use quintet_source::Span;

use super::Lowering;
use crate::fnc::ast::{ExprId, ExprKind, StringId};
use crate::fnc::infer::Types;
use crate::prompt::Handover;

impl Lowering<'_> {
    /// The record of a variable that has no value is its heading alone.
    pub fn hand_over(&mut self, heading: StringId, value: ExprId) -> core::ExprId {
        let heading = self.ast.string(heading);
        let record = self.block(|lowering| lowering.record(heading, value));
        let ExprKind::Variable(name) = self.ast.exprs[value].kind else { return record };
        let (has_value, empty) = (self.has_value(name, self.inference.node(value)), self.write(heading));
        self.builder.if_else(has_value, record, empty, Span::NONE)
    }

    fn record(&mut self, heading: &[u8], value: ExprId) -> core::ExprId {
        let value = self.expr(value);
        let held = self.hold(value);
        let (is_string, quote) = (self.is(held, Types::STRING, Span::NONE), self.write(Handover::STRING.as_bytes()));
        let start = [self.write(heading), self.builder.if_then(is_string, quote, Span::NONE)];
        self.pending.extend(start);
        let value = self.held(held);
        let text = self.text(value, Span::NONE);
        self.builder.op(Op::Print, &[text], Span::NONE)
    }

    fn write(&mut self, bytes: &[u8]) -> core::ExprId {
        let text = self.builder.string(bytes);
        self.builder.op(Op::Print, &[text], Span::NONE)
    }
}
