//! SSA form, the optimiser and the runtime: everything between core and a back end.
//!
//! Nothing here knows the source language or the target. [`compile`] is the whole of it.

mod admit;
pub mod analysis;
mod context;
mod edit;
mod finish;
pub mod format;
pub mod ir;
mod lower;
mod options;
mod passes;
mod pipeline;
mod prepare;
mod runtime;
pub mod system;
mod tidy;
pub mod verify;

pub use admit::{Admitted, admit};
pub use options::{Environment, Level, Observer, Options, Remark, Selection};
pub use pipeline::{PASSES, Pass, Role, compile, run_alone};
pub use verify::verify;
