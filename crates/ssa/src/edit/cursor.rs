//! Adds instructions at the end of a block.

use std::mem::take;

use quintet_source::Span;
use smallvec::SmallVec;

use crate::ir::{Binary, BlockId, Callee, Edge, Exit, Function, High, Inst, Op, Type, Value, Values, Width};

/// The end of a block, and the place in the source that new instructions are given.
pub struct Cursor<'f> {
    pub function: &'f mut Function,
    pub block: BlockId,
    pub span: Span,
}

/// A value, or what stands for one.
pub trait Operand: Copy {
    fn value(self, function: &mut Function) -> Value;
}

impl Operand for Value {
    fn value(self, _: &mut Function) -> Value {
        self
    }
}

impl Operand for i64 {
    fn value(self, function: &mut Function) -> Value {
        function.constant(self)
    }
}

impl<'f> Cursor<'f> {
    pub fn new(function: &'f mut Function, block: BlockId) -> Cursor<'f> {
        Cursor { span: function[block].span, function, block }
    }

    pub fn at_entry(function: &'f mut Function) -> Cursor<'f> {
        Cursor { block: function.entry(), span: function.span, function }
    }

    pub fn constant(&mut self, constant: i64) -> Value {
        self.function.constant(constant)
    }

    pub fn unplaced(&mut self, op: impl Into<Op>) -> Value {
        self.function.unplaced(op.into())
    }

    /// Puts an existing instruction here.
    pub fn place(&mut self, value: Value) {
        self.function[self.block].body.push(value);
    }

    /// An instruction with one result of that type, or none.
    pub fn typed(&mut self, op: impl Into<Op>, args: &[Value], ty: Type) -> Value {
        let value =
            self.function.values.push(Inst { op: op.into(), args: args.into(), ty, span: self.span, name: None });
        self.place(value);
        value
    }

    /// An instruction that gives an integer, or nothing. Arithmetic on constants is done at once.
    pub fn op(&mut self, op: impl Into<Op>, args: &[Value]) -> Value {
        let op = op.into();
        let constants: Option<SmallVec<[i64; 3]>> = args.iter().map(|&arg| self.function.as_const(arg)).collect();
        match constants.and_then(|constants| op.evaluate(&constants)) {
            Some(result) => self.constant(result),
            None => self.typed(op, args, Type::Int),
        }
    }

    pub fn binary(&mut self, binary: Binary, left: impl Operand, right: impl Operand) -> Value {
        let args = [left.value(self.function), right.value(self.function)];
        self.op(binary, &args)
    }

    /// An instruction with any number of results.
    pub fn multiple(&mut self, op: impl Into<Op>, args: &[Value], results: &[Type]) -> Values {
        let value = self.typed(op, args, if let [ty] = *results { ty } else { Type::Int });
        if results.len() > 1 {
            for (index, &ty) in results.iter().enumerate() {
                self.typed(Op::Result(index as u32), &[value], ty);
            }
        }
        self.function.results_of(value).collect()
    }

    pub fn call(&mut self, callee: Callee, args: &[Value], results: &[Type]) -> Values {
        self.multiple(Op::Call(callee, results.len() as u32), args, results)
    }

    /// Reads the word that many words past an address.
    pub fn load(&mut self, address: Value, word: usize, ty: Type) -> Value {
        self.typed(Op::Load(Width::Word, word as i32 * 8), &[address], ty)
    }

    /// Reads words in a row, from that many words past an address.
    pub fn load_all(&mut self, address: Value, first: usize, types: &[Type]) -> Values {
        types.iter().zip(first..).map(|(&ty, word)| self.load(address, word, ty)).collect()
    }

    /// Writes words in a row, from that many words past an address.
    pub fn store(&mut self, address: Value, first: usize, values: &[Value]) {
        for (&value, word) in values.iter().zip(first..) {
            self.op(Op::Store(Width::Word, word as i32 * 8), &[address, value]);
        }
    }

    /// The address of a global's memory.
    pub fn address_of(&mut self, global: crate::ir::GlobalId) -> Value {
        self.unplaced(High::GlobalAddress(global))
    }

    /// Ends the block.
    pub fn exit(&mut self, exit: Exit) {
        let block = &mut self.function[self.block];
        (block.exit, block.span) = (exit, self.span);
    }

    pub fn jump(&mut self, to: BlockId, args: &[Value]) {
        self.exit(Exit::Jump(Edge::new(to, args)));
    }

    /// Ends the block with a branch to two new ones: moves to the first, and gives the second.
    pub fn branch(&mut self, test: Value) -> BlockId {
        let (yes, no) = (self.function.add_block(), self.function.add_block());
        self.exit(Exit::Branch(test, [Edge::new(yes, &[]), Edge::new(no, &[])]));
        self.block = yes;
        no
    }

    /// A new block with parameters of these types.
    pub fn block_with(&mut self, types: &[Type]) -> (BlockId, Values) {
        let block = self.function.add_block();
        (block, types.iter().map(|&ty| self.function.add_param(block, ty, None)).collect())
    }
}

/// Builds a block anew. `each` gets its instructions in turn, and [places](Cursor::place) those that it keeps.
///
/// It may move on to new blocks. The old exit ends the last one, at which the returned cursor stands.
pub fn rewrite<'f>(function: &'f mut Function, block: BlockId, mut each: impl FnMut(&mut Cursor, Value)) -> Cursor<'f> {
    let body = take(&mut function[block].body);
    let exit = take(&mut function[block].exit);
    let span = function[block].span;
    function[block].body.reserve(body.len());
    let mut cursor = Cursor::new(function, block);
    for value in body {
        cursor.span = cursor.function[value].span;
        each(&mut cursor, value);
    }
    cursor.span = span;
    cursor.exit(exit);
    cursor
}
