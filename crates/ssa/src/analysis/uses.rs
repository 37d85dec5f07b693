//! Where each value is defined, and how often it is used.

use quintet_source::Arena;

use crate::ir::{BlockId, Function, Value};

/// The block that defines each value. What is unplaced is at home in the entry.
pub fn homes(function: &Function) -> Arena<Value, BlockId> {
    let mut homes = Arena::filled(function.values.len(), function.entry());
    for (id, block) in function.blocks.iter() {
        block.params.iter().chain(&block.body).for_each(|&value| homes[value] = id);
    }
    homes
}

/// How many operands name each value.
pub fn use_counts(function: &Function) -> Arena<Value, u32> {
    let mut counts = Arena::filled(function.values.len(), 0);
    for block in function.blocks.ids() {
        function.operands_in(block).for_each(|value| counts[value] += 1);
    }
    counts
}
