//! The passes that run at every level, after the optimiser, to make a module ready for a back end.

pub mod count;
pub mod expand;
pub mod place;
pub mod prune;
pub mod schedule;
pub mod signatures;
mod spill;
pub mod split;
pub mod stack_checks;
