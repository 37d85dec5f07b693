//! fnc's layout. Braces always open out; a simple statement without them stays on its head's line if it fits.

use std::iter;

use quintet_source::stack;

use super::ast::{Arm, Ast, ExprId, ExprKind, Range, ScopeId, Statement, StatementKind, UnaryOp};
use crate::{Gap, Layout};

pub fn file<'s>(mut out: Layout<'s>, ast: &Ast) -> Layout<'s> {
    out.lines(ast.statements_of(ast.functions[ast.main()].body), |out, it| statement(out, ast, it));
    out
}

fn statement(out: &mut Layout, ast: &Ast, statement: &Statement) {
    match statement.kind {
        StatementKind::Function(id) => {
            let parameters = &ast.parameters[ast.functions[id].parameters];
            let head = |out: &mut Layout| _ = out.words(1).token().arguments(parameters, |out, _| _ = out.token());
            clause(out, ast, head, ast.functions[id].body);
        }
        StatementKind::If(arms, otherwise) => if_statement(out, ast, &ast.arms[arms], otherwise),
        StatementKind::While(condition, body) if matches!(ast.exprs[condition].kind, ExprKind::Group(_)) => {
            clause(out, ast, |out| expr(out.words(1), ast, condition), body);
        }
        StatementKind::While(condition, scope) => {
            // On one line, nothing would show where the condition ends.
            body(out.words(1).indent(|out| expr(out, ast, condition)), ast, scope, Gap::Break);
        }
        StatementKind::For(id, body) => clause(out, ast, |out| for_head(out, ast, ast.ranges[id]), body),
        StatementKind::Block(scope) => block(out, ast, scope),
        StatementKind::Call(call) => simple(out, ast, 0, call),
        StatementKind::Echo(value) | StatementKind::Return(Some(value)) => simple(out, ast, 1, value),
        StatementKind::Assign(_, value) => simple(out, ast, 2, value),
        StatementKind::Var(_, Some(value)) => simple(out, ast, 3, value),
        StatementKind::Input(_) | StatementKind::Var(_, None) => _ = out.words(1).token().token(),
        StatementKind::Return(None) | StatementKind::HandOver(..) | StatementKind::Error => _ = out.token().token(),
    }
}

/// So many words, a value and a `;`.
fn simple(out: &mut Layout, ast: &Ast, words: usize, value: ExprId) {
    expr(out.words(words), ast, value);
    out.token();
}

fn if_statement(out: &mut Layout, ast: &Ast, arms: &[Arm], otherwise: Option<ScopeId>) {
    for (index, arm) in arms.iter().enumerate() {
        let mut has_braces = false;
        let head = |out: &mut Layout| {
            out.words(if index == 0 { 1 } else { 2 }).brackets(|out| expr(out, ast, arm.condition));
            has_braces = out.at("{");
        };
        clause(out, ast, head, arm.body);
        if index + 1 < arms.len() || otherwise.is_some() {
            out.gap(if has_braces { Gap::Space } else { Gap::Break });
        }
    }
    if let Some(otherwise) = otherwise {
        clause(out, ast, |out| _ = out.token(), otherwise);
    }
}

fn for_head(out: &mut Layout, ast: &Ast, range: Range) {
    out.words(1).brackets(|out| _ = out.words(2).chain(range.bounds(), |out, bound| expr(out, ast, bound.value)));
}

/// A head and its body.
fn clause(out: &mut Layout, ast: &Ast, head: impl FnOnce(&mut Layout), scope: ScopeId) {
    use StatementKind::{For, Function, If, While};
    let is_compound = |it: &Statement| matches!(it.kind, Function(_) | If(..) | While(..) | For(..));
    let gap = if ast.statements_of(scope).first().is_some_and(is_compound) { Gap::Break } else { Gap::SpaceOrBreak };
    out.group(|out| {
        head(out);
        body(out, ast, scope, gap);
    });
}

/// `gap` stands before a body that has no braces.
fn body(out: &mut Layout, ast: &Ast, scope: ScopeId, gap: Gap) {
    match ast.statements_of(scope) {
        [only] if !out.at("{") => _ = out.indent(|out| statement(out.gap(gap), ast, only)),
        _ => block(out.space(), ast, scope),
    }
}

fn block(out: &mut Layout, ast: &Ast, scope: ScopeId) {
    out.block(Gap::Break, ast.statements_of(scope), |out, it| statement(out, ast, it));
}

fn expr(out: &mut Layout, ast: &Ast, id: ExprId) {
    match ast.exprs[id].kind {
        ExprKind::Integer(_) | ExprKind::String(_) | ExprKind::Boolean(_) | ExprKind::Variable(_) | ExprKind::Error => {
            out.token();
        }
        ExprKind::Call(call) => {
            out.token().arguments(&ast.arguments[ast.calls[call].arguments], |out, &it| expr(out, ast, it));
        }
        ExprKind::Group(inner) => _ = out.brackets(|out| expr(out, ast, inner)),
        ExprKind::Unary(op, operand) => {
            // `--x` would look like C's decrement.
            if out.token().at(op.sign()) && op != UnaryOp::Not {
                out.space();
            }
            stack::grow(|| expr(out, ast, operand));
        }
        ExprKind::Chain(first, links) => {
            let operands = iter::once(first).chain(ast.links[links].iter().map(|link| link.operand));
            out.chain(operands, |out, it| expr(out, ast, it));
        }
    }
}
