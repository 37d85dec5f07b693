//! Lowers scopes and statements.

use quintet_core::{self as core, Op, Type};
use quintet_source::{List, Span, stack};

use super::Lowering;
use super::value::Value;
use crate::fnc::ast::{Arm, Bound, ExprId, Range, ScopeId, Statement, StatementKind};
use crate::fnc::demand::Demand;
use crate::fnc::infer::Types;

impl Lowering<'_> {
    /// A scope as a block that gives nothing. See [`statements`](Self::statements).
    pub fn scope(&mut self, scope: ScopeId, declare: impl FnOnce(&mut Self)) -> core::ExprId {
        let first = self.pending.len();
        self.statements(scope, declare);
        if self.pending.len() > first && !matches!(self.last_type(), Some(Type::UNIT | Type::NEVER)) {
            let unit = self.builder.unit();
            self.emit(unit);
        }
        self.close_block(first)
    }

    /// Emits a scope, in which `declare` first gives the parameters or the `for` variable their values.
    pub fn statements(&mut self, scope: ScopeId, declare: impl FnOnce(&mut Self)) {
        let ast = self.ast;
        self.enter(scope);
        declare(self);
        stack::grow(|| {
            for &statement in ast.statements_of(scope) {
                let first = self.pending.len();
                self.statement(statement);
                self.pending[first..].iter().for_each(|&step| _ = self.builder.attribute(step, statement.span));
            }
        });
    }

    fn statement(&mut self, Statement { kind, span }: Statement) {
        let lowered = match kind {
            StatementKind::Function(_) | StatementKind::Error => return,
            StatementKind::Var(name, None) => return self.assign(name, None, span),
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => {
                let value = self.expr(value);
                return self.assign(name, Some(value), span);
            }
            StatementKind::Input(name) => {
                let line = Value { expr: self.builder.op(Op::ReadLine, &[], span), types: Types::STRING };
                return self.assign(name, Some(line), span);
            }
            StatementKind::Block(scope) => self.scope(scope, |_| {}),
            StatementKind::If(arms, otherwise) => self.branches(arms, otherwise, span),
            StatementKind::While(condition, body) => self.while_loop(condition, body, span),
            StatementKind::For(range, body) => {
                self.block(|lowering| lowering.for_loop(lowering.ast.ranges[range], body))
            }
            StatementKind::Call(call) => self.expr(call).expr,
            StatementKind::HandOver(heading, value) => self.hand_over(heading, value),
            StatementKind::Echo(value) => {
                let value = self.expr(value);
                let printable = if value.types == Types::INT { value.expr } else { self.text(value, span) };
                self.builder.op(Op::Print, &[printable], span)
            }
            StatementKind::Return(value) => {
                let value = match value {
                    Some(value) => self.expr(value),
                    None => self.integer_value(0),
                };
                let result = self.convert(value, self.result);
                if value.types == Types::NONE { result } else { self.builder.return_(result, span) }
            }
        };
        self.emit(lowered);
    }

    fn branches(&mut self, arms: List<Arm>, otherwise: Option<ScopeId>, span: Span) -> core::ExprId {
        let ast = self.ast;
        let lower =
            |arm: &Arm| core::Arm { test: self.condition("if", arm.condition), body: self.scope(arm.body, |_| {}) };
        let arms: Vec<core::Arm> = ast.arms[arms].iter().map(lower).collect();
        let otherwise = match otherwise {
            Some(body) => self.scope(body, |_| {}),
            None => self.builder.unit(),
        };
        self.builder.if_chain(&arms, otherwise, span)
    }

    fn condition(&mut self, keyword: &'static str, condition: ExprId) -> core::ExprId {
        let value = self.expr(condition);
        let span = self.ast.exprs[condition].span;
        let test = self.boolean(value, Demand::Condition(keyword), span).expr;
        self.builder.attribute(test, span)
    }

    fn while_loop(&mut self, condition: ExprId, body: ScopeId, span: Span) -> core::ExprId {
        let test = (!self.ast.is_true(condition)).then(|| self.condition("while", condition));
        let body = self.scope(body, |_| {});
        match test {
            Some(test) => self.builder.while_(test, body, span),
            None => self.builder.loop_(body, span),
        }
    }
}

/// `for` loops. The test for another pass comes before the step, so that the counter never wraps.
impl Lowering<'_> {
    fn for_loop(&mut self, range: Range, body: ScopeId) -> core::ExprId {
        let span = range.first.span;
        let counter = self.bound(self.ast.text(range.variable), range.first);
        let last = self.bound("", range.last);
        let (enters, done, advance) = match range.step.map(|step| (step, self.ast.constant(step.value))) {
            None | Some((_, Some(1))) => self.unit_steps(counter, last, (Op::Le, Op::Ge, Op::Add), span),
            Some((_, Some(-1))) => self.unit_steps(counter, last, (Op::Ge, Op::Le, Op::Sub), span),
            Some((step, _)) => self.any_steps(counter, last, step),
        };
        let pass = self.block(|lowering| {
            lowering.statements(body, |lowering| {
                if lowering.resolution.variables[lowering.variable(range.variable)].reassigned {
                    let value = Value { expr: lowering.builder.get(counter), types: Types::INT };
                    lowering.assign(range.variable, Some(value), span);
                } else {
                    lowering.adopt(range.variable, counter, Types::INT);
                }
            });
            let leave = lowering.builder.break_();
            let exit = lowering.builder.if_then(done, leave, span);
            lowering.emit(exit);
            advance
        });
        let passes = self.builder.loop_(pass, span);
        self.builder.if_then(enters, passes, span)
    }

    /// A new local that holds a part of the head, as an integer.
    fn bound(&mut self, name: &str, bound: Bound) -> core::LocalId {
        let value = self.expr(bound.value);
        let value = self.integer(value, Demand::Bound(bound.keyword), bound.span);
        self.bind(name, Types::INT, value.expr)
    }

    /// Whether there is a first pass, whether this one is the last, and the step, for a step of 1 or -1.
    fn unit_steps(
        &mut self,
        counter: core::LocalId,
        last: core::LocalId,
        (enters, done, step): (Op, Op, Op),
        span: Span,
    ) -> (core::ExprId, core::ExprId, core::ExprId) {
        let operands = [self.builder.get(counter), self.builder.int(1)];
        let next = self.builder.op(step, &operands, span);
        let advance = self.builder.set(counter, next);
        (self.apply(enters, [counter, last], span), self.apply(done, [counter, last], span), advance)
    }

    /// The same for any step: the distance left and the stride are unsigned, so both always fit.
    fn any_steps(
        &mut self,
        counter: core::LocalId,
        last: core::LocalId,
        bound: Bound,
    ) -> (core::ExprId, core::ExprId, core::ExprId) {
        let (step, span) = (self.bound("step", bound), bound.span);
        let zero = self.builder.int(0);
        let zero = self.bind("", Types::INT, zero);
        let (stuck, error) = (self.apply(Op::Eq, [step, zero], span), self.fail("step is zero", span));
        let check = self.builder.if_then(stuck, error.expr, span);
        self.emit(check);

        let by_direction = |lowering: &mut Self, op, up: [core::LocalId; 2]| {
            let rises = lowering.apply(Op::Gt, [step, zero], span);
            let (up, down) = (lowering.apply(op, up, span), lowering.apply(op, [up[1], up[0]], span));
            lowering.builder.if_else(rises, up, down, span)
        };
        let stride = by_direction(self, Op::Sub, [step, zero]);
        let stride = self.bind("stride", Types::INT, stride);
        let distance = by_direction(self, Op::Sub, [last, counter]);
        let distance = self.bind("distance", Types::INT, distance);
        let enters = by_direction(self, Op::Le, [counter, last]);

        let (next, left) = (self.apply(Op::Add, [counter, step], span), self.apply(Op::Sub, [distance, stride], span));
        let advance = [self.builder.set(counter, next), self.builder.set(distance, left)];
        (enters, self.apply(Op::Below, [distance, stride], span), self.builder.block(&advance))
    }

    fn apply(&mut self, op: Op, operands: [core::LocalId; 2], span: Span) -> core::ExprId {
        let operands = operands.map(|local| self.builder.get(local));
        self.builder.op(op, &operands, span)
    }
}
