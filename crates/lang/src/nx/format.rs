//! nx's layout. A `rep` of one simple statement, which serves as an `if`, stays on one line if it fits.

use std::iter;

use super::ast::{Ast, Expr, ExprId, ExprKind, Statement, StatementKind};
use crate::{Gap, Layout};

pub fn file<'s>(mut out: Layout<'s>, ast: &Ast) -> Layout<'s> {
    out.lines(&ast.statements[ast.program.statements], |out, it| statement(out, ast, it));
    out
}

fn statement(out: &mut Layout, ast: &Ast, Statement { kind, .. }: &Statement) {
    let (words, value) = match *kind {
        StatementKind::Set(_, value) if !out.at("set") => (2, value),
        StatementKind::Let(_, value) | StatementKind::Set(_, value) => (3, value),
        StatementKind::Print(value) => (1, value),
        StatementKind::Rep(count, body) => return rep(out, ast, count, &ast.statements[body.statements]),
        StatementKind::Error(_) => return,
    };
    expr(out.words(words), ast, value);
    out.token();
}

fn rep(out: &mut Layout, ast: &Ast, count: ExprId, body: &[Statement]) {
    let is_short = matches!(body, [only] if !matches!(only.kind, StatementKind::Rep(..)));
    out.group(|out| {
        out.words(1).indent(|out| expr(out, ast, count)).space();
        out.block(if is_short { Gap::SpaceOrBreak } else { Gap::Break }, body, |out, it| statement(out, ast, it));
    });
}

fn expr(out: &mut Layout, ast: &Ast, id: ExprId) {
    let Expr { kind, span } = ast.exprs[id];
    match kind {
        // The tree has no node for parentheses.
        _ if out.span().start < span.start => _ = out.brackets(|out| expr(out, ast, id)),
        ExprKind::Integer(_) | ExprKind::Variable(_) | ExprKind::Error => _ = out.token(),
        ExprKind::Prefix(_, operand) => expr(out.token(), ast, operand),
        ExprKind::Chain(first, links) => {
            let operands = iter::once(first).chain(ast.links[links].iter().map(|link| link.operand));
            out.chain(operands, |out, it| expr(out, ast, it));
        }
    }
}
