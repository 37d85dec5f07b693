//! A function: its blocks, and the values that they compute.

use std::ops::{Index, IndexMut};

use quintet_source::{Arena, Id, Span, id};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Binary, Callee, Exit, FunctionId, High, Motion, Name, Op, StringId, Type};

id! {
    /// An instruction, and the word that it gives.
    pub struct Value;
}
id! {
    /// A basic block.
    pub struct BlockId;
}

/// A short list of values.
pub type Values = SmallVec<[Value; 4]>;

/// The definition of a [`Value`].
#[derive(Clone, Debug)]
pub struct Inst {
    /// What it does.
    pub op: Op,
    /// Its operands.
    pub args: Values,
    /// What it gives, if it gives one word.
    pub ty: Type,
    /// The source that it came from.
    pub span: Span,
    /// The source's variable that held it.
    pub name: Option<Name>,
}

/// Instructions that run in a row.
#[derive(Clone, Debug)]
pub struct Block {
    /// What the edges into it pass.
    pub params: Values,
    /// Its instructions.
    pub body: Values,
    /// Where it goes next.
    pub exit: Exit,
    /// The source that the exit came from.
    pub span: Span,
    /// Whether it seldom runs, so that it belongs out of line.
    pub cold: bool,
    /// Whether its branch's first edge should come next in memory. Otherwise the second does.
    pub prefers_first: bool,
}

/// A call or a tail call.
#[derive(Clone, Copy, Debug)]
pub struct CallSite<'a> {
    /// Where it stands.
    pub block: BlockId,
    /// The instruction, or `None` for the block's tail call.
    pub value: Option<Value>,
    /// What it calls.
    pub callee: Callee,
    /// What it passes.
    pub args: &'a [Value],
}

/// Who wrote a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// The program's author, though the compiler may have copied or wrapped it.
    #[default]
    Program,
    /// The runtime's.
    Runtime,
}

/// A function. Its parameters are those of its [entry](Function::entry) block, which no edge enters.
#[derive(Clone, Debug, Default)]
pub struct Function {
    /// Any text, and not always unique.
    pub name: Box<str>,
    /// Where the source names it.
    pub span: Span,
    /// Who wrote it.
    pub origin: Origin,
    /// Whether it seldom runs, so that it is never inlined and its calls belong out of line.
    pub cold: bool,
    /// Whether it is never inlined, though it may run often.
    pub stays_whole: bool,
    /// Whether it should save every register itself, to spare its callers. It gives nothing, and has no part in tail calls.
    pub is_detour: bool,
    /// Whether the source asks that it remember its results. `prepare` then puts it behind a table.
    pub remembers: bool,
    /// The types of the variables that it keeps in memory, having too many for values. `prepare` gives them a frame.
    pub locals: Vec<Type>,
    /// What it gives.
    pub results: Vec<Type>,
    /// Its blocks. While a pass works on it, some may be unreachable.
    pub blocks: Arena<BlockId, Block>,
    /// Its values. While a pass works on it, some may be dead.
    pub values: Arena<Value, Inst>,
    pub(crate) unplaced: FxHashMap<Op, Value>,
}

impl Function {
    /// A function with an empty entry block.
    pub fn new(name: impl Into<Box<str>>, span: Span, origin: Origin, results: Vec<Type>) -> Function {
        let mut function = Function { name: name.into(), span, origin, results, ..Function::default() };
        function.add_block();
        function
    }

    /// An empty function with the same signature, and its parameters.
    pub fn empty_copy(&self, name: impl Into<Box<str>>) -> (Function, Values) {
        let mut copy = Function::new(name, self.span, self.origin, self.results.clone());
        let params = self.params().iter().map(|&param| copy.add_param(copy.entry(), self[param].ty, self[param].name));
        let params = params.collect();
        (copy, params)
    }

    /// Drops its code, once nothing calls it.
    pub fn clear(&mut self) {
        if !self.values.is_empty() || self.blocks.len() > 1 {
            *self = Function::new(std::mem::take(&mut self.name), self.span, self.origin, Vec::new());
        }
    }

    /// Whether some edge goes back. In a function that is not in order, that need not mean a loop.
    pub fn has_loops(&self) -> bool {
        self.blocks.iter().any(|(id, block)| block.exit.edges().iter().any(|edge| edge.to <= id))
    }

    /// How many of its calls go straight to that function.
    pub fn count_calls_of(&self, function: FunctionId) -> usize {
        self.calls().filter(|call| call.callee == Callee::Direct(function)).count()
    }

    /// The block at which it starts.
    pub fn entry(&self) -> BlockId {
        BlockId::new(0)
    }

    /// Its parameters.
    pub fn params(&self) -> &[Value] {
        &self[self.entry()].params
    }

    /// The integer, if the value is a constant.
    pub fn as_const(&self, value: Value) -> Option<i64> {
        match self[value].op {
            Op::Const(constant) => Some(constant),
            _ => None,
        }
    }

    /// Whether an instruction is plain arithmetic, which may run where the program would not have run it.
    pub fn is_speculable(&self, value: Value) -> bool {
        match self[value].op.row().motion {
            Motion::Free => true,
            Motion::FreeIfDivisorIsKnown => self.as_const(self[value].args[1]).is_some_and(|by| by != 0),
            Motion::Unplaced | Motion::Pinned => false,
        }
    }

    /// Whether a test asks if two values are equal, and they have too many choices for that to happen often.
    pub fn tests_for_equality(&self, test: Value) -> bool {
        let has_few_choices = |value: Value| match self[value].op {
            Op::Binary(Binary::And) => true,
            Op::Remainder { .. } => self.as_const(self[value].args[1]).is_some_and(|by| (2..=8).contains(&by)),
            _ => false,
        };
        match self[test].op {
            Op::Binary(Binary::Lt | Binary::Le | Binary::Below | Binary::BelowEq | Binary::Or) => false,
            Op::Binary(Binary::Eq | Binary::Ne) => !has_few_choices(self[test].args[0]),
            _ => !has_few_choices(test),
        }
    }

    /// The operands of a value that is this binary operation.
    pub fn as_binary(&self, value: Value, binary: Binary) -> Option<(Value, Value)> {
        let inst = &self[value];
        (inst.op == Op::Binary(binary)).then(|| (inst.args[0], inst.args[1]))
    }

    /// A value as `base + constant` or `base * constant`, if need be with the constant that changes nothing.
    pub fn split_constant(&self, value: Value, binary: Binary) -> (Value, i64) {
        let split = self.as_binary(value, binary).and_then(|(base, right)| Some((base, self.as_const(right)?)));
        split.unwrap_or((value, binary.identity().unwrap_or(0)))
    }

    /// The values that hold an instruction's results: itself if it has one, else the [`Op::Result`]s after it.
    pub fn results_of(&self, value: Value) -> impl ExactSizeIterator<Item = Value> + Clone + use<> {
        let count = self[value].op.result_count();
        let first = value.index() + usize::from(count > 1);
        (first..first + count).map(Value::new)
    }

    /// How many instructions and exits its blocks hold.
    pub fn size(&self) -> usize {
        self.blocks.items().iter().map(Block::size).sum()
    }

    /// How many instructions and exits these blocks hold.
    pub fn size_of(&self, blocks: &[BlockId]) -> usize {
        blocks.iter().map(|&block| self[block].size()).sum()
    }

    /// The types of some values.
    pub fn types_of(&self, values: impl IntoIterator<Item = Value>) -> Vec<Type> {
        values.into_iter().map(|value| self[value].ty).collect()
    }

    /// Whether all that it takes and gives is integers.
    pub fn holds_only_integers(&self) -> bool {
        self.params().iter().all(|&param| self[param].ty.is_integer()) && self.results.iter().all(|ty| ty.is_integer())
    }

    /// Every instruction, block by block.
    pub fn instructions(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.items().iter().flat_map(|block| &block.body).map(|&value| &self[value])
    }

    /// Every value that a block uses, as often as it does.
    pub fn operands_in(&self, block: BlockId) -> impl Iterator<Item = Value> {
        let block = &self[block];
        block.body.iter().flat_map(|&value| self[value].args.iter().copied()).chain(block.exit.operands())
    }

    /// Replaces every value that a block uses.
    pub fn map_operands(&mut self, block: BlockId, mut map: impl FnMut(Value) -> Value) {
        let block = &mut self.blocks[block];
        for &value in &block.body {
            self.values[value].args.iter_mut().for_each(|arg| *arg = map(*arg));
        }
        block.exit.operands_mut().for_each(|operand| *operand = map(*operand));
    }

    /// Every call in a block, its tail call last.
    pub fn calls_in(&self, block: BlockId) -> impl Iterator<Item = CallSite<'_>> {
        let calls = self[block].body.iter().filter_map(move |&value| match self[value].op {
            Op::Call(callee, _) => Some(CallSite { block, value: Some(value), callee, args: &self[value].args }),
            _ => None,
        });
        calls.chain(match &self[block].exit {
            Exit::TailCall(callee, args) => Some(CallSite { block, value: None, callee: *callee, args }),
            _ => None,
        })
    }

    /// The source of a call.
    pub fn span_of(&self, call: CallSite) -> Span {
        call.value.map_or(self[call.block].span, |value| self[value].span)
    }

    /// Every call, block by block.
    pub fn calls(&self) -> impl Iterator<Item = CallSite<'_>> {
        self.blocks.ids().flat_map(|block| self.calls_in(block))
    }

    /// Lets `edit` change the callee and the arguments of every call.
    pub fn edit_calls(&mut self, mut edit: impl FnMut(&mut Callee, &mut Values)) {
        for block in self.blocks.items_mut() {
            for &value in &block.body {
                if let Inst { op: Op::Call(callee, _), args, .. } = &mut self.values[value] {
                    edit(callee, args);
                }
            }
            if let Exit::TailCall(callee, args) = &mut block.exit {
                edit(callee, args);
            }
        }
    }

    /// A new, empty block.
    pub fn add_block(&mut self) -> BlockId {
        let (params, body, exit) = Default::default();
        self.blocks.push(Block { params, body, exit, span: Span::NONE, cold: false, prefers_first: false })
    }

    /// A new last parameter of a block.
    pub fn add_param(&mut self, block: BlockId, ty: Type, name: Option<Name>) -> Value {
        let param = self.values.push(Inst { op: Op::Param, args: Values::new(), ty, span: Span::NONE, name });
        self[block].params.push(param);
        param
    }

    /// The one value of an operation that is [unplaced](Op::is_unplaced).
    pub fn unplaced(&mut self, op: Op) -> Value {
        *self.unplaced.entry(op).or_insert_with(|| {
            let ty = op.row().results.kinds().and_then(|mut kinds| kinds.next()?.ty()).expect("its type is fixed");
            self.values.push(Inst { op, args: Values::new(), ty, span: Span::NONE, name: None })
        })
    }

    /// The one value of an integer.
    pub fn constant(&mut self, constant: i64) -> Value {
        self.unplaced(Op::Const(constant))
    }

    /// What a variable of this type starts as: zero, or the empty string.
    pub fn zero(&mut self, ty: Type) -> Value {
        self.unplaced(match ty {
            Type::Int => Op::Const(0),
            Type::Float => Op::FloatConst(0),
            Type::Object => High::String(StringId::empty()).into(),
        })
    }
}

impl Block {
    /// How many instructions it holds, with its exit. A switch counts once for each edge, and for each few entries.
    pub fn size(&self) -> usize {
        self.body.len()
            + if let Exit::Switch(_, switch) = &self.exit { switch.edges.len() + switch.table.len() / 4 } else { 1 }
    }
}

impl Index<Value> for Function {
    type Output = Inst;

    #[inline]
    fn index(&self, value: Value) -> &Inst {
        &self.values[value]
    }
}

impl IndexMut<Value> for Function {
    #[inline]
    fn index_mut(&mut self, value: Value) -> &mut Inst {
        &mut self.values[value]
    }
}

impl Index<BlockId> for Function {
    type Output = Block;

    #[inline]
    fn index(&self, block: BlockId) -> &Block {
        &self.blocks[block]
    }
}

impl IndexMut<BlockId> for Function {
    #[inline]
    fn index_mut(&mut self, block: BlockId) -> &mut Block {
        &mut self.blocks[block]
    }
}
