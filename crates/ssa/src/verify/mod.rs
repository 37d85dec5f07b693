//! The invariants of SSA form. A debug build checks them after every pass, so every pass may rely on them.
//!
//! Its structure, in `structure`:
//!
//! - No edge enters the entry block, and an edge that goes back goes to a block that dominates it.
//! - A value is defined once, before every use and in a block that dominates it, unless it is unplaced.
//! - An instruction with several results is followed at once by one [`Op::Result`] for each, numbered after it.
//! - Only an instruction with exactly one result is used as a value.
//!
//! Its types, in `types`:
//!
//! - Every instruction has the operands and the results that [its row of the table](Op::row) says, and stands in a phase
//!   that its row allows.
//! - Edges, calls and returns pass what their block or function takes.
//! - Once objects have been [expanded](crate::ir::Phase::Expanded) into addresses, only the register classes must agree.
//!
//! Its order, in `order`:
//!
//! - Every block is reachable, and only the edges that close a loop go to an earlier block.
//! - Values are numbered in the order of their definitions, the function's parameters first.
//! - No value is dead: each stands in a block, or is unplaced and used. So a walk over all values meets nothing that a
//!   pass has removed.

mod order;
mod structure;
mod types;

use std::fmt;

use crate::analysis::{CallGraph, Cfg};
#[cfg(doc)]
use crate::ir::Op;
use crate::ir::{BlockId, FunctionId, Module, Type, Value};

/// A broken invariant.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The function in which it is broken.
    pub function: FunctionId,
    /// Where in that.
    pub place: Place,
    /// What is wrong.
    pub message: String,
}

/// A part of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Its name, parameters and results.
    Heading,
    /// An instruction, or a block's parameter.
    Value(Value),
    /// The exit of a block.
    Exit(BlockId),
}

/// Checks every function that the module's roots reach, and says what is wrong with the first that is broken.
pub fn verify(module: &Module) -> Result<(), Fault> {
    verify_roots(module)?;
    CallGraph::new(module).bottom_up().try_for_each(|id| {
        verify_function(module, id)?;
        order::check(&module.functions[id]).map_err(|wrong| wrong.in_function(id))
    })
}

/// Checks that the entry and the exports take and give what a host can pass.
pub fn verify_roots(module: &Module) -> Result<(), Fault> {
    let require = |id: FunctionId, holds: bool, rule: &str| {
        if holds { Ok(()) } else { Err(Wrong(Place::Heading, rule.to_owned()).in_function(id)) }
    };
    if let Some(id) = module.entry {
        let entry = &module.functions[id];
        let fits = entry.holds_only_integers() && entry.results.len() <= 1;
        require(id, fits, "an entry takes integers, and gives one or nothing")?;
    }
    module.exports.iter().try_for_each(|export| {
        let function = &module.functions[export.function];
        let types = [function.types_of(function.params().iter().copied()), function.results.clone()];
        let declared = [&export.params, &export.results].map(|words| Vec::from_iter(words.iter().map(|it| it.ty())));
        let is_root = types == [[Type::Int]; 2];
        require(export.function, types == declared || is_root, "an export takes integers, and gives one")
    })
}

/// Checks the structure and the types of one function, whose blocks and values may be in any order.
///
/// Every index in it must lie inside its arena. Blocks that its entry does not reach are passed over.
pub fn verify_function(module: &Module, id: FunctionId) -> Result<(), Fault> {
    let function = &module.functions[id];
    let cfg = Cfg::new(function);
    structure::check(function, &cfg)
        .and_then(|()| types::check(module, id, &cfg))
        .map_err(|wrong| wrong.in_function(id))
}

/// A [`Fault`] within one function.
struct Wrong(Place, String);

impl Wrong {
    fn in_function(self, function: FunctionId) -> Fault {
        Fault { function, place: self.0, message: self.1 }
    }
}

/// Leaves with a [`Wrong`] at that place unless the test holds.
macro_rules! ensure {
    ($test:expr, $place:expr, $($message:tt)*) => {
        if !$test {
            return Err(super::Wrong($place, format!($($message)*)));
        }
    };
}
use ensure;

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "at {:?}: {}", self.place, self.message)
    }
}
