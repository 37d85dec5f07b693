//! Writes one function of CLIF. The input is in SSA form already, so this is only a cursor with some conveniences.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, AbiParam, BlockArg, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::CallConv;
use quintet_ssa::ir::Function;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::link::Symbol;
use super::target::Machine;

/// A short list of CLIF values.
pub type Words = SmallVec<[ir::Value; 4]>;

/// Memory that is known to be there, and may not be aligned.
pub const MEMORY: MemFlagsData = MemFlagsData::new().with_notrap();

/// The signature of a function of words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape {
    pub convention: CallConv,
    pub params: usize,
    pub results: usize,
}

impl Shape {
    /// That of a module's function whose address is taken.
    pub fn compiled(params: usize, results: usize) -> Shape {
        Shape { convention: CallConv::Tail, params, results }
    }

    /// That of this function, when it is called by name.
    pub fn of(function: &Function) -> Shape {
        let convention = if function.is_detour { CallConv::PreserveAll } else { CallConv::Tail };
        Shape { convention, params: function.params().len(), results: function.results.len() }
    }

    /// That of a C function of one result, as all is that surrounds the module.
    pub fn foreign(machine: &Machine, params: usize) -> Shape {
        Shape { convention: machine.isa.default_call_conv(), params, results: 1 }
    }

    fn signature(self) -> Signature {
        let words = |count| vec![AbiParam::new(I64); count];
        Signature { params: words(self.params), returns: words(self.results), call_conv: self.convention }
    }
}

/// Appends to a function.
pub struct Builder<'a> {
    pub machine: &'a Machine,
    pub cursor: FuncCursor<'a>,
    /// What each of the function's external names stands for.
    pub symbols: Vec<Symbol>,
    signatures: FxHashMap<Shape, ir::SigRef>,
    imports: FxHashMap<(Symbol, Shape), ir::FuncRef>,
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
        let entry = self.block(shape.params);
        self.enter(entry)
    }

    /// A new block with that many parameters.
    pub fn block(&mut self, params: usize) -> ir::Block {
        let dfg = &mut self.cursor.func.dfg;
        let block = dfg.make_block();
        for _ in 0..params {
            dfg.append_block_param(block, I64);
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
        let function = self.import(symbol, Shape::compiled(0, 0));
        self.ins().func_addr(I64, function)
    }

    pub fn results(&self, inst: ir::Inst) -> &[ir::Value] {
        self.cursor.func.dfg.inst_results(inst)
    }

    pub fn signature(&mut self, shape: Shape) -> ir::SigRef {
        *self.signatures.entry(shape).or_insert_with(|| self.cursor.func.import_signature(shape.signature()))
    }

    /// A reference to something else in the same image.
    pub fn import(&mut self, symbol: Symbol, shape: Shape) -> ir::FuncRef {
        let signature = self.signature(shape);
        *self.imports.entry((symbol, shape)).or_insert_with(|| {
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
