//! Finds the reads of a global that cannot give the empty string that it starts as.
//!
//! ```text
//! @g = p                  is_set = @g.is_set
//! @g.is_set = 1           require is_set else "`g` has no value"
//!                         p = @g
//! ```
//!
//! This is how `lower` writes and reads a global whose type has no zero. If every assignment to the flag comes right
//! after one to the global, the check of the flag serves for both. Without this, every struct or case of that shape
//! would be checked wherever it is used. Cost: linear.

use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::Key;
use crate::ir::{Function, GlobalId, High, Item, Module, Op, Value};

/// The most globals that one flag stands for: one for each word of a tuple.
const MOST_WORDS: usize = Item::WIDEST;

pub fn reads_of_assigned_globals(module: &Module) -> FxHashSet<Key> {
    let vouched = vouched_for(module);
    let mut reads = FxHashSet::default();
    for (id, function) in module.functions.iter() {
        for block in function.blocks.items() {
            let mut assigned: &[GlobalId] = &[];
            for &value in &block.body {
                if let Op::High(High::Require(_)) = function[value].op {
                    let flag = read_by(function, function[value].args[0]);
                    assigned = flag.and_then(|flag| vouched.get(&flag)).map_or(&[], Vec::as_slice);
                } else if read_by(function, value).is_some_and(|global| assigned.contains(&global)) {
                    reads.insert((id, value));
                }
            }
        }
    }
    reads
}

/// For each global that is ever assigned, those that are always assigned just before it.
fn vouched_for(module: &Module) -> FxHashMap<GlobalId, Vec<GlobalId>> {
    let mut vouched: FxHashMap<GlobalId, Vec<GlobalId>> = FxHashMap::default();
    for function in module.functions.items() {
        let assigned_by = |&value: &Value| match function[value].op {
            Op::High(High::SetGlobal(global)) => Some(global),
            _ => None,
        };
        for block in function.blocks.items() {
            for (index, value) in block.body.iter().enumerate() {
                let Some(flag) = assigned_by(value) else { continue };
                let before = Vec::from_iter(block.body[..index].iter().rev().take(MOST_WORDS).map_while(assigned_by));
                vouched.entry(flag).and_modify(|always| always.retain(|it| before.contains(it))).or_insert(before);
            }
        }
    }
    vouched
}

fn read_by(function: &Function, value: Value) -> Option<GlobalId> {
    match function[value].op {
        Op::High(High::GetGlobal(global) | High::Frozen(global)) => Some(global),
        _ => None,
    }
}
