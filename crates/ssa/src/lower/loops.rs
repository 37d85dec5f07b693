//! Lowers loops, labelled blocks and the jumps out of them.

use quintet_core::{ExprId, ExprKind, StringId};
use rustc_hash::FxHashMap;

use super::body::Body;
use crate::ir::{BlockId, Values};

/// The loops and labelled blocks around the code being lowered.
#[derive(Default)]
pub struct Around {
    /// The outermost first. The other fields are indices into this.
    open: Vec<Open>,
    innermost_loop: Option<usize>,
    labels: FxHashMap<StringId, usize>,
}

struct Open {
    /// Where `continue` goes, if it is a loop.
    header: Option<BlockId>,
    /// Where `break` goes, once there is one.
    after: Option<BlockId>,
    /// The variables that it assigns, which both blocks take as parameters.
    slots: Vec<usize>,
}

/// Which way to go on.
#[derive(Clone, Copy)]
pub enum Jump {
    Break,
    Continue,
}

impl Body<'_, '_> {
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

        let outer = self.around.innermost_loop.replace(self.around.open.len());
        self.around.open.push(Open { header: Some(header), after: None, slots });
        self.burn_fuel(self.unit.program.exprs[expr].span);
        if self.expr(body).is_some() {
            self.jump(Jump::Continue, None);
        }
        self.around.innermost_loop = outer;
        self.variables.undo(start);
        self.close()
    }

    pub fn labelled(&mut self, expr: ExprId, label: StringId, body: ExprId) -> Option<Values> {
        // What opens next is the loop or the block.
        let hidden = self.around.labels.insert(label, self.around.open.len());
        let is_loop = matches!(self.unit.program.exprs[body].kind, ExprKind::Loop(_));
        let words = if is_loop { self.expr(body) } else { self.labelled_block(expr, label, body) };
        self.around.labels.extend(hidden.map(|outer| (label, outer)));
        words
    }

    fn labelled_block(&mut self, expr: ExprId, label: StringId, body: ExprId) -> Option<Values> {
        let locals = self.carried.by(self.unit.program, expr, &self.in_memory);
        let slots = locals.iter().flat_map(|&local| self.slots(local)).collect();
        let start = self.variables.mark();
        self.around.open.push(Open { header: None, after: None, slots });
        if self.expr(body).is_some() {
            self.jump(Jump::Break, Some(label));
        }
        self.variables.undo(start);
        self.close()
    }

    /// With no label, it is the innermost loop that is meant.
    pub fn jump(&mut self, jump: Jump, label: Option<StringId>) -> Option<Values> {
        let target = label.map_or(self.around.innermost_loop, |label| self.around.labels.get(&label).copied())?;
        let args = self.current(&self.around.open[target].slots);
        let open = &mut self.around.open[target];
        let to = match jump {
            Jump::Continue => open.header?,
            Jump::Break => *open.after.get_or_insert_with(|| self.at.function.add_block()),
        };
        self.at.jump(to, &args);
        None
    }

    /// Goes on after the innermost loop or block, if anything leaves it.
    fn close(&mut self) -> Option<Values> {
        let Open { after, slots, .. } = self.around.open.pop()?;
        self.enter(after?, &slots);
        Some(Values::new())
    }

    fn current(&self, slots: &[usize]) -> Values {
        slots.iter().map(|&slot| self.variables.get(slot)).collect()
    }
}
