//! Functions that the host supplies. One that is used as a value becomes a function that only calls the host.

use quintet_core::{self as core, Construct};
use quintet_source::Span;
use rustc_hash::FxHashMap;

use super::body::Body;
use crate::ir::{Foreign, Import, ImportId, Module, Op, Value, Values};

/// Declares all the program's imports, called or not.
pub fn declare(program: &core::Program, module: &mut Module) -> FxHashMap<core::FunctionId, ImportId> {
    let mut declared = FxHashMap::default();
    for (id, function) in program.functions.iter().filter(|&(id, _)| program.is_imported(id)) {
        if let Some(body) = function.body
            && let Some(Construct::Import { is_pure }) = program.construct(body)
        {
            let params = function.params.iter().filter_map(|&param| foreign(program.locals[param].ty)).collect();
            let import = Import { name: function.name.clone(), params, result: foreign(function.result), is_pure };
            declared.insert(id, module.imports.push(import));
        }
    }
    declared
}

pub fn foreign(ty: core::Type) -> Option<Foreign> {
    match ty {
        core::Type::INT => Some(Foreign::Int),
        core::Type::FLOAT => Some(Foreign::Float),
        core::Type::BOOL => Some(Foreign::Bool),
        core::Type::STRING => Some(Foreign::String),
        _ => None,
    }
}

impl Body<'_, '_> {
    /// An error of the host's names this place.
    pub fn call_import(&mut self, id: ImportId, args: &[Value], span: Span) -> Values {
        let (imported, result) = (self.module.imported(id), self.module.imports[id].result.map(Foreign::ty));
        self.blame(span).multiple(Op::Import(imported), args, result.as_slice())
    }
}
