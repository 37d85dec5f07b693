//! Simplifies every function.
//!
//! ```text
//!     a = 6
//!     b = a * 7
//!     c = x + b            =>     c = x + 42
//!     d = b + x                   return c * c
//!     return c * d
//! ```
//!
//! Known as constant folding, algebraic simplification, global value numbering, dead code elimination and control flow
//! simplification. The work is in [`crate::tidy`], since every other pass has it done to what it has changed.

use crate::context::Context;
use crate::ir::Module;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    for id in context.analyse(module).bottom_up() {
        crate::tidy::simplify(&mut module.functions[id], &context.summaries);
    }
    true
}
