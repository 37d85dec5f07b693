//! The functions that a host supplies. They are curried like any other, and one with no parameters takes `()`.

use quintet_core::{Signature, ValueType};
use quintet_source::{Diagnostic, Span, id};

use super::{Checker, Meaning};
use crate::lama::codes;
use crate::lama::types::Type;

id! { pub struct SuppliedId; }

/// A function of the host's whose name is in the file.
pub struct Supplied {
    pub signature: Signature,
    /// Never empty.
    pub params: Vec<Type>,
    pub result: Type,
    /// The type of its name: [`Type::ERROR`], if lama lacks one of its types.
    pub whole: Type,
}

impl Checker<'_> {
    /// These come first, so that the built-in functions and the file's definitions hide them.
    pub(super) fn declare_supplied(&mut self) {
        for signature in self.host {
            let Some(symbol) = self.symbols.get(&signature.name) else { continue };
            let mut params = Vec::from_iter(signature.params.iter().map(own_type));
            if params.is_empty() {
                params.push(Type::UNIT);
            }
            let result = own_type(&signature.result);
            let whole = self.checked.types.function(params.iter().copied(), result);
            let id = self.checked.supplied.push(Supplied { signature: signature.clone(), params, result, whole });
            self.scopes.declare(symbol, Meaning::Supplied(id));
        }
    }

    pub(super) fn mention_supplied(&mut self, id: SuppliedId, span: Span) -> Type {
        let Supplied { signature, whole, .. } = &self.checked.supplied[id];
        let foreign = signature.params.iter().chain([&signature.result]).find(|ty| own_type(ty) == Type::ERROR);
        if let Some(ty) = foreign.filter(|_| self.is_reporting()) {
            let message = format!("`{}` cannot be called from lama, which has no `{ty}`", signature.name);
            let error = Diagnostic::new(codes::HOST_TYPE, span, message);
            self.diagnostics.report(error.note(format!("the host supplies `{signature}`")));
        }
        *whole
    }
}

fn own_type(ty: &ValueType) -> Type {
    match ty {
        ValueType::Int => Type::INT,
        ValueType::Bool => Type::BOOL,
        ValueType::Unit => Type::UNIT,
        _ => Type::ERROR,
    }
}
