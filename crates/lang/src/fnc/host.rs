//! Checks the calls of the functions that a host supplies.
//!
//! An argument converts as it would elsewhere: to an integer as for unary `+`, to a string as for `echo`, and never to a
//! boolean. A function that gives `()` gives 0, as one of the program's does when it has no `return`.

use quintet_core::{Signature, ValueType};
use quintet_source::{Diagnostic, Diagnostics, Span, codes as shared};

use super::ast::Ast;
use super::check::Resolution;
use super::codes;
use super::demand::{Demand, WORD};
use super::infer::{Inference, NodeId, Types};
use crate::checks::counted;

/// What fnc has for a host's type: nothing, for a float.
pub fn own_type(ty: &ValueType) -> Types {
    match ty {
        ValueType::Int | ValueType::Unit => Types::INT,
        ValueType::Bool => Types::BOOL,
        ValueType::String => Types::STRING,
        _ => Types::NONE,
    }
}

/// Reports what is wrong with a call that gives this many arguments, whatever they are.
pub fn check_call(signature: &Signature, call: Span, given: usize, diagnostics: &mut Diagnostics) {
    let Signature { name, params, result, .. } = signature;
    let (code, message) = if let Some(ty) = params.iter().chain([result]).find(|ty| own_type(ty) == Types::NONE) {
        (codes::HOST_TYPE, format!("`{name}` cannot be called from fnc, which has no `{ty}`"))
    } else if given != params.len() {
        (shared::ARGUMENT_COUNT, format!("`{name}` takes {}, but gets {given}", counted(params.len(), "argument")))
    } else {
        return;
    };
    diagnostics.error(|| Diagnostic::new(code, call, message).note(supplies(signature)));
}

/// Reports the arguments that can never fit. Any other that may not fit is checked at run time.
pub fn check_arguments(ast: &Ast, resolution: &Resolution, inference: &Inference, diagnostics: &mut Diagnostics) {
    for (id, call) in ast.calls.iter() {
        let Some(signature) = resolution.supplied_callee(ast, id) else { continue };
        for (index, (&argument, param)) in ast.arguments[call.arguments].iter().zip(&signature.params).enumerate() {
            let node = inference.node(argument);
            let (found, wanted) = (inference.types_anywhere(node).assigned(), own_type(param));
            let what = match wanted {
                _ if found == Types::NONE => continue,
                Types::INT if node == NodeId::WORD => WORD,
                Types::INT if !found.meets(Types::NUMERIC) => found.phrase(),
                Types::BOOL if !found.meets(Types::BOOL) => found.phrase(),
                _ => continue,
            };
            let message = Demand::Argument { function: &signature.name, index, wanted }.to_string();
            let error = || Diagnostic::new(codes::HOST_ARGUMENT, ast.exprs[argument].span, message);
            diagnostics.error(|| error().label(format!("this is {what}")).note(supplies(signature)));
        }
    }
}

fn supplies(signature: &Signature) -> String {
    format!("the host supplies `{signature}`")
}
