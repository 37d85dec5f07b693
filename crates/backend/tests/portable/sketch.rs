//! Makes small standalone modules that write whole words to standard output.

use quintet_source::{Id, Span};
use quintet_ssa::ir::{Binary, Block, BlockId, Callee, Edge, Exit, Function, FunctionId, Inst, Module, Op, Origin};
use quintet_ssa::ir::{Float, Type, Value, Width};
use quintet_ssa::system::System;

/// A word of the context that is free for any use.
pub const SCRATCH: i32 = 32;

/// A module whose entry is the first function.
pub fn module(functions: impl IntoIterator<Item = Function>) -> Module {
    let functions = functions.into_iter().collect();
    Module { functions, entry: Some(function(0)), context_size: 1024, ..Module::default() }
}

/// A module that ends with this status, from within a call.
pub fn exiting(status: i32) -> Module {
    let (mut main, mut leave) = (Sketch::new("main", 1, 1), Sketch::new("leave", 0, 0));
    main.call(Callee::Direct(function(1)), &[], 0);
    let status = leave.int(status.into());
    leave.op(Op::System(System::Exit), &[status]);
    module([main.succeed(), leave.finish(Exit::Unreachable)])
}

/// The function at that place in a module.
pub fn function(index: usize) -> FunctionId {
    FunctionId::new(index)
}

/// A function, and the block that is being written.
pub struct Sketch {
    function: Function,
    current: BlockId,
}

impl Sketch {
    pub fn new(name: &str, params: usize, results: usize) -> Sketch {
        Sketch::of_types(name, &vec![Type::Int; params], &vec![Type::Int; results]).0
    }

    /// A function of any types, and its parameters.
    pub fn of_types(name: &str, params: &[Type], results: &[Type]) -> (Sketch, Vec<Value>) {
        let mut function = Function::new(name, Span::NONE, Origin::Program, results.into());
        let current = function.entry();
        let params = params.iter().map(|&ty| function.add_param(current, ty, None)).collect();
        (Sketch { function, current }, params)
    }

    pub fn params<const COUNT: usize>(&self) -> [Value; COUNT] {
        self.function.params().try_into().unwrap()
    }

    pub fn unplaced(&mut self, op: Op) -> Value {
        self.function.unplaced(op)
    }

    pub fn int(&mut self, constant: i64) -> Value {
        self.function.constant(constant)
    }

    pub fn float(&mut self, constant: f64) -> Value {
        self.unplaced(Op::FloatConst(constant.to_bits()))
    }

    /// An integer that a back end cannot see is constant.
    pub fn opaque(&mut self, constant: i64) -> Value {
        let constant = self.int(constant);
        self.with_int(Binary::Or, constant, 0)
    }

    pub fn op(&mut self, op: Op, args: &[Value]) -> Value {
        self.typed(op, args, if let Op::Float(float) = op { float.result() } else { Type::Int })
    }

    pub fn typed(&mut self, op: Op, args: &[Value], ty: Type) -> Value {
        let inst = Inst { op, args: args.into(), ty, span: Span::NONE, name: None };
        let value = self.function.values.push(inst);
        self.function[self.current].body.push(value);
        value
    }

    pub fn with_int(&mut self, binary: Binary, left: Value, right: i64) -> Value {
        let right = self.int(right);
        self.op(binary.into(), &[left, right])
    }

    pub fn call(&mut self, callee: Callee, args: &[Value], results: u32) -> Vec<Value> {
        self.call_for(callee, args, &vec![Type::Int; results as usize])
    }

    pub fn call_for(&mut self, callee: Callee, args: &[Value], results: &[Type]) -> Vec<Value> {
        if let [ty] = *results {
            return vec![self.typed(Op::Call(callee, 1), args, ty)];
        }
        let call = self.op(Op::Call(callee, results.len() as u32), args);
        (0..).zip(results).map(|(index, &ty)| self.typed(Op::Result(index), &[call], ty)).collect()
    }

    /// Writes a value to standard output, with one NaN for all.
    pub fn show(&mut self, value: Value) {
        let is_float = self.function[value].ty == Type::Float;
        let word = if is_float { self.op(Float::ToBits.into(), &[value]) } else { value };
        self.emit(word);
    }

    /// Writes a word to standard output.
    pub fn emit(&mut self, value: Value) {
        let args = [self.int(1), self.unplaced(Op::Context(SCRATCH)), self.int(8)];
        self.op(Op::Store(Width::Word, 0), &[args[1], value]);
        self.op(Op::System(System::Write), &args);
    }

    /// A new block and its parameters.
    pub fn block(&mut self, params: usize) -> (BlockId, Vec<Value>) {
        self.block_of(&vec![Type::Int; params])
    }

    pub fn block_of(&mut self, params: &[Type]) -> (BlockId, Vec<Value>) {
        let block = self.function.add_block();
        (block, params.iter().map(|&ty| self.function.add_param(block, ty, None)).collect())
    }

    /// The block that is being written.
    pub fn present(&mut self) -> &mut Block {
        &mut self.function[self.current]
    }

    /// Goes on where the test holds, and gives the block where it does not.
    pub fn unless(&mut self, test: Value) -> BlockId {
        let (yes, no) = (self.function.add_block(), self.function.add_block());
        self.leave(Exit::Branch(test, [Edge::new(yes, &[]), Edge::new(no, &[])]), yes);
        no
    }

    /// Ends this block, and goes on to write another.
    pub fn leave(&mut self, exit: Exit, next: BlockId) {
        self.function[self.current].exit = exit;
        self.current = next;
    }

    pub fn finish(mut self, exit: Exit) -> Function {
        self.function[self.current].exit = exit;
        self.function
    }

    /// Ends by giving the exit status 0.
    pub fn succeed(mut self) -> Function {
        let status = self.int(0);
        self.finish(Exit::Return([status][..].into()))
    }
}
