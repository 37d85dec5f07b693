//! dsl's layout. Braces open out, but a function that is a lone `return` stays on one line if it fits, and so does
//! an `if` that picks between a base case and another value.

use super::ast::{Ast, Block, ExprId, ExprKind, Function, Statement, StatementKind};
use crate::{Gap, Layout};

pub fn file<'s>(mut out: Layout<'s>, ast: &Ast) -> Layout<'s> {
    out.lines(ast.functions.ids(), |out, id| function(out, ast, &ast.functions[id]));
    out
}

fn function(out: &mut Layout, ast: &Ast, function: &Function) {
    out.token().arguments(&ast.parameters[function.parameters], |out, _| _ = out.token()).space();
    if function.is_memo {
        out.token().token().words(1);
    }
    let edge = if lone_return(ast, function.body).is_some() { Gap::SpaceOrBreak } else { Gap::Break };
    out.group(|out| block(out, ast, function.body, edge));
}

fn block(out: &mut Layout, ast: &Ast, block: Block, edge: Gap) {
    out.block(edge, &ast.statements[block.statements], |out, it| statement(out, ast, it));
}

fn statement(out: &mut Layout, ast: &Ast, statement: &Statement) {
    out.words(1);
    match statement.kind {
        StatementKind::If { test, then, otherwise } => {
            let values = lone_return(ast, then).zip(lone_return(ast, otherwise));
            let is_short = values.is_some_and(|(one, other)| !calls(ast, one) || !calls(ast, other));
            let edge = if is_short { Gap::SpaceOrBreak } else { Gap::Break };
            out.group(|out| {
                block(out.indent(|out| expr(out, ast, test)).space(), ast, then, edge);
                block(out.space().words(1), ast, otherwise, edge);
            });
        }
        StatementKind::Return(value) => expr(out, ast, value),
        StatementKind::Error(_) => {}
    }
    if out.at(";") {
        out.token();
    }
}

fn expr(out: &mut Layout, ast: &Ast, id: ExprId) {
    match ast.exprs[id].kind {
        ExprKind::Integer(_) | ExprKind::Name(_) | ExprKind::Error => out.token(),
        ExprKind::Call(_, arguments) => out.token().arguments(&ast.arguments[arguments], |out, &it| expr(out, ast, it)),
        ExprKind::Binary(left, _, _, right) => out.chain([left, right], |out, it| expr(out, ast, it)),
    };
}

/// The value of a block's one statement, if that is a `return`.
fn lone_return(ast: &Ast, block: Block) -> Option<ExprId> {
    match ast.statements[block.statements] {
        [Statement { kind: StatementKind::Return(value), .. }] => Some(value),
        _ => None,
    }
}

fn calls(ast: &Ast, id: ExprId) -> bool {
    match ast.exprs[id].kind {
        ExprKind::Binary(left, _, _, right) => calls(ast, left) || calls(ast, right),
        kind => matches!(kind, ExprKind::Call(..)),
    }
}
