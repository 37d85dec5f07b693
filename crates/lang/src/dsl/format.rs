//! dsl's layout. Braces open out, but a function that is a lone `return` stays on one line if it fits.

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
    let is_short =
        matches!(ast.statements[function.body.statements], [Statement { kind: StatementKind::Return(_), .. }]);
    out.group(|out| block(out, ast, function.body, if is_short { Gap::SpaceOrBreak } else { Gap::Break }));
}

fn block(out: &mut Layout, ast: &Ast, block: Block, edge: Gap) {
    out.block(edge, &ast.statements[block.statements], |out, it| statement(out, ast, it));
}

fn statement(out: &mut Layout, ast: &Ast, statement: &Statement) {
    out.words(1);
    match statement.kind {
        StatementKind::If { test, then, otherwise } => {
            block(out.indent(|out| expr(out, ast, test)).space(), ast, then, Gap::Break);
            block(out.space().words(1), ast, otherwise, Gap::Break);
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
