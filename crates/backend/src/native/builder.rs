//! Writes one function of CLIF. The input is in SSA form already, so this is only a cursor with some conveniences.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, AbiParam, BlockArg, BlockCall, InstBuilder, JumpTableData, MemFlagsData, Signature};
use cranelift_codegen::isa::CallConv;
use quintet_ssa::ir::{Class, Function, Type, Value};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::link::Symbol;
use super::target::Machine;

/// A short list of CLIF values.
pub type Words = SmallVec<[ir::Value; 4]>;

/// Memory that is known to be there, and may not be aligned.
pub const MEMORY: MemFlagsData = MemFlagsData::new().with_notrap();

/// A short list of CLIF types.
pub type Types = SmallVec<[ir::Type; 8]>;

/// The CLIF type that holds a value.
pub fn clif_type(ty: Type) -> ir::Type {
    match ty.class() {
        Class::Word => I64,
        Class::Float => F64,
    }
}

/// The CLIF types that hold some values of a function.
pub fn clif_types(function: &Function, values: impl IntoIterator<Item = Value>) -> Types {
    values.into_iter().map(|value| clif_type(function[value].ty)).collect()
}

/// The signature of a function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Shape {
    convention: CallConv,
    params: Types,
    pub results: Types,
}

impl Shape {
    /// That of a module's function whose address is taken.
    pub fn compiled(params: Types, results: Types) -> Shape {
        Shape { convention: CallConv::Tail, params, results }
    }

    /// That of a module's entry, and of its exports.
    pub fn root() -> Shape {
        Shape::compiled(smallvec![I64], smallvec![I64])
    }

    /// That of this function, when it is called by name.
    pub fn of(function: &Function) -> Shape {
        Shape {
            convention: if function.is_detour { CallConv::PreserveAll } else { CallConv::Tail },
            params: clif_types(function, function.params().iter().copied()),
            results: function.results.iter().copied().map(clif_type).collect(),
        }
    }

    /// That of a C function from words to one word, as all is that surrounds the module.
    pub fn foreign(machine: &Machine, params: usize) -> Shape {
        Shape { convention: machine.isa.default_call_conv(), params: smallvec![I64; params], results: smallvec![I64] }
    }

    fn signature(&self) -> Signature {
        let list = |types: &Types| types.iter().copied().map(AbiParam::new).collect();
        Signature { params: list(&self.params), returns: list(&self.results), call_conv: self.convention }
    }
}

/// Appends to a function.
pub struct Builder<'a> {
    pub machine: &'a Machine,
    pub cursor: FuncCursor<'a>,
    /// What each of the function's external names stands for.
    pub symbols: Vec<Symbol>,
    signatures: FxHashMap<Shape, ir::SigRef>,
    imports: FxHashMap<(Symbol, ir::SigRef), ir::FuncRef>,
}

impl<'a> Builder<'a> {
    /// A builder for an empty function.
    pub fn new(machine: &'a Machine, function: &'a mut ir::Function) -> Builder<'a> {
        let (symbols, signatures, imports) = Default::default();
        Builder { machine, cursor: FuncCursor::new(function), symbols, signatures, imports }
    }

    /// Gives the function its signature, and starts its entry block.
    pub fn begin(&mut self, shape: Shape) -> Words {
        self.cursor.func.signature = shape.signature();
        let entry = self.block_of(shape.params);
        self.enter(entry)
    }

    /// A new block with that many words as parameters.
    pub fn block(&mut self, params: usize) -> ir::Block {
        self.block_of(std::iter::repeat_n(I64, params))
    }

    /// A new block with parameters of these types.
    pub fn block_of(&mut self, params: impl IntoIterator<Item = ir::Type>) -> ir::Block {
        let dfg = &mut self.cursor.func.dfg;
        let block = dfg.make_block();
        for ty in params {
            dfg.append_block_param(block, ty);
        }
        block
    }

    /// Moves a block out of line.
    pub fn set_cold(&mut self, block: ir::Block) {
        self.cursor.func.layout.set_cold(block);
    }

    /// Goes on in a new block, and gives its parameters.
    pub fn enter(&mut self, block: ir::Block) -> Words {
        self.cursor.func.layout.append_block(block);
        self.cursor.goto_bottom(block);
        self.cursor.func.dfg.block_params(block).into()
    }

    /// The next instruction.
    pub fn ins(&mut self) -> ir::InsertBuilder<'_, &mut FuncCursor<'a>> {
        self.cursor.ins()
    }

    pub fn constant(&mut self, constant: i64) -> ir::Value {
        self.ins().iconst(I64, constant)
    }

    /// The context's address. Each use reads the register anew, so that no copy is kept alive or spilled.
    pub fn context(&mut self) -> ir::Value {
        self.ins().get_pinned_reg(I64)
    }

    pub fn jump(&mut self, block: ir::Block, args: &[ir::Value]) {
        self.ins().jump(block, &block_args(args));
    }

    /// Takes the first edge if `test` is not 0, else the second.
    pub fn branch(&mut self, test: ir::Value, yes: (ir::Block, &[ir::Value]), no: (ir::Block, &[ir::Value])) {
        self.ins().brif(test, yes.0, &block_args(yes.1), no.0, &block_args(no.1));
    }

    /// Goes to the block at that index, or to `otherwise` if there are not so many.
    pub fn jump_through(&mut self, index: ir::Value, blocks: impl Iterator<Item = ir::Block>, otherwise: ir::Block) {
        let mut edge = |block| BlockCall::new(block, [], &mut self.cursor.func.dfg.value_lists);
        let (otherwise, edges) = (edge(otherwise), Vec::from_iter(blocks.map(edge)));
        let table = self.cursor.func.create_jump_table(JumpTableData::new(otherwise, &edges));
        self.ins().br_table(index, table);
    }

    /// Leaves for `block` if `test` is not 0, and else goes on in a new block, as cold as the present one.
    pub fn leave_if(&mut self, test: ir::Value, block: ir::Block, args: &[ir::Value]) {
        let next = self.sibling(0);
        self.branch(test, (block, args), (next, &[]));
        self.enter(next);
    }

    /// A new block that is as cold as the present one.
    pub fn sibling(&mut self, params: usize) -> ir::Block {
        let block = self.block(params);
        if self.cursor.current_block().is_some_and(|present| self.cursor.func.layout.is_cold(present)) {
            self.set_cold(block);
        }
        block
    }

    /// Ends a block whose end is never reached.
    pub fn unreachable(&mut self) {
        self.ins().trap(ir::TrapCode::unwrap_user(1));
    }

    /// Calls a C function.
    pub fn call_foreign(&mut self, symbol: Symbol, args: &[ir::Value]) -> ir::Value {
        let callee = self.import(symbol, Shape::foreign(self.machine, args.len()));
        let call = self.ins().call(callee, args);
        self.results(call)[0]
    }

    /// The address of a symbol.
    pub fn address_of(&mut self, symbol: Symbol) -> ir::Value {
        // The signature matters only to a direct call.
        let function = self.import(symbol, Shape::compiled(Types::new(), Types::new()));
        self.ins().func_addr(I64, function)
    }

    pub fn results(&self, inst: ir::Inst) -> &[ir::Value] {
        self.cursor.func.dfg.inst_results(inst)
    }

    pub fn signature(&mut self, shape: Shape) -> ir::SigRef {
        *self.signatures.entry(shape).or_insert_with_key(|shape| self.cursor.func.import_signature(shape.signature()))
    }

    /// A reference to something else in the same image.
    pub fn import(&mut self, symbol: Symbol, shape: Shape) -> ir::FuncRef {
        let signature = self.signature(shape);
        *self.imports.entry((symbol, signature)).or_insert_with(|| {
            let name = ir::UserExternalName::new(0, self.symbols.len() as u32);
            let name = ir::ExternalName::user(self.cursor.func.declare_imported_user_function(name));
            self.symbols.push(symbol);
            self.cursor.func.import_function(ir::ExtFuncData { name, signature, colocated: true, patchable: false })
        })
    }
}

fn block_args(args: &[ir::Value]) -> SmallVec<[BlockArg; 4]> {
    args.iter().map(|&arg| arg.into()).collect()
}
