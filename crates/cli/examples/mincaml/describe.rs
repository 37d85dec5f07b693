//! A program as tools see it: its tree for `emit ast`, and its names for the language server.

use quintet::lang::{Definition, DefinitionId, DefinitionKind, Names, Outline, Reference};
use quintet::source::{Arena, Id, Span};

use super::ast::{Ast, Expr, ExprId, ExprKind, Pattern, Step, VariableId};
use super::builtins::BUILTINS;
use super::check::{Facts, Meaning};
use super::types::{Notation, Types};

pub fn outline(ast: &Ast) -> Outline {
    let mut outline = Outline::default();
    expr(&mut outline, ast, ast.program);
    outline
}

fn expr(outline: &mut Outline, ast: &Ast, id: ExprId) {
    let Expr { kind, span } = &ast.exprs[id];
    let text = ast.source.slice(*span);
    let mut node = |label: &str, children: &[ExprId]| node(outline, ast, label, *span, children);
    match kind {
        ExprKind::Error => node("error", &[]),
        ExprKind::Unit => node("unit", &[]),
        ExprKind::Bool(_) => node(text, &[]),
        ExprKind::Int(_) => node(&format!("integer {text}"), &[]),
        ExprKind::Float(_) => node(&format!("float {text}"), &[]),
        ExprKind::Name(_) => node(&format!("name {text}"), &[]),
        ExprKind::Brackets(inner) => node("brackets", &[*inner]),
        ExprKind::Tuple(fields) => node("tuple", fields),
        ExprKind::Negate(_, operand) => node("negate", &[*operand]),
        ExprKind::Call(callee, args) => node("call", &[&[*callee], &args[..]].concat()),
        ExprKind::Get(item) => node("get", &[item.array, item.index]),
        ExprKind::Set(item, value) => node("set", &[item.array, item.index, *value]),
        ExprKind::If(arms, otherwise) => {
            node("if", &arms.iter().flat_map(|&(test, branch)| [test, branch]).chain([*otherwise]).collect::<Vec<_>>());
        }
        ExprKind::Chain(first, links) => outline.node("chain", *span, |outline| {
            expr(outline, ast, *first);
            for &(operator, right) in links {
                self::node(outline, ast, ast.source.slice(operator.span), operator.span.to(ast.span(right)), &[right]);
            }
        }),
        ExprKind::Block(steps, last, _) => outline.node("block", *span, |outline| {
            steps.iter().for_each(|each| step(outline, ast, each));
            expr(outline, ast, *last);
        }),
    }
}

fn step(outline: &mut Outline, ast: &Ast, step: &Step) {
    let names = |variables: &[VariableId]| variables.iter().map(|&variable| ast.name(variable)).collect::<Vec<_>>();
    match step {
        Step::Do(value) => expr(outline, ast, *value),
        Step::Let(pattern, value, span) => {
            let label = match pattern {
                Pattern::Variable(name) => format!("let {}", ast.name(*name)),
                Pattern::Tuple(parts) => format!("let ({})", names(parts).join(", ")),
                Pattern::Function(name, params) => format!("let rec {} {}", ast.name(*name), names(params).join(" ")),
            };
            node(outline, ast, &label, *span, &[*value]);
        }
    }
}

fn node(outline: &mut Outline, ast: &Ast, label: &str, span: Span, children: &[ExprId]) {
    outline.node(label, span, |outline| children.iter().for_each(|&child| expr(outline, ast, child)));
}

/// From this the language server does all: definitions, references, renaming, hover, symbols, completion and colours.
pub fn names(ast: &Ast, facts: &Facts) -> Names {
    let mut names = Names::default();
    // The built-ins come first, so each has its own index as its id.
    for builtin in BUILTINS {
        let mut types = Types::default();
        let ty = builtin.instantiate(&mut types, Span::NONE);
        let detail = format!("{} : {}", builtin.name, Notation::new(&types).show(ty));
        let everywhere = Span::new(0, u32::MAX);
        names.definitions.push(Definition::new(builtin.name, DefinitionKind::Function, Span::NONE, everywhere, detail));
    }

    let detail = |name, ty| format!("{name} : {}", Notation { types: &facts.types, letters: None }.show(ty));
    let mut ids: Arena<VariableId, Option<DefinitionId>> = Arena::filled(ast.variables.len(), None);
    for (id, variable) in facts.variables.iter().filter(|&(id, _)| ast.is_named(id)) {
        let (name, span) = (ast.name(id), ast.variables[id].span);
        let mut definition = Definition::new(name, variable.kind, span, variable.visible, detail(name, variable.ty));
        definition.extent = variable.extent;
        ids[id] = Some(names.definitions.push(definition));
    }

    for (expr, meaning) in facts.meanings.iter() {
        let definition = meaning.and_then(|meaning| match meaning {
            Meaning::Variable(variable, _) => ids[variable],
            Meaning::Builtin(index, _) => Some(DefinitionId::new(index)),
        });
        names.references.extend(definition.map(|definition| Reference::new(ast.span(expr), definition)));
    }
    names
}
