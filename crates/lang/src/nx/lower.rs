//! nx to core. Comparisons and logic stay `bool` until an integer is needed.

use quintet_core::{self as core, Builder, Chain, LocalId, Op, Program, Type};
use quintet_source::{Arena, Span, stack};

use super::ast::{Ast, Block, Expr, ExprId, ExprKind, Link, MentionId, Operator, Prefix, Statement, StatementKind};
use super::check::{Resolution, VariableId};
use crate::prompt::Handover;

/// At a prompt, the program ends with a handover.
pub fn lower(ast: &Ast, resolution: &Resolution, is_at_prompt: bool) -> Program {
    let mut builder = Builder::new();
    let main = builder.function("main", &[], Type::UNIT, ast.program.span);
    let variables = resolution.variables.items().iter();
    let locals = variables.map(|variable| builder.local(&ast.symbols[variable.name.symbol], Type::INT)).collect();
    let mut lowering = Lowering { ast, resolution, builder: &mut builder, locals };
    let mut steps = lowering.steps(ast.program);
    if is_at_prompt {
        lowering.hand_over(&mut steps);
    }
    let body = builder.block(&steps);
    builder.define(main, body);
    builder.finish(Some(main))
}

struct Lowering<'a> {
    ast: &'a Ast<'a>,
    resolution: &'a Resolution,
    builder: &'a mut Builder,
    locals: Arena<VariableId, LocalId>,
}

/// Statements.
impl Lowering<'_> {
    fn block(&mut self, block: Block) -> core::ExprId {
        let steps = self.steps(block);
        self.builder.block(&steps)
    }

    fn steps(&mut self, block: Block) -> Vec<core::ExprId> {
        self.ast.statements[block.statements].iter().map(|statement| self.statement(statement)).collect()
    }

    /// Adds a step for each variable of the outermost block.
    fn hand_over(&mut self, steps: &mut Vec<core::ExprId>) {
        let (ast, handover) = (self.ast, Handover::of(self.builder));
        for statement in &ast.statements[ast.program.statements] {
            if let StatementKind::Let(target, _) = statement.kind {
                let value = self.builder.get(self.local(target));
                steps.push(handover.keep(self.builder, &ast.symbols[ast.mentions[target].symbol], value));
            }
        }
    }

    fn statement(&mut self, &Statement { kind, span }: &Statement) -> core::ExprId {
        let lowered = match kind {
            StatementKind::Let(target, value) => {
                let value = self.integer(value);
                self.builder.bind(self.local(target), value)
            }
            StatementKind::Set(target, value) => {
                let value = self.integer(value);
                self.builder.set(self.local(target), value)
            }
            StatementKind::Print(value) => {
                let value = self.integer(value);
                self.builder.print_line(value, span)
            }
            StatementKind::Rep(count, body) => {
                // A sign is a count of 1 or 0, as a comparison is.
                let count = self.expr_or_test(count);
                let body = stack::grow(|| self.block(body));
                match self.builder.type_of(count) {
                    Type::BOOL => self.builder.if_then(count, body, span),
                    _ => self.repeat(count, body, span),
                }
            }
            StatementKind::Error(_) => unreachable!("a program with errors is not lowered"),
        };
        self.builder.attribute(lowered, span)
    }

    /// `count = |times|; if count != 0 { loop { body; count = count - 1; if count == 0 { break } } }`
    ///
    /// The smallest integer is its own negation, and takes 2^63 passes to wrap down to 0.
    fn repeat(&mut self, times: core::ExprId, body: core::ExprId, span: Span) -> core::ExprId {
        let (signed, count) = (self.builder.local("times", Type::INT), self.builder.local("count", Type::INT));
        let (is_negative, operand, same) =
            (self.with_constant(Op::Lt, signed, 0, span), self.builder.get(signed), self.builder.get(signed));
        let negated = self.builder.op(Op::Neg, &[operand], span);
        let size = self.builder.if_else(is_negative, negated, same, span);

        let (fewer, is_done) =
            (self.with_constant(Op::Sub, count, 1, span), self.with_constant(Op::Eq, count, 0, span));
        let leave = self.builder.break_();
        let pass = [body, self.builder.set(count, fewer), self.builder.if_then(is_done, leave, span)];
        let pass = self.builder.block(&pass);
        let (has_passes, passes) = (self.with_constant(Op::Ne, count, 0, span), self.builder.loop_(pass, span));

        let steps = [
            self.builder.bind(signed, times),
            self.builder.bind(count, size),
            self.builder.if_then(has_passes, passes, span),
        ];
        self.builder.block(&steps)
    }

    fn local(&self, mention: MentionId) -> LocalId {
        self.locals[self.resolution.meanings[mention].expect("every name is resolved")]
    }

    fn with_constant(&mut self, op: Op, local: LocalId, constant: i64, span: Span) -> core::ExprId {
        let operands = [self.builder.get(local), self.builder.int(constant)];
        self.builder.op(op, &operands, span)
    }
}

/// Expressions.
impl Lowering<'_> {
    fn integer(&mut self, id: ExprId) -> core::ExprId {
        let value = self.expr(id);
        self.builder.as_int(value, self.ast.exprs[id].span)
    }

    /// An expression whose value matters only by its size, or by whether it is 0. There `?x` is the test `x != 0`.
    fn expr_or_test(&mut self, id: ExprId) -> core::ExprId {
        let Expr { kind: ExprKind::Prefix(Prefix::Sign, operand), span } = self.ast.exprs[id] else {
            return self.expr(id);
        };
        let operand = stack::grow(|| self.expr_or_test(operand));
        self.builder.as_bool(operand, span)
    }

    /// An operand of this operator.
    fn operand(&mut self, operator: Operator, id: ExprId) -> core::ExprId {
        if matches!(operator, Operator::And | Operator::Or) { self.expr_or_test(id) } else { self.expr(id) }
    }

    /// An `int` or a `bool`.
    fn expr(&mut self, id: ExprId) -> core::ExprId {
        let Expr { kind, span } = self.ast.exprs[id];
        match kind {
            ExprKind::Integer(value) => self.builder.int(value),
            ExprKind::Variable(mention) => self.builder.get(self.local(mention)),
            ExprKind::Prefix(prefix, operand) => {
                let operand = stack::grow(|| match prefix {
                    Prefix::Not => self.expr_or_test(operand),
                    _ => self.expr(operand),
                });
                self.prefix(prefix, operand, span)
            }
            ExprKind::Chain(first, links) => stack::grow(|| {
                let links = &self.ast.links[links];
                let mut chain = Chain::new(self.operand(links[0].operator, first));
                for link in links {
                    let link = self.link(chain.value(), link);
                    chain.push(self.builder, link);
                }
                chain.finish(self.builder)
            }),
            ExprKind::Error => unreachable!("a program with errors is not lowered"),
        }
    }

    fn prefix(&mut self, prefix: Prefix, operand: core::ExprId, span: Span) -> core::ExprId {
        match (prefix, self.builder.type_of(operand)) {
            (Prefix::Plus, _) | (Prefix::Sign, Type::BOOL) => operand,
            (Prefix::Sign, _) => {
                let value = self.builder.local("", Type::INT);
                let sides = [Op::Gt, Op::Lt].map(|op| {
                    let side = self.with_constant(op, value, 0, span);
                    self.builder.as_int(side, span)
                });
                let steps = [self.builder.bind(value, operand), self.builder.op(Op::Sub, &sides, span)];
                self.builder.block(&steps)
            }
            (Prefix::Not, Type::BOOL) => self.builder.op(Op::Not, &[operand], span),
            (Prefix::Not, _) => {
                let zero = self.builder.int(0);
                self.builder.op(Op::Eq, &[operand, zero], span)
            }
            (Prefix::Minus, _) => {
                let operand = self.builder.as_int(operand, span);
                self.builder.op(Op::Neg, &[operand], span)
            }
        }
    }

    fn link(&mut self, left: core::ExprId, &Link { operator, sign, operand }: &Link) -> core::ExprId {
        let right = self.operand(operator, operand);
        let op = match operator {
            Operator::And | Operator::Or => {
                let [left, right] = [left, right].map(|side| self.builder.as_bool(side, sign));
                let decided = self.builder.bool(operator == Operator::Or);
                let (then, otherwise) = if operator == Operator::Or { (decided, right) } else { (right, decided) };
                return self.builder.if_else(left, then, otherwise, sign);
            }
            Operator::Equal => Op::Eq,
            Operator::Less => Op::Lt,
            Operator::Greater => Op::Gt,
            Operator::Add => Op::Add,
            Operator::Subtract => Op::Sub,
            Operator::Multiply => Op::Mul,
            Operator::Divide => Op::Div,
        };
        let operands = [left, right].map(|side| self.builder.as_int(side, sign));
        self.builder.op(op, &operands, sign)
    }
}
