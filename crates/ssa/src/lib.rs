//! SSA form, the optimiser and the runtime: everything between core and a back end.
//!
//! Nothing here knows the source language or the target.

pub mod analysis;
pub mod ir;
mod options;
pub mod system;

pub use options::{Environment, Level, Observer, Options, Remark};
