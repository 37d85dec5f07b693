//! Makes small standalone modules that write whole words to standard output.

use quintet_source::{Id, Span};
use quintet_ssa::ir::{Binary, BlockId, Callee, Edge, Exit, Function, FunctionId, Inst, Module, Op, Origin};
use quintet_ssa::ir::{Type, Value, Width};
use quintet_ssa::system::System;

/// A word of the context that is free for any use.
pub const SCRATCH: i32 = 32;

/// A module whose entry is the first function.
pub fn module(functions: impl IntoIterator<Item = Function>) -> Module {
    let functions = functions.into_iter().collect();
    Module { functions, entry: Some(function(0)), context_size: 1024, ..Module::default() }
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
        let mut function = Function::new(name, Span::NONE, Origin::Program, vec![Type::Int; results]);
        let current = function.entry();
        (0..params).for_each(|_| _ = function.add_param(current, Type::Int, None));
        Sketch { function, current }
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

    /// An integer that a back end cannot see is constant.
    pub fn opaque(&mut self, constant: i64) -> Value {
        let constant = self.int(constant);
        self.with_int(Binary::Or, constant, 0)
    }

    pub fn op(&mut self, op: Op, args: &[Value]) -> Value {
        let inst = Inst { op, args: args.into(), ty: Type::Int, span: Span::NONE, name: None };
        let value = self.function.values.push(inst);
        self.function[self.current].body.push(value);
        value
    }

    pub fn with_int(&mut self, binary: Binary, left: Value, right: i64) -> Value {
        let right = self.int(right);
        self.op(binary.into(), &[left, right])
    }

    pub fn call(&mut self, callee: Callee, args: &[Value], results: u32) -> Vec<Value> {
        let call = self.op(Op::Call(callee, results), args);
        if results == 1 { vec![call] } else { (0..results).map(|index| self.op(Op::Result(index), &[call])).collect() }
    }

    /// Writes a word to standard output.
    pub fn emit(&mut self, value: Value) {
        let args = [self.int(1), self.unplaced(Op::Context(SCRATCH)), self.int(8)];
        self.op(Op::Store(Width::Word, 0), &[args[1], value]);
        self.op(Op::System(System::Write), &args);
    }

    /// A new block and its parameters.
    pub fn block(&mut self, params: usize) -> (BlockId, Vec<Value>) {
        let block = self.function.add_block();
        (block, (0..params).map(|_| self.function.add_param(block, Type::Int, None)).collect())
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
