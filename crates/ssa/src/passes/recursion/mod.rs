//! What the passes on recursion share. This is no pass itself.

mod depth;

pub use self::depth::Depth;
use crate::analysis::recursion::base_cases;
use crate::context::Context;
use crate::ir::{Callee, Edge, Exit, Function, FunctionId, Values};

/// The size of the largest guard. One is copied in front of each call, and saves a frame only when it returns.
const LARGEST_GUARD: usize = 14;

/// A function cut down to its base cases, if they are small. Every other path calls the whole.
pub fn guard(original: &Function, id: FunctionId, context: &Context) -> Option<Function> {
    let is_base = base_cases(original);
    if !is_base[original.entry()] {
        return None;
    }
    let mut guard = original.clone();
    let fallback = guard.add_block();
    guard[fallback].exit = Exit::TailCall(Callee::Direct(id), Values::from_slice(original.params()));
    guard[fallback].span = original.span;
    for block in original.blocks.ids() {
        for edge in guard[block].exit.edges_mut().iter_mut().filter(|edge| edge.to <= block || !is_base[edge.to]) {
            *edge = Edge::new(fallback, &[]);
        }
    }
    context.tidy(&mut guard);
    (guard.size() <= LARGEST_GUARD).then_some(guard)
}
