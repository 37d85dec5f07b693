//! The WebAssembly back end: a WASI preview 1 command.
//!
//! Every value is an `i64` or an `f64`, and an address is cut to 32 bits where it is used.

mod control;
mod float;
mod imports;
mod instructions;
mod pages;
mod wasi;

use quintet_source::Id;
use quintet_ssa::ir::{Class, Function, FunctionId, ImportId, Module, Value};
use rustc_hash::FxHashMap;
use wasm_encoder::{
    CodeSection, ConstExpr, DataSection, ElementSection, Elements, EntityType, ExportKind, ExportSection,
    FunctionSection, ImportSection, MemorySection, MemoryType, NameMap, NameSection, RefType, TableSection, TableType,
    TypeSection, ValType,
};

pub use imports::check;
use pages::PAGE;
use wasi::{CONTEXT, Import, Support};

/// The bytes of a `.wasm` file that runs a standalone module, which has passed [`check`].
pub fn compile(module: &Module) -> Vec<u8> {
    let entry = module.entry.expect("a standalone module has an entry");
    let numbering = Numbering { hosts: module.imports.len() as u32 };
    let mut tables = Tables { numbering, ..Tables::default() };
    let (mut imports, mut functions, mut code) = (ImportSection::new(), FunctionSection::new(), CodeSection::new());
    let mut names = NameMap::new();

    for import in Import::ALL {
        let (name, params, results) = import.describe();
        let signature = tables.signature(vec![ValType::I32; params], vec![ValType::I32; results]);
        imports.import("wasi_snapshot_preview1", name, EntityType::Function(signature));
        names.append(import.index(), name);
    }
    for (id, import) in module.imports.iter() {
        let (params, results) = imports::signature(import);
        imports.import(imports::MODULE, &import.name, EntityType::Function(tables.signature(params, results)));
        names.append(numbering.host(id), shortened(&import.name));
    }
    for support in Support::ALL {
        let (name, params, results) = support.describe();
        functions.function(tables.signature(vec![ValType::I64; params], vec![ValType::I64; results]));
        code.function(&support.body(numbering, entry));
        names.append(numbering.support(support), name);
    }
    for (id, function) in module.functions.iter() {
        functions
            .function(tables.signature(types_of(function, function.params().iter().copied()), results_of(function)));
        code.function(&control::translate(module, function, &mut tables));
        names.append(numbering.function(id), shortened(&function.name));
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
    exports.export("memory", ExportKind::Memory, 0).export(
        "_start",
        ExportKind::Func,
        numbering.support(Support::Start),
    );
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

fn shortened(name: &str) -> &str {
    &name[..name.floor_char_boundary(LONGEST_NAME)]
}

fn value_type(class: Class) -> ValType {
    match class {
        Class::Word => ValType::I64,
        Class::Float => ValType::F64,
    }
}

fn types_of(function: &Function, values: impl IntoIterator<Item = Value>) -> Vec<ValType> {
    values.into_iter().map(|value| value_type(function[value].ty.class())).collect()
}

fn results_of(function: &Function) -> Vec<ValType> {
    function.results.iter().map(|ty| value_type(ty.class())).collect()
}

/// Functions are numbered in this order: WASI's, the host's, the support functions, the module's own.
#[derive(Clone, Copy, Default)]
struct Numbering {
    hosts: u32,
}

impl Numbering {
    fn host(self, import: ImportId) -> u32 {
        (Import::ALL.len() + import.index()) as u32
    }

    fn support(self, support: Support) -> u32 {
        Import::ALL.len() as u32 + self.hosts + support as u32
    }

    fn function(self, function: FunctionId) -> u32 {
        self.hosts + (Import::ALL.len() + Support::ALL.len() + function.index()) as u32
    }
}

/// What code refers to by number, gathered as it is written.
#[derive(Default)]
struct Tables {
    numbering: Numbering,
    types: TypeSection,
    signatures: FxHashMap<(Vec<ValType>, Vec<ValType>), u32>,
    /// The functions whose address is taken.
    addressed: Vec<u32>,
    slots: FxHashMap<FunctionId, u32>,
}

impl Tables {
    /// The type of a function that takes and gives these.
    fn signature(&mut self, params: Vec<ValType>, results: Vec<ValType>) -> u32 {
        *self.signatures.entry((params, results)).or_insert_with_key(|(params, results)| {
            self.types.ty().function(params.iter().copied(), results.iter().copied());
            self.types.len() - 1
        })
    }

    /// A function's slot in the table.
    fn address(&mut self, function: FunctionId) -> u32 {
        *self.slots.entry(function).or_insert_with(|| {
            self.addressed.push(self.numbering.function(function));
            FIRST_SLOT + self.addressed.len() as u32 - 1
        })
    }
}
