//! Facts about functions and modules. Each is a snapshot: it is computed when needed, and never updated.

mod call_graph;
mod cfg;
mod components;
mod dominators;
mod heat;
pub(crate) mod induction;
mod liveness;
mod loops;
mod range;
mod ranges;
pub(crate) mod recursion;
mod summaries;
mod uses;

pub use call_graph::CallGraph;
pub use cfg::Cfg;
pub(crate) use components::strong_components;
pub use dominators::Dominators;
pub(crate) use heat::hot_functions;
pub(crate) use liveness::Liveness;
pub use loops::Loops;
pub(crate) use range::Range;
pub(crate) use ranges::Ranges;
pub(crate) use summaries::Summaries;
pub(crate) use uses::{homes, use_counts};
