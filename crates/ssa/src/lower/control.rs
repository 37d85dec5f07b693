//! Lowers `if` and `match`, and merges the variables where paths meet.

use quintet_core::{self as core, Arm, ExprId, MatchArm};
use quintet_source::Span;

use super::body::{Body, Lower};
use super::dispatch::dispatch;
use super::variables::Mark;
use crate::ir::{BlockId, Edge, Exit, High, Origin, Value, Values};

/// The end of one arm.
struct ArmEnd {
    block: BlockId,
    words: Values,
    changes: Vec<(usize, Value)>,
    /// The source of the last thing that it does.
    span: Span,
}

impl Body<'_, '_> {
    pub fn if_(&mut self, arms: &[Arm], otherwise: ExprId, lower_arm: Lower<Self>) -> Option<Values> {
        let start = self.variables.mark();
        let mut ends = Vec::new();
        let mut last = Some(otherwise);
        let whole = self.at.span;
        for arm in arms {
            self.at.span = whole;
            let Some(test) = self.word(arm.test) else {
                last = None;
                break;
            };
            self.at(self.last_place(arm.test));
            // The runtime relies on a known test to leave out what a target lacks.
            match self.at.function.as_const(test).filter(|_| self.unit.origin == Origin::Runtime) {
                Some(0) => {}
                Some(_) => {
                    last = Some(arm.body);
                    break;
                }
                None => {
                    let next = self.at.branch(test);
                    ends.extend(self.arm(arm.body, start, |this| lower_arm(this, arm.body)));
                    self.at.block = next;
                }
            }
        }
        ends.extend(last.and_then(|body| self.arm(body, start, |this| lower_arm(this, body))));
        self.variables.undo(start);
        self.join(ends)
    }

    pub fn match_(&mut self, subject: ExprId, arms: &[MatchArm], lower_arm: Lower<Self>) -> Option<Values> {
        let (ty, subject) = (self.unit.program.exprs[subject].ty, self.word(subject)?);
        let blocks: Vec<BlockId> = arms.iter().map(|_| self.at.function.add_block()).collect();
        // Every value has an arm, so the last needs no test. Only an enum with no cases has none.
        let Some((&last, tested)) = blocks.split_last() else {
            self.at.exit(Exit::Unreachable);
            return None;
        };
        let is_key = ty == core::Type::INT || self.unit.layouts.is_just_a_tag(ty);
        let key = if is_key { subject } else { self.compute(High::Tag, &[subject]) };
        let keys = arms.iter().zip(tested).flat_map(|(arm, &block)| arm.keys.iter().map(move |&key| (key, block)));
        dispatch(&mut self.at, key, keys.collect(), last);

        let (start, whole) = (self.variables.mark(), self.at.span);
        let mut ends = Vec::new();
        for (arm, block) in arms.iter().zip(blocks) {
            (self.at.block, self.at.span) = (block, whole);
            self.at(arm.span);
            ends.extend(self.arm(arm.body, start, |this| {
                for (index, &local) in arm.locals.iter().enumerate() {
                    let words = this.payload(subject, ty, arm.keys[0] as usize, index);
                    this.declare(local, &words);
                }
                lower_arm(this, arm.body)
            }));
        }
        self.join(ends)
    }

    /// An arm with no place of its own goes with the test that leads to it, at which the cursor stands.
    fn arm(&mut self, body: ExprId, start: Mark, lower: impl FnOnce(&mut Self) -> Option<Values>) -> Option<ArmEnd> {
        let before = self.variables.mark();
        let words = lower(self);
        let last = self.last_place(body);
        let span = if last == Span::NONE { self.at.span } else { last };
        let end =
            words.map(|words| ArmEnd { block: self.at.block, words, changes: self.variables.changes(start), span });
        self.variables.undo(before);
        end
    }

    fn join(&mut self, mut ends: Vec<ArmEnd>) -> Option<Values> {
        if ends.len() <= 1 {
            let end = ends.pop()?;
            end.changes.into_iter().for_each(|(slot, value)| self.variables.assign(slot, value));
            self.at.block = end.block;
            return Some(end.words);
        }
        let mut slots: Vec<usize> = ends.iter().flat_map(|end| end.changes.iter().map(|&(slot, _)| slot)).collect();
        slots.sort_unstable();
        slots.dedup();

        let (join, words) = self.at.block_with(&self.at.function.types_of(ends[0].words.iter().copied()));
        for ArmEnd { block, words: mut args, changes, span } in ends {
            let mut changes = changes.into_iter().peekable();
            for &slot in &slots {
                args.push(
                    changes.next_if(|change| change.0 == slot).map_or(self.variables.get(slot), |change| change.1),
                );
            }
            self.at.block = block;
            self.at(span).exit(Exit::Jump(Edge { to: join, args }));
        }
        self.enter(join, &slots);
        Some(words)
    }

    /// Moves to a block, whose last parameters these variables then are.
    pub fn enter(&mut self, block: BlockId, slots: &[usize]) {
        self.at.block = block;
        for &slot in slots {
            let before = &self.at.function[self.variables.get(slot)];
            let (ty, name) = (before.ty, before.name.filter(|_| !before.op.is_unplaced()));
            self.variables.assign(slot, self.at.function.add_param(block, ty, name));
        }
    }
}
