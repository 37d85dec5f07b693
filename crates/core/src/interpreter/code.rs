//! Code for a stack machine.
//!
//! Every expression leaves one value on the stack. A local is the slot in which its first value was left.

use quintet_source::{Arena, Span};

use crate::{FunctionId, GlobalId, Op, StringId};

/// One step. Slots count from the start of the running function's frame.
#[derive(Clone, Copy)]
pub enum Step {
    Int(i64),
    Bool(bool),
    Float(f64),
    Unit,
    String(StringId),
    Load(usize),
    /// Moves the top value to a slot, and leaves `()` in its place.
    Store(usize),
    LoadGlobal(GlobalId, Span),
    StoreGlobal(GlobalId),
    Op(Op, Span),
    /// Makes a tuple or a struct of this many values.
    Record(usize),
    Field(usize),
    /// Moves the top value to a field of the struct below it, and leaves `()` in place of both.
    SetField(usize),
    /// Makes the case of this index from this many values.
    Case(u32, usize),
    /// Replaces a case with its values.
    Unpack,
    /// Binds this many values to a function.
    Closure(FunctionId, usize),
    /// Drops all but this many slots.
    Truncate(usize),
    /// Moves the top value down to this slot, and drops those between.
    Slide(usize),
    Jump(usize),
    JumpUnless(usize),
    /// Jumps by the table of this index to the arm for the top value, which stays.
    Switch(usize),
    /// Calls a function with the top `args` values, or else the closure below them.
    Call {
        function: Option<FunctionId>,
        args: usize,
        is_tail: bool,
    },
    Return,
    /// Opens a memoised function, and returns from it if it knows the result for the arguments in its frame.
    Recall(FunctionId),
    /// Records the top value as the result for the latest `Recall` that did not know one.
    Remember(FunctionId),
    Fail(Span),
    /// Replaces the arguments of an import with its result.
    Import(FunctionId, Span),
    /// Takes one unit of fuel.
    Burn(Span),
}

pub struct Code {
    pub steps: Vec<Step>,
    pub routines: Arena<FunctionId, Routine>,
    pub tables: Vec<Table>,
}

#[derive(Clone, Copy)]
pub struct Routine {
    /// Its first step.
    pub start: usize,
    /// The most slots that its frame needs.
    pub slots: usize,
}

/// Where the arms of a `match` start.
#[derive(Default)]
pub struct Table {
    /// Each integer or index of a case, in order, with its step.
    pub targets: Vec<(i64, usize)>,
    pub otherwise: Option<usize>,
}

impl Table {
    pub fn target(&self, key: i64) -> usize {
        let found = self.targets.binary_search_by_key(&key, |&(key, _)| key).ok();
        found.map(|index| self.targets[index].1).or(self.otherwise).expect("a checked `match` takes every value")
    }
}
