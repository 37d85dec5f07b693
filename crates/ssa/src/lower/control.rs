//! Lowers `if` and loops, and merges the variables where paths meet.

use quintet_core::{Arm, ExprId};
use quintet_source::Span;

use super::body::{Body, Lower};
use super::variables::Mark;
use crate::ir::{BlockId, Edge, Exit, Origin, Value, Values};

/// A loop whose body is being lowered.
pub struct OpenLoop {
    header: BlockId,
    /// Where `break` goes, once there is one.
    after: Option<BlockId>,
    /// The variables that it assigns, which both blocks take as parameters.
    slots: Vec<usize>,
}

/// The end of one arm of an `if`.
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
                    ends.extend(self.arm(arm.body, start, lower_arm));
                    self.at.block = next;
                }
            }
        }
        ends.extend(last.and_then(|body| self.arm(body, start, lower_arm)));
        self.variables.undo(start);
        self.join(ends)
    }

    /// An arm with no place of its own goes with the test that leads to it, at which the cursor stands.
    fn arm(&mut self, body: ExprId, start: Mark, lower: Lower<Self>) -> Option<ArmEnd> {
        let before = self.variables.mark();
        let words = lower(self, body);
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

    pub fn loop_(&mut self, expr: ExprId, body: ExprId) -> Option<Values> {
        let locals = self.carried.by(self.unit.program, expr, &self.in_memory);
        let slots: Vec<usize> = locals.iter().flat_map(|&local| self.slots(local)).collect();
        let (start, header) = (self.variables.mark(), self.at.function.add_block());
        let args = self.current(&slots);
        self.at.jump(header, &args);
        self.enter(header, &slots);
        for local in locals {
            let params: Values = self.slots(local).map(|slot| self.variables.get(slot)).collect();
            self.name(local, &params);
        }

        self.loops.push(OpenLoop { header, after: None, slots });
        if self.expr(body).is_some() {
            self.leave_iteration(true);
        }
        self.variables.undo(start);
        let OpenLoop { after, slots, .. } = self.loops.pop()?;
        self.enter(after?, &slots);
        Some(Values::new())
    }

    /// `continue` if `again` is set, else `break`.
    pub fn leave_iteration(&mut self, again: bool) -> Option<Values> {
        let args = self.current(&self.loops.last()?.slots);
        let open = self.loops.last_mut()?;
        let to = if again { open.header } else { *open.after.get_or_insert_with(|| self.at.function.add_block()) };
        self.at.jump(to, &args);
        None
    }

    fn current(&self, slots: &[usize]) -> Values {
        slots.iter().map(|&slot| self.variables.get(slot)).collect()
    }

    /// Moves to a block, whose last parameters these variables then are.
    fn enter(&mut self, block: BlockId, slots: &[usize]) {
        self.at.block = block;
        for &slot in slots {
            let before = &self.at.function[self.variables.get(slot)];
            let (ty, name) = (before.ty, before.name.filter(|_| !before.op.is_unplaced()));
            self.variables.assign(slot, self.at.function.add_param(block, ty, name));
        }
    }
}
