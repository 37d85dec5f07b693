//! Warns of arithmetic that wraps or divides by zero. A calc program has no input, so working it out finds all of both.

use quintet_source::{Diagnostic, Diagnostics, Span, stack};

use super::ast::{Ast, Expr, ExprKind, Operator};
use super::codes;
use crate::checks;

pub fn check(ast: &Ast, diagnostics: &mut Diagnostics) {
    value(ast, ast.root, diagnostics);
}

/// The value of an expression, unless the run stops in it.
fn value(ast: &Ast, expr: Expr, diagnostics: &mut Diagnostics) -> Option<i64> {
    match expr.kind {
        ExprKind::Integer(value) => Some(value),
        ExprKind::Fold(operator, sign, operands) => {
            stack::grow(|| fold(ast, operator, sign, &ast.operands[operands], diagnostics))
        }
        ExprKind::Error => None,
    }
}

fn fold(ast: &Ast, operator: Operator, sign: Span, operands: &[Expr], diagnostics: &mut Diagnostics) -> Option<i64> {
    let mut left = value(ast, operands[0], diagnostics)?;
    for &operand in &operands[1..] {
        let right = value(ast, operand, diagnostics)?;
        let (result, wraps) = match operator {
            Operator::Divide | Operator::Remainder if right == 0 => {
                checks::division_by_zero(sign, operand.span, diagnostics);
                return None;
            }
            Operator::Add => left.overflowing_add(right),
            Operator::Subtract => left.overflowing_sub(right),
            Operator::Multiply => left.overflowing_mul(right),
            Operator::Divide => left.overflowing_div(right),
            Operator::Remainder => (left.wrapping_rem(right), false),
        };
        if wraps {
            diagnostics.warn(|| {
                Diagnostic::new(codes::WRAPS, sign, "this result does not fit in 64 bits, and wraps")
                    .also(operand.span, "at this operand")
                    .note(format!("`({} {left} {right})` gives {result}", operator.sign()))
            });
        }
        left = result;
    }
    Some(left)
}
