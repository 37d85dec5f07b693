//! The WebAssembly back end: a WASI preview 1 command.
//!
//! Every value is an `i64`, and an address is cut to 32 bits where it is used. Functions are numbered in this order:
//! the imports, the `wasi` support functions, the module's own.

mod control;
mod instructions;
mod pages;
mod wasi;

use quintet_source::Id;
use quintet_ssa::ir::{FunctionId, Module};
use rustc_hash::FxHashMap;
use wasm_encoder::{
    CodeSection, ConstExpr, DataSection, ElementSection, Elements, EntityType, ExportKind, ExportSection,
    FunctionSection, ImportSection, MemorySection, MemoryType, NameMap, NameSection, RefType, TableSection, TableType,
    TypeSection, ValType,
};

use pages::PAGE;
use wasi::{CONTEXT, Import, Support};

/// The bytes of a `.wasm` file that runs a standalone module.
pub fn compile(module: &Module) -> Vec<u8> {
    let entry = function_index(module.entry.expect("a standalone module has an entry"));
    let mut tables = Tables::default();
    let (mut imports, mut functions, mut code) = (ImportSection::new(), FunctionSection::new(), CodeSection::new());
    let mut names = NameMap::new();

    for import in Import::ALL {
        let (name, params, results) = import.describe();
        let signature = tables.signature(ValType::I32, params, results);
        imports.import("wasi_snapshot_preview1", name, EntityType::Function(signature));
        names.append(import.index(), name);
    }
    for support in Support::ALL {
        let (name, params, results) = support.describe();
        functions.function(tables.signature(ValType::I64, params, results));
        code.function(&support.body(entry));
        names.append(support.index(), name);
    }
    for (id, function) in module.functions.iter() {
        functions.function(tables.signature(ValType::I64, function.params().len(), function.results.len()));
        code.function(&control::translate(function, &mut tables));
        names.append(function_index(id), &function.name[..function.name.floor_char_boundary(LONGEST_NAME)]);
    }

    let slots = u64::from(FIRST_SLOT) + tables.addressed.len() as u64;
    let table = TableType {
        element_type: RefType::FUNCREF,
        table64: false,
        minimum: slots,
        maximum: Some(slots),
        shared: false,
    };
    let pages = (CONTEXT as u64 + module.context_size as u64).div_ceil(PAGE as u64);
    let memory = MemoryType { minimum: pages, maximum: None, memory64: false, shared: false, page_size_log2: None };
    let mut exports = ExportSection::new();
    exports.export("memory", ExportKind::Memory, 0).export("_start", ExportKind::Func, Support::Start.index());
    let addressed = Elements::Functions(tables.addressed.into());
    let mut name_section = NameSection::new();
    name_section.functions(&names);

    let mut file = wasm_encoder::Module::new();
    file.section(&tables.types)
        .section(&imports)
        .section(&functions)
        .section(TableSection::new().table(table))
        .section(MemorySection::new().memory(memory))
        .section(&exports)
        .section(ElementSection::new().active(None, &ConstExpr::i32_const(FIRST_SLOT as i32), addressed))
        .section(&code)
        .section(DataSection::new().active(0, &ConstExpr::i32_const(CONTEXT), module.data.iter().copied()))
        .section(&name_section);
    file.finish()
}

/// Engines refuse very long names.
const LONGEST_NAME: usize = 1000;
/// No function's address is 0.
const FIRST_SLOT: u32 = 1;

fn function_index(function: FunctionId) -> u32 {
    (Import::ALL.len() + Support::ALL.len() + function.index()) as u32
}

/// What code refers to by number, gathered as it is written.
#[derive(Default)]
struct Tables {
    types: TypeSection,
    signatures: FxHashMap<(ValType, usize, usize), u32>,
    /// The functions whose address is taken.
    addressed: Vec<u32>,
    slots: FxHashMap<FunctionId, u32>,
}

impl Tables {
    /// The type of a function that takes and gives so many values of one type.
    fn signature(&mut self, ty: ValType, params: usize, results: usize) -> u32 {
        *self.signatures.entry((ty, params, results)).or_insert_with(|| {
            self.types.ty().function(vec![ty; params], vec![ty; results]);
            self.types.len() - 1
        })
    }

    /// A function's slot in the table.
    fn address(&mut self, function: FunctionId) -> u32 {
        *self.slots.entry(function).or_insert_with(|| {
            self.addressed.push(function_index(function));
            FIRST_SLOT + self.addressed.len() as u32 - 1
        })
    }
}
