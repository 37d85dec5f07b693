//! Lowers expressions. An operator checks only what inference has left open, and fails at its own place.

use quintet_core::{self as core, Chain, Op};
use quintet_source::{List, Span, stack};

use super::Lowering;
use super::helper::Helper;
use super::value::{Held, Value};
use crate::fnc::ast::{BinaryOp, CallId, ExprId, ExprKind, Link, UnaryOp};
use crate::fnc::demand::Demand;
use crate::fnc::infer::Types;

impl Lowering<'_> {
    /// An expression's value, whose types are among those that inference found.
    pub fn expr(&mut self, expr: ExprId) -> Value {
        let (ast, span) = (self.ast, self.ast.exprs[expr].span);
        match ast.exprs[expr].kind {
            ExprKind::Error => self.unreachable(),
            ExprKind::Integer(value) => self.integer_value(value),
            ExprKind::Boolean(value) => Value { expr: self.builder.bool(value), types: Types::BOOL },
            ExprKind::String(text) => Value { expr: self.builder.string(ast.string(text)), types: Types::STRING },
            ExprKind::Variable(name) => self.read(name, self.inference.node(expr)),
            ExprKind::Group(inner) => stack::grow(|| self.expr(inner)),
            ExprKind::Unary(op, operand) => {
                let operand = stack::grow(|| self.expr(operand));
                self.unary(op, operand, op.span_in(span))
            }
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Call(call) => stack::grow(|| self.call(call, span)),
        }
    }

    fn call(&mut self, call: CallId, span: Span) -> Value {
        let (ast, inference) = (self.ast, self.inference);
        let arguments = &ast.arguments[ast.calls[call].arguments];
        if let Some(signature) = self.resolution.supplied_callee(ast, call) {
            return self.call_supplied(signature, arguments, span);
        }
        let function = self.resolution.callees[call].expect("a program without errors has no unknown function");
        let types: Vec<Types> =
            arguments.iter().map(|&argument| self.types(inference.node(argument)).assigned()).collect();
        let callee = inference.instance_for(function, &types);
        let mut lowered = Vec::with_capacity(arguments.len());
        for (index, &argument) in arguments.iter().enumerate() {
            let value = self.expr(argument);
            if value.types == Types::NONE {
                lowered.push(value.expr);
                return Value { expr: self.builder.block(&lowered), types: Types::NONE };
            }
            let parameter = callee.map(|callee| inference.types_in(callee, inference.parameter(function, index)));
            lowered.push(self.convert(value, parameter.unwrap_or(value.types)));
        }
        let callee = callee.expect("inference has followed each call whose arguments give values");
        let target = self.function(callee, function);
        Value {
            expr: self.builder.call(target, &lowered, span),
            types: inference.types_in(callee, inference.result(function)),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: Value, span: Span) -> Value {
        let demand = Demand::Unary(op);
        let (operand, op) = match op {
            UnaryOp::Not => (self.boolean(operand, demand, span), Op::Not),
            UnaryOp::Minus => (self.integer(operand, demand, span), Op::Neg),
            UnaryOp::Plus => return self.integer(operand, demand, span),
        };
        if operand.types == Types::NONE {
            return operand;
        }
        Value { expr: self.builder.op(op, &[operand.expr], span), ..operand }
    }

    fn chain(&mut self, first: ExprId, links: List<Link>) -> Value {
        let ast = self.ast;
        let Value { expr, mut types } = self.expr(first);
        let mut chain = Chain::new(expr);
        for link in &ast.links[links] {
            if types == Types::NONE {
                break;
            }
            let (left, right) = (Value { expr: chain.value(), types }, self.expr(link.operand));
            let value = self.binary(link.op, left, right, link.span);
            chain.push(&mut self.builder, value.expr);
            types = value.types;
        }
        Value { expr: chain.finish(&mut self.builder), types }
    }

    fn binary(&mut self, op: BinaryOp, left: Value, right: Value, span: Span) -> Value {
        let primitive = match op {
            BinaryOp::And | BinaryOp::Or => return self.logical(op, left, right, span),
            BinaryOp::Add => Op::Add,
            BinaryOp::Subtract => Op::Sub,
            BinaryOp::Multiply => Op::Mul,
            BinaryOp::Divide => Op::Div,
            BinaryOp::Equal => Op::Eq,
            BinaryOp::NotEqual => Op::Ne,
            BinaryOp::Less => Op::Lt,
            BinaryOp::LessOrEqual => Op::Le,
            BinaryOp::Greater => Op::Gt,
            BinaryOp::GreaterOrEqual => Op::Ge,
        };
        let types = Types::binary(op, left.types, right.types);
        let alike = left.types == right.types && !left.types.is_mixed();
        let expr = match op {
            _ if right.types == Types::NONE => self.builder.block(&[left.expr, right.expr]),
            BinaryOp::Add if left.types == Types::STRING || right.types == Types::STRING => {
                self.join([left, right], span)
            }
            _ if alike && (left.types == Types::INT || types == Types::BOOL) => {
                self.builder.op(primitive, &[left.expr, right.expr], span)
            }
            BinaryOp::Add if !(left.types | right.types).meets(Types::BOOL) => {
                self.call_helper(Helper::Add, [left, right], span)
            }
            BinaryOp::Equal => self.call_helper(Helper::Equal, [left, right], span),
            BinaryOp::NotEqual => {
                let equal = self.call_helper(Helper::Equal, [left, right], span);
                self.builder.op(Op::Not, &[equal], span)
            }
            _ => self.block(|lowering| {
                let operands = [lowering.hold(left), lowering.hold(right)];
                match op {
                    _ if types == Types::NONE => lowering.type_error(&operands, Demand::Binary(op), span),
                    BinaryOp::Add => lowering.checked_add(operands, types, span),
                    _ => lowering.numeric(op, primitive, operands, span),
                }
            }),
        };
        Value { expr, types }
    }

    fn logical(&mut self, op: BinaryOp, left: Value, right: Value, span: Span) -> Value {
        let left = self.boolean(left, Demand::Binary(op), span);
        let right = self.boolean(right, Demand::Binary(op), span).expr;
        let decided = self.builder.bool(op == BinaryOp::Or);
        let (if_true, if_false) = if op == BinaryOp::Or { (decided, right) } else { (right, decided) };
        match left.types {
            Types::NONE => left,
            types => Value { expr: self.builder.if_else(left.expr, if_true, if_false, span), types },
        }
    }

    /// `+`, where the tags decide which of `types` it gives, or whether it fails.
    fn checked_add(&mut self, operands: [Held; 2], types: Types, span: Span) -> core::ExprId {
        let cases = [self.are(operands, Op::And, Types::INT, span), self.are(operands, Op::Or, Types::STRING, span)];
        let (valid, values) = (self.builder.op(Op::Or, &cases, span), operands.map(|operand| self.held(operand)));
        let sum = Value { expr: self.call_helper(Helper::Add, values, span), types: Types::NUMERIC };
        let (sum, error) = (self.convert(sum, types), self.type_error(&operands, Demand::Binary(BinaryOp::Add), span));
        self.builder.if_else(valid, sum, error, span)
    }

    /// Arithmetic or an ordering, on operands that may be strings or booleans.
    fn numeric(&mut self, op: BinaryOp, primitive: Op, operands: [Held; 2], span: Span) -> core::ExprId {
        let by_number = self.block(|lowering| {
            let numbers = lowering.integers(operands, Demand::Binary(op), span);
            lowering.builder.op(primitive, &numbers, span)
        });
        if !op.is_ordering() || !operands.iter().all(|operand| operand.types.meets(Types::STRING)) {
            return by_number;
        }
        let texts = operands.map(|operand| self.held_as(operand, Types::STRING));
        let (strings, by_bytes) =
            (self.are(operands, Op::And, Types::STRING, span), self.builder.op(primitive, &texts, span));
        self.builder.if_else(strings, by_bytes, by_number, span)
    }
}

/// Checks.
impl Lowering<'_> {
    /// The value, which must be a boolean.
    pub fn boolean(&mut self, value: Value, demand: Demand, span: Span) -> Value {
        self.checked(value, Types::unary(UnaryOp::Not, value.types), demand, span, |lowering, held| {
            let (valid, boolean) = (lowering.is(held, Types::BOOL, span), lowering.held_as(held, Types::BOOL));
            let error = lowering.type_error(&[held], demand, span);
            lowering.builder.if_else(valid, boolean, error, span)
        })
    }

    /// The integer that the value must be or spell.
    pub fn integer(&mut self, value: Value, demand: Demand, span: Span) -> Value {
        self.checked(value, Types::unary(UnaryOp::Plus, value.types), demand, span, |lowering, held| {
            lowering.integers([held], demand, span)[0]
        })
    }

    /// The value as one of `types`, by way of `check` unless the outcome is certain.
    fn checked(
        &mut self,
        value: Value,
        types: Types,
        demand: Demand,
        span: Span,
        check: impl FnOnce(&mut Self, Held) -> core::ExprId,
    ) -> Value {
        if value.types == types {
            return value;
        }
        let expr = self.block(|lowering| {
            let held = lowering.hold(value);
            if types == Types::NONE { lowering.type_error(&[held], demand, span) } else { check(lowering, held) }
        });
        Value { expr, types }
    }

    /// Emits the checks that the operands are or spell integers, and gives those.
    fn integers<const N: usize>(&mut self, operands: [Held; N], demand: Demand, span: Span) -> [core::ExprId; N] {
        let mut all_valid = None;
        let numbers = operands.map(|operand| {
            let value = self.held(operand);
            if value.types == Types::INT {
                return value.expr;
            }
            let parsed = self.parse(value, span);
            let parsed = self.temporary(parsed);
            let valid = self.field(parsed, 0);
            all_valid = Some(all_valid.map_or(valid, |others| self.builder.op(Op::And, &[others, valid], span)));
            self.field(parsed, 1)
        });
        if let Some(valid) = all_valid {
            let (invalid, error) = (self.builder.op(Op::Not, &[valid], span), self.type_error(&operands, demand, span));
            let check = self.builder.if_then(invalid, error, span);
            self.emit(check);
        }
        numbers
    }

    /// Fails with a message that names the operator and the types that the operands turn out to have.
    fn type_error(&mut self, operands: &[Held], demand: Demand, span: Span) -> core::ExprId {
        let suspects = operands.iter().filter(|operand| operand.types != Types::INT).count();
        let mut pieces = Vec::new();
        let mut known = format!("type error: {demand}, but got ");
        for (index, &operand) in operands.iter().enumerate() {
            known += if index > 0 { " and " } else { "" };
            let may_be_word = demand.converts() && operand.types.meets(Types::STRING);
            if may_be_word && operand.types == Types::STRING && suspects == 1 {
                let after: String =
                    operands[index + 1..].iter().map(|it| format!(" and {}", it.types.phrase())).collect();
                let text = self.held(operand).expr;
                let message = self.describe_word(&known, text, &after, span);
                return self.builder.fail(message, span);
            } else if may_be_word || operand.types.is_mixed() {
                let helper = if may_be_word { Helper::NumberName } else { Helper::TypeName };
                let value = self.held(operand);
                pieces.push(self.builder.string(std::mem::take(&mut known)));
                pieces.push(self.call_helper(helper, [value], span));
            } else {
                known += operand.types.phrase();
            }
        }
        let last = pieces.pop_if(|_| known.is_empty()).unwrap_or_else(|| self.builder.string(known));
        let message = pieces.into_iter().rfold(last, |rest, piece| self.builder.op(Op::Concat, &[piece, rest], span));
        self.builder.fail(message, span)
    }
}
