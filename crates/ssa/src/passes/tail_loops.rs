//! Turns a function's tail calls of itself into jumps to its start.
//!
//! Mutual tail calls become such calls when `inline` merges the functions. Cost: linear.

use crate::edit::make_entry_a_loop;
use crate::ir::{Callee, Edge, Exit, Function, FunctionId};
use crate::pipeline::Context;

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
    true
}
