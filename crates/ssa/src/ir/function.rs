//! A function: its blocks, and the values that they compute.

use std::ops::{Index, IndexMut};

use quintet_source::{Arena, Id, Span, id};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Callee, High, Name, Op};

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

/// What a word holds. A back end treats both alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// An integer, a truth value or a raw address.
    Int,
    /// The address of an object whose owners are counted.
    Object,
}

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
    pub body: Vec<Value>,
    /// Where it goes next.
    pub exit: Exit,
    /// The source that the exit came from.
    pub span: Span,
    /// Whether it seldom runs, so that it belongs out of line.
    pub cold: bool,
}

/// How a block ends.
#[derive(Clone, Debug, Default)]
pub enum Exit {
    /// Goes on to another block.
    Jump(Edge),
    /// Takes the first edge if the value is not 0, else the second.
    Branch(Value, [Edge; 2]),
    /// Leaves the function with these results.
    Return(Values),
    /// Leaves the function by a call that takes no stack. The callee has as many results as this function.
    TailCall(Callee, Values),
    /// Is never reached, because something before it does not return.
    #[default]
    Unreachable,
}

/// A way into a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The block.
    pub to: BlockId,
    /// A value for each of its parameters.
    pub args: Values,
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
    /// What it gives.
    pub results: Vec<Type>,
    /// Its blocks. Those that the entry does not reach mean nothing.
    pub blocks: Arena<BlockId, Block>,
    /// Its values. Those that neither float nor stand in a block mean nothing.
    pub values: Arena<Value, Inst>,
    pub(crate) floating: FxHashMap<Op, Value>,
}

impl Function {
    /// A function with an empty entry block.
    pub fn new(name: impl Into<Box<str>>, span: Span, origin: Origin, results: Vec<Type>) -> Function {
        let mut function = Function { name: name.into(), span, origin, results, ..Function::default() };
        function.add_block();
        function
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

    /// The values that hold an instruction's results: itself if it has one, else the [`Op::Result`]s after it.
    pub fn results_of(&self, value: Value) -> impl ExactSizeIterator<Item = Value> + Clone + use<> {
        let count = self[value].op.result_count();
        let first = value.index() + usize::from(count > 1);
        (first..first + count).map(Value::new)
    }

    /// How many instructions and exits its blocks hold.
    pub fn size(&self) -> usize {
        self.blocks.items().iter().map(|block| block.body.len() + 1).sum()
    }

    /// A new, empty block.
    pub fn add_block(&mut self) -> BlockId {
        let (params, body, exit) = Default::default();
        self.blocks.push(Block { params, body, exit, span: Span::NONE, cold: false })
    }

    /// A new last parameter of a block.
    pub fn add_param(&mut self, block: BlockId, ty: Type, name: Option<Name>) -> Value {
        let param = self.values.push(Inst { op: Op::Param, args: Values::new(), ty, span: Span::NONE, name });
        self[block].params.push(param);
        param
    }

    /// The one value of an operation that [floats](Op::floats).
    pub fn float(&mut self, op: Op) -> Value {
        *self.floating.entry(op).or_insert_with(|| {
            let ty = if matches!(op, Op::High(High::String(_))) { Type::Object } else { Type::Int };
            self.values.push(Inst { op, args: Values::new(), ty, span: Span::NONE, name: None })
        })
    }

    /// The one value of an integer.
    pub fn constant(&mut self, constant: i64) -> Value {
        self.float(Op::Const(constant))
    }
}

impl Edge {
    /// An edge that passes these values.
    pub fn new(to: BlockId, args: &[Value]) -> Edge {
        Edge { to, args: args.into() }
    }
}

impl Exit {
    /// The edges that it may take.
    pub fn edges(&self) -> &[Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_ref(edge),
            Exit::Branch(_, edges) => edges,
            _ => &[],
        }
    }

    /// The edges that it may take.
    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_mut(edge),
            Exit::Branch(_, edges) => edges,
            _ => &mut [],
        }
    }

    /// Every value that it uses, those that its edges pass too.
    pub fn operands(&self) -> impl Iterator<Item = Value> {
        let own = match self {
            Exit::Branch(test, _) => std::slice::from_ref(test),
            Exit::Return(values) | Exit::TailCall(_, values) => values,
            Exit::Jump(_) | Exit::Unreachable => &[],
        };
        own.iter().chain(self.edges().iter().flat_map(|edge| &edge.args)).copied()
    }

    /// Every value that it uses, those that its edges pass too.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let (own, edges): (&mut [Value], &mut [Edge]) = match self {
            Exit::Jump(edge) => (&mut [], std::slice::from_mut(edge)),
            Exit::Branch(test, edges) => (std::slice::from_mut(test), edges),
            Exit::Return(values) | Exit::TailCall(_, values) => (values, &mut []),
            Exit::Unreachable => (&mut [], &mut []),
        };
        own.iter_mut().chain(edges.iter_mut().flat_map(|edge| &mut edge.args))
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
