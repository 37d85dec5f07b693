//! calc's layout: as in Lisp, operands that do not fit on a line stand under the first.

use super::ast::{Ast, Expr, ExprKind};
use crate::{Gap, Layout};

pub fn file<'s>(mut out: Layout<'s>, ast: &Ast) -> Layout<'s> {
    expr(&mut out, ast, &ast.root);
    out
}

fn expr(out: &mut Layout, ast: &Ast, Expr { kind, .. }: &Expr) {
    out.token();
    if let ExprKind::Fold(_, _, operands) = *kind {
        out.words(1).align(|out| {
            out.list(&ast.operands[operands], |out| out.gap(Gap::SpaceOrBreak), |out, it| expr(out, ast, it)).token();
        });
    }
}
