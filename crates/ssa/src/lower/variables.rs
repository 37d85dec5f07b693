//! The value that each local holds at the point being lowered.
//!
//! Core is structured, so SSA needs no dominance frontiers: an `if` merges what its arms assigned, and a loop what its
//! body assigns.

use quintet_core::{ExprId, ExprKind, LocalId, Op, Program};
use quintet_source::stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::crowding::InMemory;
use crate::ir::Value;

/// A stack of slots, one for each word of each local in scope, with a log to undo assignments.
#[derive(Default)]
pub struct Variables {
    values: Vec<Value>,
    log: Vec<(usize, Value)>,
}

/// A state of [`Variables`] to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    slots: usize,
    log: usize,
}

impl Variables {
    /// Adds slots, and gives the first.
    pub fn declare(&mut self, values: &[Value]) -> usize {
        self.values.extend_from_slice(values);
        self.values.len() - values.len()
    }

    pub fn get(&self, slot: usize) -> Value {
        self.values[slot]
    }

    pub fn assign(&mut self, slot: usize, value: Value) {
        self.log.push((slot, std::mem::replace(&mut self.values[slot], value)));
    }

    pub fn mark(&self) -> Mark {
        Mark { slots: self.values.len(), log: self.log.len() }
    }

    /// Forgets the slots declared since the mark.
    pub fn leave_scope(&mut self, mark: Mark) {
        self.values.truncate(mark.slots);
    }

    /// The slots from before the mark that were assigned since, in order, with their values.
    pub fn changes(&self, mark: Mark) -> Vec<(usize, Value)> {
        let slots = self.log[mark.log..].iter().map(|&(slot, _)| slot).filter(|&slot| slot < mark.slots);
        let mut changes: Vec<_> = slots.map(|slot| (slot, self.values[slot])).collect();
        changes.sort_unstable();
        changes.dedup();
        changes
    }

    /// Goes back to the mark.
    pub fn undo(&mut self, mark: Mark) {
        self.leave_scope(mark);
        for (slot, value) in self.log.drain(mark.log..).rev().filter(|&(slot, _)| slot < mark.slots) {
            self.values[slot] = value;
        }
    }
}

/// For each loop and labelled block, the locals from outside it that it assigns.
#[derive(Default)]
pub struct Carried {
    by_loop: FxHashMap<ExprId, Vec<LocalId>>,
    seen: FxHashSet<(ExprId, LocalId)>,
    /// How many of them stand around each local that is declared inside one.
    depths: FxHashMap<LocalId, usize>,
    open: Vec<ExprId>,
}

impl Carried {
    /// The locals that a loop or a labelled block carries. One walk finds those of a whole nest.
    pub fn by(&mut self, program: &Program, expr: ExprId, in_memory: &InMemory) -> Vec<LocalId> {
        if !self.by_loop.contains_key(&expr) {
            self.walk(program, expr, in_memory);
        }
        self.by_loop.remove(&expr).unwrap_or_default()
    }

    fn walk(&mut self, program: &Program, expr: ExprId, in_memory: &InMemory) {
        let depth = self.open.len();
        match program.exprs[expr].kind {
            ExprKind::Loop(_) | ExprKind::Op(Op::Label, _) => {
                self.open.push(expr);
                self.by_loop.insert(expr, Vec::new());
            }
            ExprKind::Let(local, _) => _ = self.depths.insert(local, depth),
            ExprKind::SetLocal(local, _) if !in_memory.holds(local) => {
                let around = self.open.iter().skip(self.depths.get(&local).copied().unwrap_or(0));
                for &open in around.rev().take_while(|&&open| self.seen.insert((open, local))) {
                    self.by_loop.entry(open).or_default().push(local);
                }
            }
            _ => {}
        }
        stack::grow(|| program.for_each_child(expr, |child| self.walk(program, child, in_memory)));
        self.open.truncate(depth);
    }
}
