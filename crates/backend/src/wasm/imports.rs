//! The program's imports, which are functions of the module `env`.

use quintet_ssa::ir::{Foreign, Import, Imported, Module, Value};
use wasm_encoder::ValType;

use super::instructions::Writer;
use crate::imports::{arguments, check_each};

/// Where an engine looks for them.
pub const MODULE: &str = "env";

/// Engines refuse a function that takes more.
const MOST_PARAMS: usize = 1000;

/// Refuses a module with an import that WebAssembly cannot have. The message names it.
pub fn check(module: &Module) -> Result<(), String> {
    check_each(module, "wasm", |import| {
        (signature(import).0.len() > MOST_PARAMS).then(|| format!("it takes more than {MOST_PARAMS} values"))
    })
}

/// The types of an import's parameters and results.
pub fn signature(import: &Import) -> (Vec<ValType>, Vec<ValType>) {
    let types = |foreign: &Foreign| match foreign {
        Foreign::Int => vec![ValType::I64],
        Foreign::Float => vec![ValType::F64],
        Foreign::Bool => vec![ValType::I32],
        Foreign::String | Foreign::Ints | Foreign::Floats => vec![ValType::I32; 2],
    };
    (import.params.iter().flat_map(types).collect(), import.result.iter().flat_map(types).collect())
}

impl Writer<'_> {
    /// Calls an import, and leaves its result.
    pub(super) fn call_host(&mut self, imported: Imported, args: &[Value]) {
        let (import, index) = (&self.module.imports[imported.id], self.tables.numbering.host(imported.id));
        for (param, values) in arguments(import, args) {
            match param {
                Foreign::Int | Foreign::Float => _ = self.push_all(values),
                Foreign::Bool => _ = self.push_all(values).i64_const(0).i64_ne(),
                Foreign::String | Foreign::Ints | Foreign::Floats => _ = self.push_low_halves(values),
            }
        }
        self.sink().call(index);
        if import.result == Some(Foreign::Bool) {
            self.sink().i32_const(0).i32_ne().i64_extend_i32_u();
        }
    }
}
