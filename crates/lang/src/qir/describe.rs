//! Core's tree, for tools.

use quintet_core::{Callee, ExprId, ExprKind, Program};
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
    let label = format!("{}: {}", label(program, expr.kind), program.types.describe(expr.ty));
    outline.node(label, span, |outline| program.for_each_child(id, |child| add(program, child, span, outline)));
}

fn label(program: &Program, kind: ExprKind) -> String {
    let callee = |callee| match callee {
        Callee::Function(function) => &program.functions[function].name,
        Callee::Value(_) => "a value",
    };
    match kind {
        ExprKind::Int(value) => value.to_string(),
        ExprKind::Bool(value) => value.to_string(),
        ExprKind::String(string) => format!("{:?}", String::from_utf8_lossy(&program.strings[string])),
        ExprKind::Local(local) => format!("local {}", program.locals[local].name),
        ExprKind::Global(global) => format!("global {}", program.globals[global].name),
        ExprKind::Let(local, _) => format!("let {}", program.locals[local].name),
        ExprKind::SetLocal(local, _) => format!("assign {}", program.locals[local].name),
        ExprKind::SetGlobal(global, _) => format!("assign {}", program.globals[global].name),
        ExprKind::Op(op, _) => op.spelling().to_owned(),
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
