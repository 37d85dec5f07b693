//! A calc program as tools see it.

use super::ast::{Ast, Expr, ExprKind};
use crate::Outline;

pub fn outline(ast: &Ast) -> Outline {
    let mut outline = Outline::default();
    expr(&mut outline, ast, ast.root);
    outline
}

fn expr(outline: &mut Outline, ast: &Ast, Expr { kind, span }: Expr) {
    match kind {
        ExprKind::Integer(value) => outline.leaf(format!("integer {value}"), span),
        ExprKind::Fold(operator, _, operands) => outline.node(format!("fold {}", operator.sign()), span, |outline| {
            ast.operands[operands].iter().for_each(|&operand| expr(outline, ast, operand));
        }),
        ExprKind::Error => outline.leaf("error", span),
    }
}
