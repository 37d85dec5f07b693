//! Machine code, by way of Cranelift: to run in memory, to write as an executable, or to read.
//!
//! ```text
//! Module ─ translate ─► CLIF ─ compile ─► pieces ─ link ─► image ─┬► jit: Code, Instance
//!                         └──── listing ────┘                     └► elf: executable
//! ```
//!
//! Compiled functions keep the [context](quintet_ssa::system) in Cranelift's pinned register and call each other by
//! its `tail` convention. Every reference is relative to the program counter, so an image runs at any address.

mod builder;
mod compile;
mod elf;
mod error;
mod jit;
mod link;
mod listing;
mod memory;
mod names;
mod target;
mod translate;

pub use elf::executable;
pub use error::Error;
pub use jit::{Code, Instance, Interrupter, Settings, Stop, default_stack};
pub use listing::Listings;
pub use target::{Architecture, Cpu, Target};
