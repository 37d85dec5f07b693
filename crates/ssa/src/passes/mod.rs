//! The optimiser, one pass a file. `pipeline` lists them, and has their order.
//!
//! A pass may rely on what `verify` checks, and on nothing else: it must be right whichever passes ran before it. It
//! changes a function as untidily as it likes, then calls [`Context::tidy`](crate::context::Context::tidy), and says
//! whether it changed anything.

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
mod recursion;
pub mod retrace;
pub mod rotate;
pub mod selects;
pub mod self_inline;
pub mod specialise;
pub mod strings;
pub mod tables;
pub mod tail_loops;
pub mod thread;
pub mod tidy;
pub mod unfold;
pub mod unroll;
pub mod unswitch;
