//! Core's tree, for tools.

use quintet_core::{Callee, Construct, ExprId, ExprKind, Place, Program, StringId, Type};
use quintet_source::Span;

use crate::Outline;

pub fn outline(program: &Program) -> Outline {
    let mut outline = Outline::default();
    for function in program.functions.items() {
        outline.node(format!("fn {}", function.name), function.span, |outline| {
            function.body.into_iter().for_each(|body| add(program, body, function.span, outline));
        });
    }
    outline
}

fn add(program: &Program, id: ExprId, outer: Span, outline: &mut Outline) {
    let expr = program.exprs[id];
    let span = if expr.span == Span::NONE { outer } else { expr.span };
    let label = format!("{}: {}", label(program, id), program.types.describe(expr.ty));
    outline.node(label, span, |outline| match program.construct(id) {
        Some(construct) => add_parts(program, construct, span, outline),
        None => program.for_each_child(id, |child| add(program, child, span, outline)),
    });
}

/// The parts of a construct that are expressions. Its label shows the others.
fn add_parts(program: &Program, construct: Construct, span: Span, outline: &mut Outline) {
    let mut add_all = |parts: &[ExprId]| parts.iter().for_each(|&part| add(program, part, span, outline));
    match construct {
        Construct::New(values) | Construct::Case { values, .. } => add_all(values),
        Construct::GetField { object, .. } => add_all(&[object]),
        Construct::SetField { object, value, .. } => add_all(&[object, value]),
        Construct::Labelled { body, .. } | Construct::At { body, .. } => add_all(&[body]),
        Construct::Match { subject, arms } => {
            add_all(&[subject]);
            for arm in arms {
                let key =
                    |&key: &i64| member(program, program.exprs[subject].ty, key as usize).unwrap_or(key.to_string());
                let keys = if arm.keys.is_empty() { vec!["_".to_owned()] } else { arm.keys.iter().map(key).collect() };
                outline.node(format!("case {}", keys.join(" | ")), arm.span, |outline| {
                    add(program, arm.body, arm.span, outline)
                });
            }
        }
        _ => {}
    }
}

fn member(program: &Program, ty: Type, index: usize) -> Option<String> {
    program.types.members(ty).get(index).map(|member| member.name.to_string())
}

fn construct_label(program: &Program, id: ExprId) -> Option<String> {
    let text = |string: StringId| String::from_utf8_lossy(&program.strings[string]);
    Some(match program.construct(id)? {
        Construct::Float(value) => format!("{value:?}"),
        Construct::GetField { object, field } => format!("field {}", member(program, program.exprs[object].ty, field)?),
        Construct::SetField { object, field, .. } => {
            format!("assign field {}", member(program, program.exprs[object].ty, field)?)
        }
        Construct::Case { case, .. } => format!("make {}", member(program, program.exprs[id].ty, case)?),
        Construct::Labelled { label, .. } => format!("@{}", text(label)),
        Construct::Break(label) => format!("break @{}", text(label)),
        Construct::Continue(label) => format!("continue @{}", text(label)),
        Construct::At { place, .. } => {
            let Place { file, line, column, .. } = program.place(place)?;
            format!("at {file:?}:{line}:{column}")
        }
        _ => return None,
    })
}

fn label(program: &Program, id: ExprId) -> String {
    let callee = |callee| match callee {
        Callee::Function(function) => &program.functions[function].name,
        Callee::Value(_) => "a value",
    };
    match program.exprs[id].kind {
        ExprKind::Int(value) => value.to_string(),
        ExprKind::Bool(value) => value.to_string(),
        ExprKind::String(string) => format!("{:?}", String::from_utf8_lossy(&program.strings[string])),
        ExprKind::Local(local) => format!("local {}", program.locals[local].name),
        ExprKind::Global(global) => format!("global {}", program.globals[global].name),
        ExprKind::Let(local, _) => format!("let {}", program.locals[local].name),
        ExprKind::SetLocal(local, _) => format!("assign {}", program.locals[local].name),
        ExprKind::SetGlobal(global, _) => format!("assign {}", program.globals[global].name),
        ExprKind::Op(op, _) => construct_label(program, id).unwrap_or_else(|| op.spelling().to_owned()),
        ExprKind::Field(_, index) => format!("field {index}"),
        ExprKind::Call(target, _) => format!("call {}", callee(target)),
        ExprKind::TailCall(target, _) => format!("become {}", callee(target)),
        ExprKind::Closure(function, _) => format!("closure {}", callee(function.into())),
        ExprKind::Tuple(_) => "tuple".to_owned(),
        ExprKind::Block(_) => "block".to_owned(),
        ExprKind::If(..) => "if".to_owned(),
        ExprKind::Loop(_) => "loop".to_owned(),
        ExprKind::Break => "break".to_owned(),
        ExprKind::Continue => "continue".to_owned(),
        ExprKind::Return(_) => "return".to_owned(),
        ExprKind::Fail(_) => "fail".to_owned(),
    }
}
