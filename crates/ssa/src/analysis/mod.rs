//! Facts about functions and modules. Each is a snapshot: it is computed when needed, and never updated.

mod cfg;
mod dominators;

pub use cfg::Cfg;
pub use dominators::Dominators;
