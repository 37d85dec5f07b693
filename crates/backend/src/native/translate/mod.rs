//! Translates a function from SSA to CLIF, block by block.

mod division;
mod float;
mod multiplication;
mod operands;
mod switch;

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};
use quintet_source::{Arena, Span};
use quintet_ssa::ir::{
    Binary, Block, BlockId, Callee, Edge, Exit, Function, FunctionId, Module, Name, Op, Value, Width,
};
use quintet_ssa::system::STACK_LIMIT;
use rustc_hash::FxHashMap;

use self::division::Part;
use self::multiplication::multiply;
use self::operands::Translated;
use super::builder::{Builder, MEMORY, Shape, Types, Words, clif_type, clif_types};
use super::link::Symbol;

/// What ties a function's CLIF to the source, for listings.
#[derive(Default)]
pub struct Origins {
    /// The span of each of Cranelift's source locations.
    pub spans: Vec<Span>,
    /// The values that hold the source's variables.
    pub names: Vec<(ir::Value, Name)>,
    /// For each source location that ends in a jump through a table, how many entries follow that jump.
    pub tables: FxHashMap<usize, usize>,
}

/// Writes a function of `module`, and fills in `origins` if they are wanted.
pub fn translate(clif: &mut Builder, module: &Module, id: FunctionId, origins: Option<&mut Origins>) {
    let function = &module.functions[id];
    let (values, blocks) = (Arena::filled(function.values.len(), None), Arena::with_capacity(function.blocks.len()));
    Translator { clif, module, function, values, blocks, origins }.function();
}

struct Translator<'a, 'clif> {
    clif: &'a mut Builder<'clif>,
    module: &'a Module,
    function: &'a Function,
    values: Arena<Value, Option<Translated>>,
    blocks: Arena<BlockId, ir::Block>,
    origins: Option<&'a mut Origins>,
}

impl Translator<'_, '_> {
    fn function(&mut self) {
        let function = self.function;
        let mut params = self.clif.begin(Shape::of(function));
        self.blocks.items_mut().extend(self.clif.cursor.current_block());
        for block in &function.blocks.items()[1..] {
            let translated = self.clif.block_of(clif_types(function, block.params.iter().copied()));
            if block.cold {
                self.clif.set_cold(translated);
            }
            self.blocks.push(translated);
        }

        // Blocks are numbered in reverse postorder, so each value is defined before it is used.
        for (id, block) in function.blocks.iter() {
            if id != function.entry() {
                params = self.clif.enter(self.blocks[id]);
            }
            block.params.iter().zip(&params).for_each(|(&param, &word)| self.define(param, word));
            for &value in &block.body {
                self.locate(function[value].span);
                self.instruction(value);
            }
            self.locate(block.span);
            self.exit(block);
        }
    }

    fn instruction(&mut self, value: Value) {
        let inst = &self.function[value];
        let args = &inst.args[..];
        let word = match inst.op {
            Op::Binary(binary) => match self.binary(binary, args[0], args[1]) {
                Translated::Word(word) => word,
                comparison => return self.values[value] = Some(comparison),
            },
            Op::Float(float) => match self.float(float, args) {
                Translated::Word(word) => word,
                comparison => return self.values[value] = Some(comparison),
            },
            Op::StackHasRoom => return self.values[value] = Some(self.stack_has_room()),
            Op::Copy => self.word(args[0]),
            Op::Quotient(division) => self.divide(Part::Quotient, division, args[0], args[1]),
            Op::Remainder(division) => self.divide(Part::Remainder, division, args[0], args[1]),
            Op::LeadingZeros | Op::TrailingZeros => {
                let word = self.word(args[0]);
                if inst.op == Op::LeadingZeros { self.clif.ins().clz(word) } else { self.clif.ins().ctz(word) }
            }
            Op::Select => {
                let (yes, no, test) = (self.word(args[1]), self.word(args[2]), self.test(args[0]));
                self.clif.ins().select(test, yes, no)
            }
            Op::Load(width, offset) => {
                let (base, offset) = self.address(args[0], offset);
                match width {
                    Width::Byte => self.clif.ins().uload8(I64, MEMORY, base, offset),
                    Width::Word => self.clif.ins().load(clif_type(inst.ty), MEMORY, base, offset),
                }
            }
            Op::Store(width, offset) => {
                let (word, (base, offset)) = (self.word(args[1]), self.address(args[0], offset));
                match width {
                    Width::Byte => self.clif.ins().istore8(MEMORY, word, base, offset),
                    Width::Word => self.clif.ins().store(MEMORY, word, base, offset),
                };
                return;
            }
            Op::Call(callee, _) => {
                let call = self.call(callee, args, clif_types(self.function, self.function.results_of(value)), false);
                for (index, result) in self.function.results_of(value).enumerate() {
                    self.define(result, self.clif.results(call)[index]);
                }
                return;
            }
            Op::Result(_) => return,
            Op::System(system) => {
                let mut args = self.words(args);
                args.insert(0, self.clif.context());
                self.clif.call_foreign(Symbol::System(system), &args)
            }
            Op::Import(_) => unreachable!("a module with imports is refused"),
            Op::Const(_) | Op::FloatConst(_) | Op::Site(_) | Op::Context(_) | Op::FunctionAddress(_) => {
                unreachable!("{:?} is unplaced", inst.op)
            }
            Op::Param | Op::High(_) => unreachable!("{:?} stands in a block", inst.op),
        };
        self.define(value, word);
    }

    fn binary(&mut self, binary: Binary, left: Value, right: Value) -> Translated {
        if let (Binary::Mul, Some(factor)) = (binary, self.function.as_const(right)) {
            let word = self.word(left);
            return Translated::Word(multiply(self.clif, word, factor));
        }
        let (left, right) = (self.word(left), self.word(right));
        let compare = |condition| Translated::Comparison(condition, left, right);
        let ins = self.clif.ins();
        Translated::Word(match binary {
            Binary::Add => ins.iadd(left, right),
            Binary::Sub => ins.isub(left, right),
            Binary::Mul => ins.imul(left, right),
            Binary::MulHigh => ins.smulhi(left, right),
            Binary::MulHighUnsigned => ins.umulhi(left, right),
            Binary::And => ins.band(left, right),
            Binary::Or => ins.bor(left, right),
            Binary::Xor => ins.bxor(left, right),
            Binary::Shl => ins.ishl(left, right),
            Binary::Shr => ins.sshr(left, right),
            Binary::ShrUnsigned => ins.ushr(left, right),
            Binary::Eq => return compare(IntCC::Equal),
            Binary::Ne => return compare(IntCC::NotEqual),
            Binary::Lt => return compare(IntCC::SignedLessThan),
            Binary::Le => return compare(IntCC::SignedLessThanOrEqual),
            Binary::Below => return compare(IntCC::UnsignedLessThan),
            Binary::BelowEq => return compare(IntCC::UnsignedLessThanOrEqual),
        })
    }

    fn stack_has_room(&mut self) -> Translated {
        let (pointer, context) = (self.clif.ins().get_stack_pointer(I64), self.clif.context());
        let limit = if self.module.interruptible {
            let address = self.clif.ins().iadd_imm_s(context, i64::from(STACK_LIMIT));
            self.clif.ins().atomic_load(I64, MemFlagsData::trusted(), address)
        } else {
            self.clif.ins().load(I64, MemFlagsData::trusted(), context, STACK_LIMIT)
        };
        Translated::Comparison(IntCC::UnsignedGreaterThan, pointer, limit)
    }

    fn exit(&mut self, block: &Block) {
        match &block.exit {
            Exit::Jump(edge) => self.jump(edge),
            Exit::Branch(test, edges) => self.branch(*test, edges, block.prefers_first),
            Exit::Switch(value, switch) => self.switch(*value, switch),
            Exit::Return(results) => {
                let results = self.words(results);
                self.clif.ins().return_(&results);
            }
            Exit::TailCall(callee, args) => _ = self.call(*callee, args, Shape::of(self.function).results, true),
            Exit::Unreachable => self.clif.unreachable(),
        }
    }

    /// Cranelift lays a branch's second edge out next, so the test is turned round where the first should follow.
    fn branch(&mut self, test: Value, [yes, no]: &[Edge; 2], turns_round: bool) {
        let (first, second) = if turns_round { (no, yes) } else { (yes, no) };
        let (first_args, second_args) = (self.words(&first.args), self.words(&second.args));
        let test = if turns_round { self.opposite_test(test) } else { self.test(test) };
        self.clif.branch(test, (self.blocks[first.to], &first_args), (self.blocks[second.to], &second_args));
    }

    fn jump(&mut self, edge: &Edge) {
        let args = self.words(&edge.args);
        self.clif.jump(self.blocks[edge.to], &args);
    }

    fn call(&mut self, callee: Callee, operands: &[Value], results: Types, is_tail: bool) -> ir::Inst {
        let args: Words = self.words(operands);
        match callee {
            Callee::Direct(function) => {
                let callee = self.clif.import(Symbol::Function(function), Shape::of(&self.module.functions[function]));
                if is_tail { self.clif.ins().return_call(callee, &args) } else { self.clif.ins().call(callee, &args) }
            }
            Callee::Address => {
                let (address, args) = (args[0], &args[1..]);
                let params = clif_types(self.function, operands[1..].iter().copied());
                let signature = self.clif.signature(Shape::compiled(params, results));
                if is_tail {
                    self.clif.ins().return_call_indirect(signature, address, args)
                } else {
                    self.clif.ins().call_indirect(signature, address, args)
                }
            }
            Callee::Closure => unreachable!("a call of a closure reached the back end"),
        }
    }

    fn define(&mut self, value: Value, word: ir::Value) {
        self.values[value] = Some(Translated::Word(word));
        if let (Some(origins), Some(name)) = (&mut self.origins, self.function[value].name) {
            origins.names.push((word, name));
        }
    }

    /// Marks the instructions that follow as coming from `span`.
    fn locate(&mut self, span: Span) {
        if let Some(origins) = &mut self.origins {
            self.clif.cursor.set_srcloc(ir::SourceLoc::new(origins.spans.len() as u32));
            origins.spans.push(span);
        }
    }
}
