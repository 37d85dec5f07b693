//! Which values are still needed on entry to each block.
//!
//! Walks back from each use to the definition, so the cost is the size of the answer.

use quintet_source::Arena;

use super::{Cfg, homes};
use crate::ir::{BlockId, Function, Value, Values};

pub struct Liveness {
    on_entry: Arena<BlockId, Values>,
}

impl Liveness {
    /// The liveness of the values that are `wanted`, unless the answer would have more than `limit` entries.
    pub fn within(
        function: &Function,
        cfg: &Cfg,
        wanted: impl Fn(Value) -> bool,
        mut limit: usize,
    ) -> Option<Liveness> {
        let homes = homes(function);
        let mut uses = Vec::new();
        for &block in cfg.order() {
            let foreign = function.operands_in(block).filter(|&value| homes[value] != block && wanted(value));
            uses.extend(foreign.map(|value| (value, block)));
        }
        uses.sort_unstable();

        let mut on_entry = Arena::filled(function.blocks.len(), Values::new());
        let mut pending = Vec::new();
        for (value, block) in uses {
            pending.push(block);
            while let Some(block) = pending.pop() {
                if block != homes[value] && on_entry[block].last() != Some(&value) {
                    limit = limit.checked_sub(1)?;
                    on_entry[block].push(value);
                    pending.extend_from_slice(cfg.predecessors(block));
                }
            }
        }
        Some(Liveness { on_entry })
    }

    /// The values from other blocks that this one, or one after it, uses. They are sorted.
    pub fn on_entry(&self, block: BlockId) -> &[Value] {
        &self.on_entry[block]
    }
}
