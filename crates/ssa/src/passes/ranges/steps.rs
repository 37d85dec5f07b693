//! How much each parameter of a loop changes on one pass, where that is a matter of adding constants.

use quintet_source::Arena;

use super::range::Range;
use crate::analysis::{Cfg, homes};
use crate::ir::{Binary, BlockId, Function, Op, Value};

/// How many values are looked at for each parameter.
const PATIENCE: u32 = 16;

/// The steps of the parameters of the loops that have one back edge.
pub fn find(function: &Function, cfg: &Cfg) -> Arena<Value, Option<Range>> {
    let mut steps = Arena::filled(function.values.len(), None);
    let mut known_homes = None;
    for &header in cfg.order() {
        let mut latches = cfg.predecessors(header).iter().filter(|&&from| cfg.is_back_edge(from, header));
        let (Some(&latch), None) = (latches.next(), latches.next()) else { continue };
        let homes = known_homes.get_or_insert_with(|| homes(function));
        for edge in function[latch].exit.edges().iter().filter(|edge| edge.to == header) {
            for (&param, &arg) in function[header].params.iter().zip(&edge.args) {
                steps[param] = Tracer { function, cfg, homes, param, patience: PATIENCE }.distance(arg);
            }
        }
    }
    steps
}

struct Tracer<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    homes: &'a Arena<Value, BlockId>,
    param: Value,
    patience: u32,
}

impl Tracer<'_> {
    /// The range of `value - param`.
    fn distance(&mut self, value: Value) -> Option<Range> {
        self.patience = self.patience.checked_sub(1)?;
        let (function, home) = (self.function, self.homes[value]);
        let args = &function[value].args;
        match function[value].op {
            _ if value == self.param => Some(Range::just(0)),
            Op::Binary(Binary::Add) => [(0, 1), (1, 0)].into_iter().find_map(|(base, more)| {
                let more = match function[args[more]].op {
                    Op::Const(constant) => Range::just(constant),
                    Op::Binary(binary) if binary.is_comparison() => Range::TRUTH,
                    _ => return None,
                };
                Some(self.distance(args[base])?.binary(Binary::Add, more))
            }),
            Op::Select => Some(self.distance(args[1])?.union(self.distance(args[2])?)),
            Op::Param if home > self.homes[self.param] && !self.cfg.is_loop_header(home) => {
                let mut sources = self.cfg.arguments(function, home, value);
                let first = self.distance(sources.next()?)?;
                sources.try_fold(first, |range, source| Some(range.union(self.distance(source)?)))
            }
            _ => None,
        }
    }
}
