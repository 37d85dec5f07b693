//! The checker's messages. Each says what was expected and found, points at what made it so, and guesses the cure.

use quintet::lang::checks;
use quintet::source::{Diagnostic, Span, Symbol};

use super::ast::{Ast, ExprId, Operator};
use super::builtins::BUILTINS;
use super::lexer::Kind;
use super::types::{Notation, Shape, TypeId, Types};
use super::{codes, habits};

/// An expression's type, and the code to blame if that is the wrong one.
#[derive(Clone, Copy)]
pub struct Typed {
    pub ty: TypeId,
    pub span: Span,
}

pub fn mismatch(ast: &Ast, types: &Types, expected: TypeId, found: Typed, clash: [TypeId; 2]) -> Diagnostic {
    let mut notation = Notation::new(types);
    let message = format!("expected `{}`, found `{}`", notation.show(expected), notation.show(found.ty));
    let mut error = Diagnostic::new(codes::MISMATCH, found.span, message);
    for (part, reason) in clash.into_iter().zip(["is expected because of this", "comes from here"]) {
        error = with_origin(error, types.get(part).origin, format!("`{}` {reason}", notation.show(part)));
    }
    let text = ast.source.slice(found.span);
    match (types.get(expected).shape, types.get(found.ty).shape) {
        (Shape::Float, Shape::Int) if text.parse::<i64>().is_ok() => {
            error.fix(format!("write the float as `{text}.0`"), found.span.after(), ".0")
        }
        (Shape::Float, Shape::Int) => error.help("convert an `int` with `float_of_int`"),
        (Shape::Int, Shape::Float) => error.help("convert a `float` with `truncate`"),
        (Shape::Bool, Shape::Int) => error.help("compare it, as in `n <> 0`"),
        (Shape::Function, Shape::Function) => error,
        (_, Shape::Function) => error.help("this is a function: to call it, give it its arguments"),
        _ => error,
    }
}

/// Points at where a type came from, unless the error is there already.
fn with_origin(error: Diagnostic, origin: Span, label: String) -> Diagnostic {
    let place = error.primary.span;
    if origin.end <= place.start || place.end <= origin.start { error.also(origin, label) } else { error }
}

/// Where an operand is wrong, the operator may be the real mistake.
pub fn with_advice(error: Diagnostic, ast: &Ast, types: &Types, sign: Operator, operands: &[Typed]) -> Diagnostic {
    let has = |shape| operands.iter().any(|operand| types.get(operand.ty).shape == shape);
    let text = ast.source.slice(sign.span);
    let (what, other) = match operands {
        [left, right] if sign.kind == Kind::Minus && types.get(left.ty).shape == Shape::Function => {
            let edits = checks::parenthesise(sign.span.to(right.span));
            return Diagnostic { helps: vec![], ..error }.fix_all("this `-` subtracts: write `f (-x)`", edits);
        }
        _ if sign.takes_floats() && has(Shape::Int) && !has(Shape::Float) => ("integers", text.replace('.', "")),
        _ if !sign.takes_floats() && has(Shape::Float) && sign.kind != Kind::Mod => ("floats", format!("{text}.")),
        _ => return error,
    };
    if has(Shape::Int) && has(Shape::Float) {
        return error.help(format!("or make both floats, and use `{other}`"));
    }
    // Whoever gives floats to `+` does not want them truncated.
    let error = if has(Shape::Float) { Diagnostic { helps: vec![], ..error } } else { error };
    error.fix(format!("for {what}, use `{other}`"), sign.span, other)
}

/// A call of what is no function, or with the wrong number of arguments.
pub fn wrong_call(ast: &Ast, types: &Types, callee: Typed, args: &[ExprId]) -> Diagnostic {
    let (node, ty) = (types.get(callee.ty), Notation::new(types).show(callee.ty));
    let wanted = if node.shape == Shape::Function { node.parts.len() - 1 } else { 0 };
    let message = match wanted {
        0 => format!("this is called, but it has type `{ty}`"),
        _ => format!("this function takes {}, but gets {}", checks::counted(wanted, "argument"), args.len()),
    };
    let error = Diagnostic::new(codes::WRONG_CALL, callee.span, message);
    let error = if wanted == 0 { error } else { error.label(format!("it has type `{ty}`")) };
    let error = with_origin(error, node.origin, "its type comes from here".to_owned());
    let Some(&extra) = args.get(wanted) else {
        return error.note("a function takes all its arguments at once, with spaces between them: `f x y`");
    };
    let call = callee.span.to(args[..wanted].last().map_or(callee.span, |&last| ast.span(last)));
    if ast.source.position(call.end).line < ast.source.position(ast.span(extra).start).line {
        error.fix("if the next line is a step of its own, add `;`", call.after(), ";")
    } else if wanted == 0 {
        error.help("is an operator, a `,` or a `;` missing after it?")
    } else if types.get(node.parts[wanted]).shape == Shape::Function {
        error.fix_all("to call the function that it returns, bracket the first call", checks::parenthesise(call))
    } else {
        error.help("an argument that is itself a call needs brackets: `f (g x)`")
    }
}

pub fn endless(types: &Types, part: TypeId, whole: TypeId, place: Span) -> Diagnostic {
    let mut notation = Notation::new(types);
    let label = format!("`{}` would have to be `{}`", notation.show(part), notation.show(whole));
    Diagnostic::new(codes::ENDLESS_TYPE, place, "this needs a type that contains itself").label(label)
}

pub fn not_comparable(types: &Types, operator: Operator, ty: TypeId) -> Diagnostic {
    let message = format!("values of type `{}` cannot be compared", Notation::new(types).show(ty));
    Diagnostic::new(codes::NOT_COMPARABLE, operator.span, message)
        .note("a comparison takes two `int`s, two `float`s or two `bool`s")
}

pub fn unknown(ast: &Ast, name: Symbol, span: Span, visible: impl Iterator<Item = Symbol>) -> Diagnostic {
    let text = &ast.symbols[name];
    if let Some(advice) = habits::missing_function(text) {
        return checks::unknown("name", text, span, []).help(advice);
    }
    let candidates = visible.map(|symbol| &ast.symbols[symbol]).chain(BUILTINS.iter().map(|builtin| builtin.name));
    let error = checks::unknown("name", text, span, candidates);
    match ast.variables.items().iter().find(|variable| variable.symbol == name) {
        Some(elsewhere) => error.also(elsewhere.span, "this one is not in scope there"),
        None => error,
    }
}
