//! The passes that follow the optimiser, to make a module ready for a back end.

pub mod count;
pub mod divisions;
pub mod expand;
pub mod layout;
pub mod place;
pub mod prune;
pub mod roots;
pub mod schedule;
pub mod signatures;
mod spill;
pub mod split;
pub mod stack_checks;
mod vacate;
