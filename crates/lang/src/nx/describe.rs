//! An nx program as tools see it.

use quintet_source::{Arena, Id};

use super::ast::{Ast, Block, Expr, ExprId, ExprKind, MentionId, Statement, StatementKind};
use super::check::{Resolution, Variable};
use crate::{Definition, DefinitionId, DefinitionKind, Names, Outline, Reference};

pub fn outline(ast: &Ast) -> Outline {
    let mut outline = Outline::default();
    block(&mut outline, ast, ast.program);
    outline
}

fn block(outline: &mut Outline, ast: &Ast, Block { statements, .. }: Block) {
    for &Statement { kind, span } in &ast.statements[statements] {
        let (label, value) = match kind {
            StatementKind::Let(target, value) => (format!("let {}", text(ast, target)), Some(value)),
            StatementKind::Set(target, value) => (format!("set {}", text(ast, target)), Some(value)),
            StatementKind::Print(value) => ("print".to_owned(), Some(value)),
            StatementKind::Rep(count, _) => ("rep".to_owned(), Some(count)),
            StatementKind::Error(_) => ("error".to_owned(), None),
        };
        outline.node(label, span, |outline| {
            value.into_iter().for_each(|value| expr(outline, ast, value));
            if let StatementKind::Rep(_, body) = kind {
                outline.node("body", body.span, |outline| block(outline, ast, body));
            }
        });
    }
}

fn expr(outline: &mut Outline, ast: &Ast, id: ExprId) {
    let Expr { kind, span } = ast.exprs[id];
    match kind {
        ExprKind::Integer(value) => outline.leaf(format!("integer {value}"), span),
        ExprKind::Variable(mention) => outline.leaf(format!("name {}", text(ast, mention)), span),
        ExprKind::Prefix(prefix, operand) => {
            outline.node(format!("{prefix:?}").to_lowercase(), span, |outline| expr(outline, ast, operand));
        }
        ExprKind::Chain(first, links) => outline.node("chain", span, |outline| {
            expr(outline, ast, first);
            for link in &ast.links[links] {
                let (label, span) =
                    (format!("{:?}", link.operator).to_lowercase(), link.sign.to(ast.exprs[link.operand].span));
                outline.node(label, span, |outline| expr(outline, ast, link.operand));
            }
        }),
        ExprKind::Error => outline.leaf("error", span),
    }
}

fn text<'s>(ast: &Ast<'s>, mention: MentionId) -> &'s str {
    ast.symbols.text(ast.mentions[mention].symbol)
}

/// Each variable has the index that it has in the resolution.
pub fn names(ast: &Ast, resolution: &Resolution) -> Names {
    let define = |&Variable { name, declaration, visible, .. }: &Variable| {
        let (name, span) = (&ast.symbols[name.symbol], name.span);
        let definition = Definition::new(name, DefinitionKind::Variable, span, visible, format!("let {name}"));
        Definition { extent: declaration, ..definition }
    };
    let mut assigns = Arena::filled(ast.mentions.len(), false);
    for statement in ast.statements.items() {
        if let StatementKind::Set(target, _) = statement.kind {
            assigns[target] = true;
        }
    }
    let references = ast.mentions.iter().filter_map(|(mention, name)| {
        let variable = resolution.meanings[mention].filter(|&variable| resolution.variables[variable].name != *name)?;
        Some(Reference { span: name.span, definition: DefinitionId::new(variable.index()), assigns: assigns[mention] })
    });
    Names {
        definitions: resolution.variables.items().iter().map(define).collect(),
        references: references.collect(),
        ..Names::default()
    }
}
