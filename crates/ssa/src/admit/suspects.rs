//! Adds the `suspect` that an assignment needs if it may close a cycle, since the collector starts only from suspects.
//!
//! ```text
//! p->0 = q        =>      p->0 = q
//!                         suspect(p)
//! ```
//!
//! One later in the same block serves as well, as when `lower` assigns the words of a tuple. Cost: linear.

use rustc_hash::FxHashSet;

use super::findings::Findings;
use crate::edit::rewrite;
use crate::ir::{BlockId, Function, FunctionId, Routine, Type};

pub fn insert(function: &mut Function, id: FunctionId, block: BlockId, findings: &Findings) {
    let (mut suspected, mut lacking) = (FxHashSet::default(), FxHashSet::default());
    for &value in function[block].body.iter().rev() {
        let inst = &function[value];
        if inst.op == Routine::Suspect.into() {
            suspected.insert(inst.args[0]);
        } else if findings.may_close_cycle.contains(&(id, value)) && suspected.insert(inst.args[0]) {
            lacking.insert(value);
        }
    }
    rewrite(function, block, |at, value| {
        at.place(value);
        if lacking.contains(&value) {
            at.typed(Routine::Suspect, &[at.function[value].args[0]], Type::Int);
        }
    });
}
