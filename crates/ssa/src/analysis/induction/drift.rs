//! Bounds on how far a value lies from a parameter, over all the paths between them.

use quintet_source::Arena;

use crate::analysis::{Cfg, Range, homes};
use crate::ir::{Binary, BlockId, Function, Op, Value};

/// How many values one question may look at. More sees through longer chains of `if`s, and every parameter of every
/// loop is asked about.
const PATIENCE: u32 = 24;

/// Follows values back to a parameter, through additions of constants and wherever paths meet.
pub struct Drift<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    homes: Arena<Value, BlockId>,
    /// How often a loop on the way is taken to go round at most. Without this, a way through a loop has no bound.
    most_iterations: Option<i64>,
}

impl<'a> Drift<'a> {
    pub fn new(function: &'a Function, cfg: &'a Cfg, most_iterations: Option<i64>) -> Drift<'a> {
        Drift { function, cfg, homes: homes(function), most_iterations }
    }

    /// The range of `value - param`, if the value is the parameter with something bounded added.
    pub fn between(&self, param: Value, value: Value) -> Option<Range> {
        self.distance(param, value, &mut { PATIENCE })
    }

    fn distance(&self, param: Value, value: Value, patience: &mut u32) -> Option<Range> {
        *patience = patience.checked_sub(1)?;
        let args = &self.function[value].args;
        match self.function[value].op {
            _ if value == param => Some(Range::just(0)),
            Op::Binary(Binary::Add) => [(args[0], args[1]), (args[1], args[0])].into_iter().find_map(|(base, more)| {
                let more = self.addend(more)?;
                Some(self.distance(param, base, patience)?.binary(Binary::Add, more))
            }),
            Op::Select => {
                Some(self.distance(param, args[1], patience)?.union(self.distance(param, args[2], patience)?))
            }
            Op::Param if self.homes[value] > self.homes[param] => self.through_block(param, value, patience),
            _ => None,
        }
    }

    fn addend(&self, value: Value) -> Option<Range> {
        match self.function[value].op {
            Op::Const(constant) => Some(Range::just(constant)),
            Op::Binary(binary) if binary.is_comparison() => Some(Range::TRUTH),
            _ => None,
        }
    }

    /// The distance to a later block's parameter: what it is passed on the way in, and what going round may add.
    fn through_block(&self, param: Value, later: Value, patience: &mut u32) -> Option<Range> {
        let block = self.homes[later];
        let mut entering = None;
        let mut step = Range::just(0);
        for (from, arg) in self.cfg.arguments(self.function, block, later) {
            if self.cfg.is_back_edge(from, block) {
                step = step.union(self.distance(later, arg, patience)?);
            } else {
                let distance = self.distance(param, arg, patience)?;
                entering = Some(entering.map_or(distance, |others| distance.union(others)));
            }
        }
        let iterations = if step == Range::just(0) { 0 } else { self.most_iterations? };
        Some(entering?.binary(Binary::Add, step.binary(Binary::Mul, Range { low: 0, high: iterations })))
    }
}

/// What one iteration adds to each parameter of each loop that has one back edge, where that is bounded.
pub fn loop_steps(function: &Function, cfg: &Cfg) -> Arena<Value, Option<Range>> {
    let mut steps = Arena::filled(function.values.len(), None);
    let mut drift = None;
    for &header in cfg.order() {
        let mut latches = cfg.predecessors(header).iter().filter(|&&from| cfg.is_back_edge(from, header));
        let (Some(&latch), None) = (latches.next(), latches.next()) else { continue };
        let drift = drift.get_or_insert_with(|| Drift::new(function, cfg, None));
        for edge in function[latch].exit.edges().iter().filter(|edge| edge.to == header) {
            for (&param, &arg) in function[header].params.iter().zip(&edge.args) {
                steps[param] = drift.between(param, arg);
            }
        }
    }
    steps
}
