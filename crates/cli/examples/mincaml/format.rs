//! The layout that `mincaml fmt` gives. Each step has a line, and the rest stays on one line where it fits.
//!
//! A layout walks the tree, takes the source's tokens in order, and says what may stand between them. The kit puts the
//! comments and blank lines back and chooses the line breaks, so nothing here can change a program's meaning.

use std::iter;

use quintet::lang::{Gap, Layout};
use quintet::source::Token;

use super::ast::{Ast, ExprId, ExprKind, Item, Pattern, Step, VariableId};

pub fn program<'s>(ast: &Ast<'s>, tokens: Vec<Token>) -> Layout<'s> {
    let mut out = Layout::new(ast.source, tokens).with_bracketed_comments("(*");
    expr(&mut out, ast, ast.program);
    out
}

fn expr(out: &mut Layout, ast: &Ast, id: ExprId) {
    match &ast.exprs[id].kind {
        ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Name(_) | ExprKind::Error => out.token(),
        ExprKind::Unit => out.token().token(),
        &ExprKind::Brackets(inner) => out.token().align(|out| expr(out, ast, inner)).token(),
        ExprKind::Tuple(fields) => out.commas(fields, |out, &field| operand(out, ast, field)),
        &ExprKind::Negate(_, inner) => {
            // OCaml would read `--` as one operator.
            let is_spaced = matches!(ast.exprs[inner].kind, ExprKind::Negate(..) | ExprKind::Call(..));
            out.token().gap(if is_spaced { Gap::Space } else { Gap::Tight }).align(|out| expr(out, ast, inner))
        }
        ExprKind::Chain(first, links) => {
            let operands = iter::once(*first).chain(links.iter().map(|&(_, right)| right));
            out.chain(operands, |out, each| operand(out, ast, each))
        }
        ExprKind::Call(callee, args) => out.fill(|out| {
            expr(out, ast, *callee);
            out.indent_the_rest();
            args.iter().for_each(|&arg| expr(out.gap(Gap::SpaceOrBreak), ast, arg));
        }),
        &ExprKind::Get(place) => out.group(|out| item(out, ast, place)),
        &ExprKind::Set(place, value) => out.group(|out| {
            out.group(|out| item(out, ast, place)).space().token();
            below(out, ast, value);
        }),
        ExprKind::If(arms, otherwise) => out.group(|out| conditional(out, ast, arms, *otherwise)),
        ExprKind::Block(steps, last, _) => {
            steps.iter().for_each(|each| _ = step(out, ast, each).gap(Gap::Break));
            out.group(|out| expr(out, ast, *last));
            if out.at(";") { out.token() } else { out }
        }
    };
}

/// An expression that starts in the middle of a line. If it is a `let` or an `if`, its lines start under that word.
fn operand(out: &mut Layout, ast: &Ast, id: ExprId) {
    match ast.exprs[id].kind {
        ExprKind::Block(..) | ExprKind::If(..) => _ = out.align(|out| expr(out, ast, id)),
        _ => expr(out, ast, id),
    }
}

/// An expression on an indented line of its own, if the group around it does not fit on one.
fn below(out: &mut Layout, ast: &Ast, id: ExprId) {
    out.indent(|out| expr(out.gap(Gap::SpaceOrBreak), ast, id));
}

fn item(out: &mut Layout, ast: &Ast, Item { array, index, .. }: Item) {
    expr(out, ast, array);
    out.token().token().align(|out| expr(out, ast, index)).token();
}

fn conditional(out: &mut Layout, ast: &Ast, arms: &[(ExprId, ExprId)], otherwise: ExprId) {
    for (index, &(test, body)) in arms.iter().enumerate() {
        out.words(usize::from(index > 0)).group(|out| {
            operand(out.words(1), ast, test);
            branch(out.space(), ast, body);
        });
        out.gap(if arms.len() > 1 { Gap::Break } else { Gap::SpaceOrBreak });
    }
    out.group(|out| branch(out, ast, otherwise));
}

/// `then` or `else`, and what follows. The bracket around several steps stays on that word's line.
fn branch(out: &mut Layout, ast: &Ast, id: ExprId) {
    match ast.exprs[id].kind {
        ExprKind::Brackets(inner) if matches!(ast.exprs[inner].kind, ExprKind::Block(..)) => {
            out.words(1).token().indent(|out| expr(out.gap(Gap::TightOrBreak), ast, inner)).token();
        }
        _ => below(out.token(), ast, id),
    }
}

fn step<'a, 's>(out: &'a mut Layout<'s>, ast: &Ast, step: &Step) -> &'a mut Layout<'s> {
    match step {
        Step::Do(value) => out.group(|out| expr(out, ast, *value)).token(),
        Step::Let(bound, value, _) => out.group(|out| {
            out.words(1).fill(|out| pattern(out, ast, bound)).space().token();
            below(out, ast, *value);
            out.gap(Gap::SpaceOrBreak).token();
        }),
    }
}

fn pattern(out: &mut Layout, ast: &Ast, pattern: &Pattern) {
    let variable = |out: &mut Layout, &id: &VariableId| {
        _ = if ast.name(id) == "()" { out.token().token() } else { out.token() };
    };
    match pattern {
        Pattern::Variable(name) => variable(out, name),
        Pattern::Tuple(parts) => _ = out.token().align(|out| _ = out.commas(parts, variable)).token(),
        Pattern::Function(name, params) => {
            // Indented twice, to set the parameters off from the body.
            variable(out.words(1).indent_the_rest().indent_the_rest(), name);
            params.iter().for_each(|param| variable(out.gap(Gap::SpaceOrBreak), param));
        }
    }
}
