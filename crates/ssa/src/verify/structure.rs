//! Checks that the flow graph is reducible, and that each value is defined before it is used.

use quintet_source::Arena;

use super::{Place, Wrong, ensure};
use crate::analysis::{Cfg, Dominators};
use crate::ir::{BlockId, Function, Op, Value};

pub fn check(function: &Function, cfg: &Cfg) -> Result<(), Wrong> {
    for &id in cfg.order() {
        let enters_entry = function[id].exit.edges().iter().any(|edge| edge.to == function.entry());
        ensure!(!enters_entry, Place::Exit(id), "this goes to the function's first block, which nothing may enter");
    }
    let dominators = Dominators::new(function, cfg);
    if let Some(from) = dominators.second_entrance(cfg) {
        return Err(Wrong(Place::Exit(from), "this closes a loop that has more than one entrance".to_owned()));
    }
    let homes = Arena::filled(function.values.len(), None);
    let mut definitions = Definitions { function, dominators, homes };
    cfg.order().iter().try_for_each(|&id| definitions.block(id))
}

struct Definitions<'a> {
    function: &'a Function,
    dominators: Dominators,
    /// The block of each value that has been met so far.
    homes: Arena<Value, Option<BlockId>>,
}

impl Definitions<'_> {
    fn block(&mut self, id: BlockId) -> Result<(), Wrong> {
        let block = &self.function[id];
        for &param in &block.params {
            ensure!(self.function[param].op == Op::Param, Place::Value(param), "this is no parameter");
            self.define(param, id)?;
        }
        let mut body = block.body.iter().copied();
        while let Some(value) = body.next() {
            let inst = &self.function[value];
            let place = Place::Value(value);
            let is_instruction = !inst.op.is_unplaced() && !matches!(inst.op, Op::Param | Op::Result(_));
            ensure!(is_instruction, place, "this cannot stand among a block's instructions");
            inst.args.iter().try_for_each(|&arg| self.check_use(arg, id, place))?;
            self.define(value, id)?;
            if inst.op.result_count() > 1 {
                for (index, result) in (0..).zip(self.function.results_of(value)) {
                    let follows = body.next() == Some(result)
                        && self.function[result].op == Op::Result(index)
                        && self.function[result].args[..] == [value];
                    ensure!(follows, place, "this instruction's results do not follow it");
                    self.define(result, id)?;
                }
            }
        }
        block.exit.operands().try_for_each(|operand| self.check_use(operand, id, Place::Exit(id)))
    }

    fn define(&mut self, value: Value, block: BlockId) -> Result<(), Wrong> {
        ensure!(self.homes[value].replace(block).is_none(), Place::Value(value), "this is defined twice");
        Ok(())
    }

    fn check_use(&self, value: Value, block: BlockId, place: Place) -> Result<(), Wrong> {
        let op = self.function[value].op;
        let is_defined =
            op.is_unplaced() || self.homes[value].is_some_and(|home| self.dominators.dominates(home, block));
        ensure!(is_defined, place, "this uses a value that is not defined on every path to it");
        ensure!(op.result_count() == 1, place, "this uses an instruction that does not give one value");
        Ok(())
    }
}
