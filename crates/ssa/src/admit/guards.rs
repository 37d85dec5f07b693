//! Adds the run-time checks that operations rely on, wherever the same check does not plainly come first.
//!
//! ```text
//!                          require b else "division by zero"
//! q = a / b        =>      q = a / b
//! ```
//!
//! So a pass that wrongly drops a check gives an error and no crash, and what `lower` made gets no second check.
//! This also replaces the promises that cannot be checked: `unreachable` fails, a local starts as 0 or the empty
//! string, and a frozen global is read like any other. Cost: one walk down the dominator tree.

use std::mem::take;

use quintet_source::Span;
use rustc_hash::FxHashMap;

use super::limits::table_length;
use super::shapes::MayBeUnset;
use crate::analysis::{Cfg, Dominators};
use crate::edit::{Cursor, compact, rewrite};
use crate::ir::{
    Binary, BlockId, Callee, Exit, Function, FunctionId, High, Module, Op, Routine, StringId, Type, Value,
};

pub fn insert(module: &mut Module, may_be_unset: &MayBeUnset) {
    let mut messages = FxHashMap::default();
    for id in module.functions.ids() {
        module.edit(id, |function, module| {
            let dominators = &Dominators::new(function, &Cfg::new(function));
            let checked = FxHashMap::default();
            let mut guards = Guards { module, messages: &mut messages, id, may_be_unset, dominators, checked };
            for &block in dominators.preorder() {
                let mut at = rewrite(function, block, |at, value| guards.instruction(at, value));
                guards.exit(&mut at);
            }
            start_locals(function);
            compact(function);
        });
    }
}

/// What an operation relies on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    NotZero(Value),
    NotNegative(Value),
    /// The index lies in this string or array.
    Inside {
        index: Value,
        sequence: Value,
    },
    /// The index is at least 0 and below this constant.
    Below {
        index: Value,
        bound: i64,
    },
    /// The record or closure is not the empty string.
    IsSet(Value),
}

struct Guards<'a> {
    module: &'a mut Module,
    messages: &'a mut FxHashMap<&'static str, StringId>,
    id: FunctionId,
    may_be_unset: &'a MayBeUnset,
    dominators: &'a Dominators,
    /// A block that checks each fact. In preorder, one that does not dominate this block dominates no later one.
    checked: FxHashMap<Fact, BlockId>,
}

impl Guards<'_> {
    fn instruction(&mut self, at: &mut Cursor, value: Value) {
        if let Some(fact) = self.relied_on(at.function, value) {
            self.ensure(at, fact);
        }
        match at.function[value].op {
            Op::High(High::Frozen(global)) => at.function[value].op = High::GetGlobal(global).into(),
            Op::High(High::Require(_)) => {
                let test = at.function[value].args[0];
                for fact in [Fact::NotZero(test)].into_iter().chain(meaning_of(at.function, test)) {
                    self.learn(fact, at.block);
                }
            }
            _ => {}
        }
        at.place(value);
    }

    fn exit(&mut self, at: &mut Cursor) {
        let block = &at.function[at.block];
        let has_failed = block.body.last().is_some_and(|&last| at.function[last].op == Routine::Fail.into());
        match &block.exit {
            Exit::TailCall(Callee::Closure, args) if let Some(fact) = self.is_set(args[0]) => self.ensure(at, fact),
            Exit::Unreachable if !has_failed => {
                let message = at.unplaced(High::String(self.message("reached `unreachable`")));
                at.typed(Routine::Fail, &[message], Type::Int);
            }
            _ => {}
        }
    }

    fn relied_on(&self, function: &Function, value: Value) -> Option<Fact> {
        use Routine::*;
        let inst = &function[value];
        match inst.op {
            Op::Quotient(_) | Op::Remainder(_) => Some(Fact::NotZero(inst.args[1])),
            Op::Call(Callee::Closure, _) | Op::High(High::Open(_) | High::Field(_)) => self.is_set(inst.args[0]),
            Op::High(High::Routine(routine)) => match routine {
                NewBytes => Some(Fact::NotNegative(inst.args[0])),
                GetByte | GetMutableByte | SetByte => {
                    Some(Fact::Inside { index: inst.args[1], sequence: inst.args[0] })
                }
                LookUp => {
                    let length = table_length(self.module, function, inst).expect("`limits` has checked the table");
                    Some(Fact::Below { index: inst.args[1], bound: length as i64 })
                }
                Fail | PrintString | PrintInt | PrintByte | ReadLine | ReadInt | ReadByte | Append | AppendInt
                | Equal | Compare | ParseInt | Length => None,
                _ => unreachable!("it is not known what {routine:?} relies on"),
            },
            _ => None,
        }
    }

    fn is_set(&self, object: Value) -> Option<Fact> {
        self.may_be_unset.contains(&(self.id, object)).then_some(Fact::IsSet(object))
    }

    /// Notes that a fact holds from here on, and says whether that is news.
    fn learn(&mut self, fact: Fact, block: BlockId) -> bool {
        let is_new = self.checked.get(&fact).is_none_or(|&earlier| !self.dominators.dominates(earlier, block));
        if is_new {
            self.checked.insert(fact, block);
        }
        is_new
    }

    fn ensure(&mut self, at: &mut Cursor, fact: Fact) {
        if holds_of_constant(at.function, fact) || !self.learn(fact, at.block) {
            return;
        }
        let (test, message) = match fact {
            Fact::NotZero(divisor) => (divisor, "division by zero"),
            Fact::NotNegative(length) => (at.binary(Binary::Le, 0, length), "array length is negative"),
            Fact::Inside { index, sequence } => {
                let length = at.typed(Routine::Length, &[sequence], Type::Int);
                (at.binary(Binary::Below, index, length), "index out of bounds")
            }
            Fact::Below { index, bound } => (at.binary(Binary::Below, index, bound), "index out of bounds"),
            Fact::IsSet(object) => {
                let empty = at.unplaced(High::String(StringId::empty()));
                (at.binary(Binary::Ne, object, empty), "a record or a closure is used before it is set")
            }
        };
        at.typed(High::Require(self.message(message)), &[test], Type::Int);
    }

    fn message(&mut self, text: &'static str) -> StringId {
        *self.messages.entry(text).or_insert_with(|| self.module.add_string(text))
    }
}

fn holds_of_constant(function: &Function, fact: Fact) -> bool {
    match fact {
        Fact::NotZero(value) => function.as_const(value).is_some_and(|constant| constant != 0),
        Fact::NotNegative(value) => function.as_const(value).is_some_and(|constant| constant >= 0),
        Fact::Below { index, bound } => function.as_const(index).is_some_and(|index| (0..bound).contains(&index)),
        Fact::Inside { .. } | Fact::IsSet(_) => false,
    }
}

/// The fact that a test stands for, if it is spelt as [`Guards::ensure`] would spell it.
fn meaning_of(function: &Function, test: Value) -> Option<Fact> {
    let (Op::Binary(binary), &[left, right]) = (function[test].op, &function[test].args[..]) else { return None };
    match (binary, function[right].op) {
        (Binary::Le, _) if function.as_const(left) == Some(0) => Some(Fact::NotNegative(right)),
        (Binary::Below, Op::Const(bound)) => Some(Fact::Below { index: left, bound }),
        (Binary::Below, Op::High(High::Routine(Routine::Length))) => {
            Some(Fact::Inside { index: left, sequence: function[right].args[0] })
        }
        (Binary::Ne, Op::High(High::String(string))) if string == StringId::empty() => Some(Fact::IsSet(left)),
        _ => None,
    }
}

/// Assigns to every local at the start of the function.
fn start_locals(function: &mut Function) {
    let entry = function.entry();
    let body = take(&mut function[entry].body);
    let mut at = Cursor { function, block: entry, span: Span::NONE };
    for (local, ty) in (0..).zip(at.function.locals.clone()) {
        let first_value = at.function.zero(ty);
        at.typed(High::SetLocal(local), &[first_value], Type::Int);
    }
    function[entry].body.extend(body);
}
