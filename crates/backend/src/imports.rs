//! What imports have in common in WebAssembly and in C.

use quintet_ssa::ir::{Foreign, Import, Module, Value};

/// Refuses the first import that gives a string, or against which the target has an `objection` of its own.
pub fn check_each(module: &Module, target: &str, objection: impl Fn(&Import) -> Option<String>) -> Result<(), String> {
    for import in module.imports.items() {
        let gives_string = (import.result == Some(Foreign::String)).then(|| "it gives a `string`".to_owned());
        if let Some(reason) = gives_string.or_else(|| objection(import)) {
            return Err(format!("the target `{target}` cannot import `{}`: {reason}", import.name.escape_debug()));
        }
    }
    Ok(())
}

/// Each parameter of an import, with the operands of a call that are for it. A string has an address and a length.
pub fn arguments<'a>(import: &'a Import, mut operands: &'a [Value]) -> impl Iterator<Item = (Foreign, &'a [Value])> {
    import.params.iter().map(move |&param| {
        let own;
        (own, operands) = operands.split_at(if param == Foreign::String { 2 } else { 1 });
        (param, own)
    })
}
