//! Builds labels, places in other files, and imports.

use quintet_source::Span;

use super::Builder;
use crate::{ExprId, ExprKind, FunctionId, LocalId, Op, Place, Signature, Type, ValueType};

/// Labels, places and imports.
impl Builder {
    /// Gives a loop a label. Any other expression becomes a block that can be left early, and gives `()`.
    ///
    /// The innermost label of a name counts. A loop that [`break_to`](Self::break_to) leaves must not be
    /// [endless](Self::endless_loop).
    pub fn labelled(&mut self, label: &str, body: ExprId, span: Span) -> ExprId {
        let is_loop = matches!(self.program.exprs[body].kind, ExprKind::Loop(_));
        let ty = if is_loop { self.type_of(body) } else { Type::UNIT };
        let label = self.string(label);
        self.construct(Op::Label, &[label, body], ty, span)
    }

    /// Leaves the loop or the block of that label.
    pub fn break_to(&mut self, label: &str, span: Span) -> ExprId {
        let label = self.string(label);
        self.construct(Op::BreakTo, &[label], Type::NEVER, span)
    }

    /// Starts the next pass of the loop of that label.
    pub fn continue_to(&mut self, label: &str, span: Span) -> ExprId {
        let label = self.string(label);
        self.construct(Op::ContinueTo, &[label], Type::NEVER, span)
    }

    /// Gives the body's value. Run-time errors and remarks of the code written in it name `place`, not their spans.
    pub fn at(&mut self, place: &Place, body: ExprId, span: Span) -> ExprId {
        let operands = [self.string(&place.file), self.int(place.line.into()), self.int(place.column.into()), body];
        self.construct(Op::At, &operands, self.type_of(body), span)
    }

    /// A function that the host supplies under this name. It takes `int`s, `float`s, `bool`s and `string`s, and gives
    /// one of those or `()`.
    pub fn import(&mut self, name: &str, params: &[LocalId], result: Type, span: Span) -> FunctionId {
        self.supplied_by_host(name, params, result, false, span)
    }

    /// The same, for a function whose calls may be merged with equal ones, moved or dropped.
    pub fn import_pure(&mut self, name: &str, params: &[LocalId], result: Type, span: Span) -> FunctionId {
        self.supplied_by_host(name, params, result, true, span)
    }

    /// The import for one of the [host's functions](Signature), as a front end is told of them.
    pub fn import_signature(&mut self, signature: &Signature, span: Span) -> FunctionId {
        let core_type = |ty: &ValueType| ty.as_simple().unwrap_or(Type::NEVER);
        let params: Vec<LocalId> = signature.params.iter().map(|param| self.local("", core_type(param))).collect();
        self.import(&signature.name, &params, core_type(&signature.result), span)
    }

    fn supplied_by_host(&mut self, name: &str, params: &[LocalId], ty: Type, is_pure: bool, span: Span) -> FunctionId {
        let (function, purity) = (self.function(name, params, ty, span), self.bool(is_pure));
        let body = self.construct(Op::Import, &[purity], ty, span);
        self.define(function, body);
        function
    }
}
