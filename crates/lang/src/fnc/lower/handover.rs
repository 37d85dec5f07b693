//! The code by which a value leaves an entry at a [prompt](crate::prompt::Handover).

use quintet_core::{self as core, Arm};
use quintet_source::Span;

use super::Lowering;
use crate::fnc::ast::{ExprId, ExprKind, StringId};
use crate::fnc::infer::Types;
use crate::prompt::Handover;

impl Lowering<'_> {
    /// Keeps a value under a name, or shows it if the name is empty.
    pub fn hand_over(&mut self, name: StringId, value: ExprId) -> core::ExprId {
        let handover = Handover::of(&mut self.builder);
        let mut part = self.block(|lowering| lowering.as_its_own_type(handover, value));
        if let ExprKind::Variable(variable) = self.ast.exprs[value].kind {
            let has_value = self.has_value(variable, self.inference.node(value));
            part = self.builder.if_then(has_value, part, Span::NONE);
        }
        match self.ast.string(name) {
            [] => handover.show(&mut self.builder, part),
            name => handover.keep(&mut self.builder, &String::from_utf8_lossy(name), part),
        }
    }

    /// Hands over a value as the type that it has at run time.
    fn as_its_own_type(&mut self, handover: Handover, value: ExprId) -> core::ExprId {
        let value = self.expr(value);
        let (held, mut arms) = (self.hold(value), Vec::new());
        for types in [Types::INT, Types::BOOL, Types::STRING].into_iter().filter(|&types| held.types.meets(types)) {
            let (test, plain) = (self.is(held, types, Span::NONE), self.held_as(held, types));
            arms.push(Arm { test, body: handover.part(&mut self.builder, plain) });
        }
        let nothing = self.builder.unit();
        if arms.is_empty() { nothing } else { self.builder.if_chain(&arms, nothing, Span::NONE) }
    }
}
