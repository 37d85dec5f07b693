//! lama's layout. Each `let` and each part of a sequence has a line, and indentation shows how far an `else` reaches.

use std::iter;

use quintet_source::stack;

use super::ast::{Alias, Ast, Definition, ExprId, ExprKind, PatternId, PatternKind, Step, TypeExprId, TypeExprKind};
use crate::{Gap, Layout};

pub fn file<'s>(mut out: Layout<'s>, ast: &Ast) -> Layout<'s> {
    let (mut aliases, mut definitions) = (ast.aliases.ids(), ast.definitions.ids());
    out.lines(0..ast.aliases.len() + ast.definitions.len(), |out, _| {
        if !out.at("type") {
            definitions.next().into_iter().for_each(|id| definition(out, ast, &ast.definitions[id]));
        } else if let Some(id) = aliases.next() {
            alias(out, ast, &ast.aliases[id]);
        }
    });
    out
}

fn alias(out: &mut Layout, ast: &Ast, alias: &Alias) {
    out.group(|out| ty(below(out.words(3)), ast, alias.target));
}

fn definition(out: &mut Layout, ast: &Ast, definition: &Definition) {
    out.group(|out| {
        out.fill(|out| {
            // Twice, to set the parameters off from the body.
            out.words(if definition.fixity.is_some() { 4 } else { 2 }).indent_the_rest().indent_the_rest();
            for param in &ast.params[definition.params] {
                parens(out.gap(Gap::SpaceOrBreak), |out| ty(out.token().words(1), ast, param.ty));
            }
            ty(out.gap(Gap::SpaceOrBreak).words(1), ast, definition.result);
            out.space().token();
        });
        expr(below(out), ast, definition.body);
    });
}

/// Puts the rest of a group on an indented line, if the group is broken.
fn below<'a, 's>(out: &'a mut Layout<'s>) -> &'a mut Layout<'s> {
    out.indent_the_rest().gap(Gap::SpaceOrBreak)
}

/// A pair of brackets that stay by their contents.
fn parens(out: &mut Layout, contents: impl FnOnce(&mut Layout)) {
    out.token().align(|out| {
        contents(out);
        out.token();
    });
}

fn ty(out: &mut Layout, ast: &Ast, id: TypeExprId) {
    match ast.types[id].kind {
        TypeExprKind::Name(_) | TypeExprKind::Error => _ = out.token(),
        TypeExprKind::Unit => _ = out.token().token(),
        TypeExprKind::Parens(inner) => parens(out, |out| ty(out, ast, inner)),
        TypeExprKind::Tuple(fields) => _ = out.chain(&ast.type_lists[fields], |out, &it| ty(out, ast, it)),
        TypeExprKind::Function { params, result } => {
            let params = &ast.type_lists[params];
            parens(out, |out| _ = out.list(params, |out| out.gap(Gap::SpaceOrBreak), |out, &it| ty(out, ast, it)));
            stack::grow(|| ty(out.space(), ast, result));
        }
    }
}

fn pattern(out: &mut Layout, ast: &Ast, id: PatternId) {
    match ast.patterns[id].kind {
        PatternKind::Variable(_) | PatternKind::Wildcard => _ = out.token(),
        PatternKind::Unit => _ = out.token().token(),
        PatternKind::Parens(inner) => parens(out, |out| pattern(out, ast, inner)),
        PatternKind::Tuple(parts) => _ = out.commas(&ast.parts[parts], |out, &it| pattern(out, ast, it)),
    }
}

/// An expression that starts a line if it takes several.
fn expr(out: &mut Layout, ast: &Ast, id: ExprId) {
    match ast.exprs[id].kind {
        ExprKind::Integer(_) | ExprKind::Boolean(_) | ExprKind::Name(_) | ExprKind::Error(_) => _ = out.token(),
        ExprKind::Unit => _ = out.token().token(),
        ExprKind::Parens(inner) => parens(out, |out| operand(out, ast, inner)),
        ExprKind::Tuple(fields) => _ = out.commas(&ast.lists[fields], |out, &it| operand(out, ast, it)),
        ExprKind::Apply { head, args } => {
            out.fill(|out| {
                expr(out, ast, head);
                out.indent_the_rest();
                ast.lists[args].iter().for_each(|&arg| expr(out.gap(Gap::SpaceOrBreak), ast, arg));
            });
        }
        ExprKind::Chain { first, links, .. } => {
            let operands = iter::once(first).chain(ast.links[links].iter().map(|link| link.operand));
            out.chain(operands, |out, it| operand(out, ast, it));
        }
        ExprKind::Block { steps, last } => {
            let steps = &ast.steps[steps];
            block(out, ast, steps, last, matches!(steps, [Step::Branch { .. }]));
        }
    }
}

/// An expression within another, where a lone `let` or `;` too may stay on one line.
fn operand(out: &mut Layout, ast: &Ast, id: ExprId) {
    let ExprKind::Block { steps, last } = ast.exprs[id].kind else { return expr(out, ast, id) };
    out.align(|out| block(out, ast, &ast.steps[steps], last, steps.len() == 1));
}

fn block(out: &mut Layout, ast: &Ast, steps: &[Step], last: ExprId, may_be_one_line: bool) {
    /// More `else`s than this with statements after them are a ladder of early exits, which would indent out of sight.
    const MAX_INDENTED_ELSES: usize = 2;
    let is_branch = |step: &Step| matches!(step, Step::Branch { .. });
    let is_ladder = steps.windows(2).filter(|it| is_branch(&it[0]) && !is_branch(&it[1])).count() > MAX_INDENTED_ELSES;
    let gap = if may_be_one_line { Gap::SpaceOrBreak } else { Gap::Break };
    out.group(|out| {
        for (index, &step) in steps.iter().enumerate() {
            let rest = &steps[index + 1..];
            match step {
                Step::Let { pattern, value, .. } => let_(out, ast, pattern, value).gap(gap),
                Step::Drop(value) => {
                    expr(out, ast, value);
                    out.token().gap(gap)
                }
                Step::Branch { test, body, .. } => match rest.first() {
                    Some(Step::Branch { .. }) => branch(out, ast, test, body).gap(gap).words(1),
                    Some(_) if is_ladder => {
                        out.group(|out| _ = branch(out, ast, test, body).gap(Gap::SpaceOrBreak).token()).gap(gap)
                    }
                    Some(_) => branch(out, ast, test, body).gap(gap).token().indent_the_rest().gap(gap),
                    None => {
                        branch(out, ast, test, body).gap(gap).group(|out| expr(below(out.token()), ast, last));
                        return;
                    }
                },
            };
            if !is_branch(&step) && matches!(rest, [Step::Branch { .. }]) {
                return block(out, ast, rest, last, true);
            }
        }
        expr(out, ast, last);
    });
}

/// `let pattern = value in`.
fn let_<'a, 's>(out: &'a mut Layout<'s>, ast: &Ast, bound: PatternId, value: ExprId) -> &'a mut Layout<'s> {
    out.group(|out| {
        out.words(1).align(|out| pattern(out, ast, bound)).space().token();
        out.indent(|out| expr(out.gap(Gap::SpaceOrBreak), ast, value)).gap(Gap::SpaceOrBreak).token();
    })
}

/// `if test then body`.
fn branch<'a, 's>(out: &'a mut Layout<'s>, ast: &Ast, test: ExprId, body: ExprId) -> &'a mut Layout<'s> {
    out.group(|out| {
        out.group(|out| {
            operand(out.words(1), ast, test);
            out.gap(Gap::SpaceOrBreak).token();
        });
        let is_block = matches!(ast.exprs[body].kind, ExprKind::Block { .. });
        expr(out.indent_the_rest().gap(if is_block { Gap::Break } else { Gap::SpaceOrBreak }), ast, body);
    })
}
