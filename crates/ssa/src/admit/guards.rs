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

use super::facts::Fact;
use super::findings::Findings;
use super::suspects;
use super::tags::Tags;
use crate::analysis::{Cfg, Dominators};
use crate::edit::{Cursor, compact, rewrite};
use crate::ir::{BlockId, Callee, Exit, Function, FunctionId, High, Module, Op, Routine, StringId, Type, Value};

pub fn insert(module: &mut Module, findings: &Findings) {
    let messages = &mut FxHashMap::default();
    for id in module.functions.ids() {
        module.edit(id, |function, module| {
            let cfg = &Cfg::new(function);
            let dominators = &Dominators::new(function, cfg);
            let tags = Tags::new(findings, id, cfg, dominators);
            let mut guards = Guards { module, messages, id, findings, dominators, checked: FxHashMap::default(), tags };
            for &block in dominators.preorder() {
                guards.tags.enter(block);
                let mut at = rewrite(function, block, |at, value| guards.instruction(at, value));
                guards.exit(&mut at);
                guards.tags.leave(function, block);
                suspects::insert(function, id, block, findings);
            }
            start_locals(function);
            compact(function);
        });
    }
}

struct Guards<'a> {
    module: &'a mut Module,
    messages: &'a mut FxHashMap<&'static str, StringId>,
    id: FunctionId,
    findings: &'a Findings,
    dominators: &'a Dominators,
    /// A block that checks each fact. In preorder, one that does not dominate this block dominates no later one.
    checked: FxHashMap<Fact, BlockId>,
    tags: Tags<'a>,
}

impl Guards<'_> {
    fn instruction(&mut self, at: &mut Cursor, value: Value) {
        for fact in Fact::behind(self.module, at.function, value) {
            self.ensure(at, fact);
        }
        match at.function[value].op {
            Op::High(High::Frozen(global)) => at.function[value].op = High::GetGlobal(global).into(),
            Op::High(High::Require(_)) => self.require(at.function, at.function[value].args[0], at.block),
            _ => {}
        }
        at.place(value);
    }

    fn require(&mut self, function: &Function, test: Value, block: BlockId) {
        for fact in Fact::shown_by(function, test) {
            self.learn(fact, block);
        }
        self.tags.require(function, test, block);
    }

    fn exit(&mut self, at: &mut Cursor) {
        let block = &at.function[at.block];
        let never_returns = |op| matches!(op, Op::High(High::Routine(Routine::Fail | Routine::Exit)));
        let has_ended = block.body.last().is_some_and(|&last| never_returns(at.function[last].op));
        match &block.exit {
            Exit::TailCall(Callee::Closure, args) => self.ensure(at, Fact::IsSet(args[0])),
            Exit::Unreachable if !has_ended => {
                let message = at.unplaced(High::String(self.message("reached `unreachable`")));
                at.typed(Routine::Fail, &[message], Type::Int);
            }
            _ => {}
        }
    }

    fn ensure(&mut self, at: &mut Cursor, fact: Fact) {
        let holds = match fact {
            Fact::IsSet(object) if !self.findings.may_be_unset.contains(&(self.id, object)) => true,
            Fact::HasTag(case, tag) => self.tags.is_sure(case, tag, at.block),
            _ => fact.is_plain(at.function) || self.is_checked(fact, at.block),
        };
        if !holds {
            let (test, message) = fact.test(at);
            at.typed(High::Require(self.message(message)), &[test], Type::Int);
            self.learn(fact, at.block);
        }
    }

    fn is_checked(&self, fact: Fact, block: BlockId) -> bool {
        self.checked.get(&fact).is_some_and(|&earlier| self.dominators.dominates(earlier, block))
    }

    /// Notes that a fact holds from here on.
    fn learn(&mut self, fact: Fact, block: BlockId) {
        if let Fact::HasTag(case, tag) = fact {
            self.tags.narrow(case, [tag].into(), block);
        } else if !self.is_checked(fact, block) {
            self.checked.insert(fact, block);
        }
        // What has an item is not the empty string.
        if let Fact::Inside { sequence, .. } = fact {
            self.learn(Fact::IsSet(sequence), block);
        }
    }

    fn message(&mut self, text: &'static str) -> StringId {
        *self.messages.entry(text).or_insert_with(|| self.module.add_string(text))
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
