//! Calls of the functions that a host supplies.

use quintet_core::{self as core, FunctionId};
use quintet_source::Span;

use super::{Helper, Lowering};
use crate::lama::check::SuppliedId;

impl Lowering<'_> {
    /// A call with all its arguments.
    pub(super) fn call_supplied(&mut self, id: SuppliedId, args: &[core::ExprId], span: Span) -> core::ExprId {
        let signature = &self.checked.supplied[id].signature;
        let import = *self.imports[id].get_or_insert_with(|| self.core.import_signature(signature, span));
        if !signature.params.is_empty() {
            return self.core.call(import, args, span);
        }
        // The `()` does not go to the host, but what gives it may have effects.
        let call = self.core.call(import, &[], span);
        self.core.block(&[args[0], call])
    }

    /// The code of a value that waits for arguments. Each place that makes one has its own, so that a failure is reported
    /// there: whatever calls the value in the end cannot tell that it is the host's.
    pub(super) fn supplied_function(&mut self, id: SuppliedId, span: Span) -> FunctionId {
        let supplied = &self.checked.supplied[id];
        let params: Vec<_> = supplied.params.iter().map(|&param| self.representation(param)).collect();
        let result = self.representation(supplied.result);
        self.generate(Helper::Supplied(span), (&supplied.signature.name, &params, result), |this, params| {
            let args = this.get_all(params);
            this.call_supplied(id, &args, span)
        })
    }
}
