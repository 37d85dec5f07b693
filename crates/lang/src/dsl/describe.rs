//! A dsl program as tools see it.

use quintet_source::{Id, Span};

use super::ast::{Ast, Block, Expr, ExprId, ExprKind, Function, StatementKind};
use super::check::Resolution;
use crate::{Definition, DefinitionId, DefinitionKind, Names, Namespace, Outline, Reference};

pub fn outline(ast: &Ast) -> Outline {
    let mut outline = Outline::default();
    for function in ast.functions.items() {
        let memo = if function.is_memo { " [memo]" } else { "" };
        outline.node(format!("function {}{memo}", &ast.symbols[function.name.symbol]), function.span, |outline| {
            for parameter in &ast.parameters[function.parameters] {
                outline.leaf(format!("parameter {}", &ast.symbols[parameter.symbol]), parameter.span);
            }
            block(outline, ast, "body", function.body);
        });
    }
    outline
}

fn block(outline: &mut Outline, ast: &Ast, role: &str, Block { statements, span, .. }: Block) {
    outline.node(role, span, |outline| {
        for statement in &ast.statements[statements] {
            match statement.kind {
                StatementKind::If { test, then, otherwise } => outline.node("if", statement.span, |outline| {
                    expr(outline, ast, test);
                    block(outline, ast, "then", then);
                    block(outline, ast, "else", otherwise);
                }),
                StatementKind::Return(value) => {
                    outline.node("return", statement.span, |outline| expr(outline, ast, value))
                }
                StatementKind::Error(_) => outline.leaf("error", statement.span),
            }
        }
    });
}

fn expr(outline: &mut Outline, ast: &Ast, id: ExprId) {
    let Expr { kind, span } = ast.exprs[id];
    let (label, operands) = match kind {
        ExprKind::Integer(value) => (format!("integer {value}"), &[][..]),
        ExprKind::Name(symbol) => (format!("name {}", &ast.symbols[symbol]), &[][..]),
        ExprKind::Call(name, arguments) => (format!("call {}", &ast.symbols[name.symbol]), &ast.arguments[arguments]),
        ExprKind::Binary(left, operator, _, right) => (format!("binary {}", operator.sign()), &[left, right][..]),
        ExprKind::Error => ("error".to_owned(), &[][..]),
    };
    outline.node(label, span, |outline| operands.iter().for_each(|&operand| expr(outline, ast, operand)));
}

/// The functions come first, so that each has the index that it has in the tree.
pub fn names(ast: &Ast, resolution: &Resolution, file: Span) -> Names {
    let mut names = Names::default();
    for function in ast.functions.items() {
        let (name, span) = (&ast.symbols[function.name.symbol], function.name.span);
        let definition = Definition::new(name, DefinitionKind::Function, span, file, head(ast, function));
        names.definitions.push(Definition { namespace: Namespace::Functions, extent: function.span, ..definition });
    }

    // A function's expressions stand together in the arena, in the order of the functions.
    let mut exprs = ast.exprs.iter().peekable();
    for function in ast.functions.items() {
        let first_parameter = names.definitions.len();
        for parameter in &ast.parameters[function.parameters] {
            let (name, kind) = (&ast.symbols[parameter.symbol], DefinitionKind::Parameter);
            names.definitions.push(Definition::new(name, kind, parameter.span, function.body.span, name.to_owned()));
        }
        while let Some((id, expr)) = exprs.next_if(|(_, expr)| expr.span.start < function.span.end) {
            let target = match expr.kind {
                ExprKind::Call(name, _) => resolution.functions[name.symbol].map(|callee| (name.span, callee.index())),
                _ => resolution.parameters[id].map(|place| (expr.span, first_parameter + place as usize)),
            };
            names.references.extend(target.map(|(span, index)| Reference::new(span, DefinitionId::new(index))));
        }
    }
    names
}

fn head(ast: &Ast, function: &Function) -> String {
    let parameters: Vec<&str> =
        ast.parameters[function.parameters].iter().map(|name| &ast.symbols[name.symbol]).collect();
    let memo = if function.is_memo { " [memo]" } else { "" };
    format!("{}({}){memo}", &ast.symbols[function.name.symbol], parameters.join(", "))
}
