//! Turns a function's tail calls of itself into jumps to its start.
//!
//! ```text
//! function gcd(a, b):                 b1(a, b):
//!     if b == 0 return a      =>          if b == 0 return a
//!     tail call gcd(b, a % b)             goto b1(b, a % b)
//! ```
//!
//! Known as tail recursion elimination. Mutual tail calls become such calls when `inline` merges the functions.
//!
//! Sound because a tail call already takes no stack, and nothing of the caller is needed after it. Cost: linear.

use crate::context::Context;
use crate::edit::make_entry_a_loop;
use crate::ir::{Callee, Edge, Exit, Function, FunctionId};

pub fn run(function: &mut Function, id: FunctionId, context: &mut Context) -> bool {
    let is_own = |exit: &Exit| matches!(exit, Exit::TailCall(callee, _) if *callee == Callee::Direct(id));
    if !function.blocks.items().iter().any(|block| is_own(&block.exit)) {
        return false;
    }
    let header = make_entry_a_loop(function);
    for block in function.blocks.items_mut().iter_mut().filter(|block| is_own(&block.exit)) {
        block.exit = Exit::Jump(Edge { to: header, args: block.exit.operands().collect() });
    }
    context.remark(function.span, || format!("the tail calls of `{}` became a loop", function.name));
    context.tidy(function);
    true
}
