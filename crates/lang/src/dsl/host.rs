//! Calls of the functions that a host supplies.
//!
//! dsl has only integers. So a `bool` parameter is true for any but 0, a `bool` result is 1 or 0, and `()` is 0.

use quintet_core::{Builder, ExprId, FunctionId, Signature, ValueType};
use quintet_source::{Diagnostic, Diagnostics, Span, codes as shared};
use rustc_hash::FxHashMap;

use super::codes;
use crate::checks::counted;

/// Reports what is wrong with a call that gives this many arguments.
pub fn check_call(signature: &Signature, call: Span, given: usize, diagnostics: &mut Diagnostics) {
    let Signature { name, params, result, .. } = signature;
    let is_foreign = |ty: &&ValueType| !matches!(ty, ValueType::Int | ValueType::Bool | ValueType::Unit);
    let (code, message) = if let Some(ty) = params.iter().chain([result]).find(is_foreign) {
        (codes::HOST_TYPE, format!("`{name}` cannot be called from dsl, which has no `{ty}`"))
    } else if given != params.len() {
        (shared::ARGUMENT_COUNT, format!("`{name}` takes {}, but gets {given}", counted(params.len(), "argument")))
    } else {
        return;
    };
    diagnostics.error(|| Diagnostic::new(code, call, message).note(format!("the host supplies `{signature}`")));
}

/// The import for each of the host's functions that has been called so far.
#[derive(Default)]
pub struct Imports(FxHashMap<String, FunctionId>);

impl Imports {
    /// A call that takes `int`s and gives one.
    pub fn call(&mut self, builder: &mut Builder, signature: &Signature, mut args: Vec<ExprId>, span: Span) -> ExprId {
        let import = *self.0.entry(signature.name.clone()).or_insert_with(|| builder.import_signature(signature, span));
        for (arg, _) in args.iter_mut().zip(&signature.params).filter(|(_, param)| **param == ValueType::Bool) {
            *arg = builder.as_bool(*arg, span);
        }
        let call = builder.call(import, &args, span);
        if signature.result == ValueType::Unit {
            let zero = builder.int(0);
            builder.block(&[call, zero])
        } else {
            builder.as_int(call, span)
        }
    }
}
