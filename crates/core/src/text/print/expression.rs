//! Prints expressions, with the parentheses that they need.

use std::fmt::Write;

use quintet_source::{List, stack};

use super::Printer;
use super::names::quote;
use crate::text::Precedence;
use crate::{Arm, Callee, Construct, ExprId, ExprKind, Op, Type, Version};

impl Printer<'_> {
    pub fn expression(&mut self, expr: ExprId) {
        if !matches!(self.kind(expr), ExprKind::Block(_)) {
            (self.place)(self.text.len(), self.program.exprs[expr].span);
        }
        stack::grow(|| match self.kind(expr) {
            ExprKind::Int(value) => _ = write!(self.text, "{value}"),
            ExprKind::Bool(value) => _ = write!(self.text, "{value}"),
            ExprKind::String(string) => self.text.push_str(&quote(&self.program.strings[string], '"')),
            ExprKind::Local(local) => self.text.push_str(self.names.local(local)),
            ExprKind::Global(global) => self.text.push_str(&self.names.globals[global]),
            ExprKind::SetLocal(local, value) => {
                self.text.push_str(self.names.local(local));
                self.after(" = ", value);
            }
            ExprKind::SetGlobal(global, value) => {
                self.text.push_str(&self.names.globals[global]);
                self.after(" = ", value);
            }
            ExprKind::Op(op, operands) => match self.program.construct(expr) {
                Some(construct) => self.construct(construct, self.program.exprs[expr].ty),
                None => self.op(op, &self.program.lists[operands]),
            },
            ExprKind::Tuple(fields) if fields.len() == 1 => {
                self.text.push('(');
                self.component(self.program.lists[fields][0]);
                self.text.push_str(",)");
            }
            ExprKind::Tuple(fields) => self.list(&self.program.lists[fields], Self::component),
            ExprKind::Field(tuple, index) => {
                self.before_link(tuple);
                _ = write!(self.text, ".{index}");
            }
            ExprKind::Block(_) | ExprKind::Let(..) => self.block(expr),
            ExprKind::If(arms, otherwise) => self.if_(&self.program.arms[arms], otherwise),
            ExprKind::Loop(body) => self.loop_(body),
            ExprKind::Break => self.text.push_str("break"),
            ExprKind::Continue => self.text.push_str("continue"),
            ExprKind::Return(value) => self.after("return ", value),
            ExprKind::Fail(message) => self.after("fail ", message),
            ExprKind::Call(callee, args) => self.call(callee, args),
            ExprKind::TailCall(callee, args) => {
                self.text.push_str("become ");
                self.call(callee, args);
            }
            ExprKind::Closure(function, captures) => {
                self.text.push_str("closure ");
                self.call(function.into(), captures);
            }
        });
    }

    pub fn after(&mut self, text: &str, expr: ExprId) {
        self.text.push_str(text);
        self.expression(expr);
    }

    fn op(&mut self, op: Op, operands: &[ExprId]) {
        match (Precedence::of(op), operands) {
            (Precedence::Prefix, &[operand]) => {
                self.text.push_str(op.spelling());
                self.operand(operand, self.precedence(operand) < Precedence::Prefix);
            }
            (level, &[left, right]) if level < Precedence::Prefix => {
                let is_comparison = level == Precedence::Comparison;
                self.operand(left, self.precedence(left) < level || (is_comparison && self.precedence(left) == level));
                _ = write!(self.text, " {} ", op.spelling());
                self.operand(right, self.precedence(right) <= level);
            }
            _ => {
                self.text.push_str(op.spelling());
                self.list(operands, if op == Op::NewArray { Self::component } else { Self::expression });
            }
        }
    }

    fn operand(&mut self, expr: ExprId, needs_parentheses: bool) {
        let (open, close) = if needs_parentheses { ("(", ")") } else { ("", "") };
        self.after(open, expr);
        self.text.push_str(close);
    }

    fn call(&mut self, callee: Callee, args: List<ExprId>) {
        match callee {
            Callee::Function(function) => self.text.push_str(&self.names.functions[function]),
            // Only a name goes bare, so that `become` sees one call, however long the chain before it.
            Callee::Value(value) => self.operand(value, !matches!(self.kind(value), ExprKind::Local(_))),
        }
        self.list(&self.program.lists[args], Self::expression);
    }

    pub fn list(&mut self, exprs: &[ExprId], print: fn(&mut Self, ExprId)) {
        self.text.push('(');
        for (index, &expr) in exprs.iter().enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            print(self, expr);
        }
        self.text.push(')');
    }

    /// An expression whose type is a part of a tuple's or an array's.
    ///
    /// A block or a loop that gives `()` may read back as giving `never`, and then so would the whole. That is harmless
    /// in version 1, where arithmetic and `get` give an `int` either way.
    fn component(&mut self, expr: ExprId) {
        let ends_in_local = matches!(self.kind(expr), ExprKind::Block(exprs)
            if self.program.lists[exprs].last().is_some_and(|&last| matches!(self.kind(last), ExprKind::Local(_))));
        let may_change = self.program.exprs[expr].ty == Type::UNIT && self.ends_in_block(expr) && !ends_in_local;
        if may_change && self.names.version > Version::One {
            self.with_type(expr, Type::UNIT)
        } else {
            self.expression(expr)
        }
    }

    /// An expression that is to read back with just this type.
    pub fn with_type(&mut self, expr: ExprId, ty: Type) {
        _ = write!(self.text, "{{ let value: {} = ", self.names.types[ty]);
        self.expression(expr);
        self.text.push_str("; value }");
    }

    /// What stands before a `.`.
    pub fn before_link(&mut self, expr: ExprId) {
        self.operand(expr, self.precedence(expr) < Precedence::Postfix);
    }

    fn if_(&mut self, arms: &[Arm], otherwise: ExprId) {
        for (index, arm) in arms.iter().enumerate() {
            self.after(if index > 0 { " else if " } else { "if " }, arm.test);
            self.text.push(' ');
            self.block(arm.body);
        }
        if arms.is_empty() || !self.is_unit(otherwise) {
            self.text.push_str(if arms.is_empty() { "" } else { " else " });
            self.block(otherwise);
        }
    }

    pub fn loop_(&mut self, body: ExprId) {
        let (test, body) = self.as_while(body).map_or((None, body), |(test, body)| (Some(test), body));
        match test {
            Some(test) => self.after("while ", test),
            None => self.text.push_str("loop"),
        }
        self.text.push(' ');
        self.block(body);
    }

    /// The test and the body of a loop that [`Builder::while_`](crate::Builder::while_) made.
    fn as_while(&self, pass: ExprId) -> Option<(ExprId, ExprId)> {
        if let ExprKind::Block(exprs) = self.kind(pass)
            && let [exit, body] = self.program.lists[exprs]
            && let ExprKind::If(arms, otherwise) = self.kind(exit)
            && let [arm] = self.program.arms[arms]
            && let (ExprKind::Op(Op::Not, test), ExprKind::Break) = (self.kind(arm.test), self.kind(arm.body))
            && self.is_unit(otherwise)
        {
            return Some((self.program.lists[test][0], body));
        }
        None
    }

    fn precedence(&self, expr: ExprId) -> Precedence {
        use crate::Op::{At, BreakTo, ContinueTo, Label, Match, SetField};
        use ExprKind::*;
        match self.kind(expr) {
            Op(SetField | Match | Label | BreakTo | ContinueTo | At, _) => Precedence::Statement,
            Op(op, _) => match self.program.construct(expr) {
                Some(Construct::Float(value)) if value.is_sign_negative() => Precedence::Prefix,
                _ => Precedence::of(op),
            },
            Int(..0) => Precedence::Prefix,
            Int(_) | Bool(_) | String(_) | Local(_) | Global(_) | Tuple(_) | Field(..) | Call(..) => {
                Precedence::Postfix
            }
            _ => Precedence::Statement,
        }
    }
}
