//! Chains of operators, kept shallow however long they are, and equality on tuples.

use quintet_core::{self as core, Arm, Chain, FunctionId, Op};
use quintet_source::Span;

use super::{Helper, Lowering, Position, Values};
use crate::lama::ast::{ExprId, Grouping, Link, Operator};

impl Lowering<'_> {
    pub(super) fn chain(
        &mut self,
        first: ExprId,
        links: &[Link],
        grouping: Grouping,
        position: Position,
    ) -> core::ExprId {
        match grouping {
            Grouping::Left => self.left_chain(first, links, position),
            Grouping::Right => self.right_chain(first, links, position),
        }
    }

    fn left_chain(&mut self, first: ExprId, links: &[Link], position: Position) -> core::ExprId {
        let mut chain = Chain::new(self.value(first));
        let skips = |link: &Link| matches!(link.operator, Operator::And | Operator::Or);
        let mut runs = links.chunk_by(|left, right| skips(left) && left.operator == right.operator).peekable();
        while let Some(run) = runs.next() {
            let is_last = runs.peek().is_none();
            let position = if is_last { position } else { Position::Inner };
            let link = if skips(&run[0]) {
                self.short_circuit(chain.value(), run, position)
            } else {
                let right = self.value(run[0].operand);
                self.binary(&run[0], [chain.value(), right], position)
            };
            if is_last {
                return chain.finish_with(&mut self.core, link);
            }
            chain.push(&mut self.core, link);
        }
        chain.finish(&mut self.core)
    }

    /// The operands are evaluated from the left, and only then do the operators run, from the right.
    fn right_chain(&mut self, first: ExprId, links: &[Link], position: Position) -> core::ExprId {
        let operands = [first].into_iter().chain(links.iter().map(|link| link.operand));
        let mut operands: Values = operands.map(|operand| self.value(operand)).collect();
        let mut statements = Values::new();
        if links.len() > 1 {
            self.settle(&mut operands, &mut statements);
        }
        let mut chain = Chain::new(operands[links.len()]);
        for (link, &left) in links.iter().zip(&operands).skip(1).rev() {
            let link = self.binary(link, [left, chain.value()], Position::Inner);
            chain.push(&mut self.core, link);
        }
        let last = self.binary(&links[0], [operands[0], chain.value()], position);
        let calls = chain.finish_with(&mut self.core, last);
        self.sequence(statements, calls)
    }

    /// A run of `&&`s or of `||`s is one `if`, with an arm for each operand that can decide it.
    fn short_circuit(&mut self, first: core::ExprId, run: &[Link], position: Position) -> core::ExprId {
        let decided = run[0].operator == Operator::Or;
        let mut arms = Vec::with_capacity(run.len());
        let mut operand = first;
        for (index, link) in run.iter().enumerate() {
            let test = if decided { operand } else { self.core.op(Op::Not, &[operand], link.span) };
            arms.push(Arm { test, body: self.core.bool(decided) });
            operand = self.expr(link.operand, if index + 1 == run.len() { position } else { Position::Inner });
        }
        self.core.if_chain(&arms, operand, run[0].span)
    }

    fn binary(&mut self, link: &Link, operands: [core::ExprId; 2], position: Position) -> core::ExprId {
        let op = match link.operator {
            Operator::Multiply => Op::Mul,
            Operator::Divide => Op::Div,
            Operator::Add => Op::Add,
            Operator::Subtract => Op::Sub,
            Operator::Less => Op::Lt,
            Operator::Greater => Op::Gt,
            Operator::LessOrEqual => Op::Le,
            Operator::GreaterOrEqual => Op::Ge,
            Operator::Xor => Op::Xor,
            Operator::Equal => return self.compare(Op::Eq, operands, link.span),
            Operator::NotEqual => return self.compare(Op::Ne, operands, link.span),
            Operator::Defined(symbol) => {
                return self.call(self.functions[self.checked.operators[&symbol]], &operands, link.span, position);
            }
            Operator::And | Operator::Or => unreachable!("these do not evaluate both operands"),
        };
        self.core.op(op, &operands, link.span)
    }

    /// `==` or `!=` on values of any type that holds no function.
    fn compare(&mut self, op: Op, operands: [core::ExprId; 2], span: Span) -> core::ExprId {
        let ty = self.core.type_of(operands[0]);
        if ty == core::Type::INT || ty == core::Type::BOOL {
            return self.core.op(op, &operands, span);
        }
        let function = self.equal_function(ty);
        let equal = self.core.call(function, &operands, span);
        if op == Op::Eq { equal } else { self.core.op(Op::Not, &[equal], span) }
    }

    /// One function for each tuple type keeps the code in proportion to the type's text rather than to its width.
    fn equal_function(&mut self, ty: core::Type) -> FunctionId {
        if let Some(&known) = self.helpers.get(&Helper::Equal(ty)) {
            return known;
        }
        self.generate(Helper::Equal(ty), ("equal", &[ty, ty], core::Type::BOOL), |this, params| {
            let mut arms = Vec::new();
            for index in 0..this.core.program().types.fields(ty).len() {
                let fields = [params[0], params[1]].map(|param| {
                    let tuple = this.core.get(param);
                    this.core.field(tuple, index)
                });
                arms.push(Arm { test: this.compare(Op::Ne, fields, Span::NONE), body: this.core.bool(false) });
            }
            let equal = this.core.bool(true);
            if arms.is_empty() { equal } else { this.core.if_chain(&arms, equal, Span::NONE) }
        })
    }
}
