//! The optimiser, one pass a file. `pipeline` has their order.
//!
//! A pass finds its functions tidy: in reverse postorder, with nothing unreachable. One that takes a single function
//! says whether it changed it, and the pipeline then tidies it again.

pub mod accumulate;
pub mod evaluate;
pub mod formulas;
pub mod globals;
pub mod hoist;
pub mod idle;
pub mod inline;
pub mod leaves;
pub mod memoise;
pub mod parameters;
pub mod promote;
pub mod ranges;
pub mod retrace;
pub mod rotate;
pub mod selects;
pub mod self_inline;
pub mod signs;
pub mod specialise;
pub mod strings;
pub mod tables;
pub mod tail_loops;
pub mod thread;
pub mod tidy;
pub mod unfold;
pub mod unroll;
