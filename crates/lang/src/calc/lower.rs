//! calc to core.

use quintet_core::{Builder, Chain, ExprId, Op, Program, Type};
use quintet_source::stack;

use super::ast::{Ast, Expr, ExprKind, Operator};

pub fn lower(ast: &Ast) -> Program {
    let mut builder = Builder::new();
    let main = builder.function("main", &[], Type::UNIT, ast.root.span);
    let value = expr(&mut builder, ast, ast.root);
    let body = builder.print_line(value, ast.root.span);
    builder.define(main, body);
    builder.finish(Some(main))
}

fn expr(builder: &mut Builder, ast: &Ast, Expr { kind, .. }: Expr) -> ExprId {
    match kind {
        ExprKind::Integer(value) => builder.int(value),
        ExprKind::Fold(operator, sign, operands) => stack::grow(|| {
            let operands = &ast.operands[operands];
            let mut chain = Chain::new(expr(builder, ast, operands[0]));
            for &operand in &operands[1..] {
                let right = expr(builder, ast, operand);
                let link = builder.op(op(operator), &[chain.value(), right], sign);
                chain.push(builder, link);
            }
            chain.finish(builder)
        }),
        ExprKind::Error => unreachable!("a program with errors is not lowered"),
    }
}

fn op(operator: Operator) -> Op {
    match operator {
        Operator::Add => Op::Add,
        Operator::Subtract => Op::Sub,
        Operator::Multiply => Op::Mul,
        Operator::Divide => Op::Div,
        Operator::Remainder => Op::Rem,
    }
}
