//! Functions that the host supplies. Each becomes a function that only calls the host, so it is a value like any other.

use quintet_core::{self as core, Construct};
use rustc_hash::FxHashMap;

use super::body::Body;
use crate::ir::{Foreign, Import, ImportId, Module, Op, Values};

/// Declares all the program's imports, called or not, by the expressions that are their bodies.
pub fn declare(program: &core::Program, module: &mut Module) -> FxHashMap<core::ExprId, ImportId> {
    let mut declared = FxHashMap::default();
    for (_, function) in program.functions.iter().filter(|&(id, _)| program.is_imported(id)) {
        if let Some(body) = function.body
            && let Some(Construct::Import { is_pure }) = program.construct(body)
        {
            let params = function.params.iter().filter_map(|&param| foreign(program.locals[param].ty)).collect();
            let import = Import { name: function.name.clone(), params, result: foreign(function.result), is_pure };
            declared.insert(body, module.imports.push(import));
        }
    }
    declared
}

fn foreign(ty: core::Type) -> Option<Foreign> {
    match ty {
        core::Type::INT => Some(Foreign::Int),
        core::Type::FLOAT => Some(Foreign::Float),
        core::Type::BOOL => Some(Foreign::Bool),
        core::Type::STRING => Some(Foreign::String),
        _ => None,
    }
}

impl Body<'_, '_> {
    /// The body of an imported function.
    pub fn import(&mut self, body: core::ExprId) -> Values {
        let imported = self.module.imported(self.unit.imports[&body]);
        let (params, results) = (self.at.function.params().to_vec(), self.at.function.results.clone());
        self.at.multiple(Op::Import(imported), &params, &results)
    }
}
