//! Checks the stack wherever calls can go deep, so that an overflow is a message and never a signal.
//!
//! ```text
//!     if n < 1 return 0               if n < 1 return 0
//!     r = call f(n - 1)       =>      require stack_has_room else "stack overflow"
//!                                     r = call f(n - 1)
//! ```
//!
//! Known as stack probing by a limit. A function is checked at most once, as late as it can be, so the base case of a
//! recursion pays nothing. In an interruptible module the same check is how a run notices that it should stop, so every
//! cycle has one.
//!
//! Sound because only a few frames can be pushed between two checks, and the margin has room for those. Cost: linear.

use quintet_source::{Arena, Span};

use crate::analysis::{CallGraph, Cfg, Dominators, Loops};
use crate::context::Context;
use crate::edit::{Cursor, compact};
use crate::ir::{BlockId, Callee, Function, FunctionId, High, Module, Op, StringId};

/// How many frames may follow a check. More would save checks in shallow helpers, but this many of the largest frames
/// must fit in the stack's margin.
const UNCHECKED_FRAMES: u32 = 6;

pub fn run(module: &mut Module, _: &mut Context) -> bool {
    let graph = CallGraph::new(module);
    let message = module.add_string("stack overflow");
    // How many frames a call of each function can push before the next check.
    let mut frames: Arena<FunctionId, u32> = Arena::filled(module.functions.len(), 1);
    for id in graph.bottom_up() {
        let function = &mut module.functions[id];
        let mut deep = Vec::new();
        for call in function.calls() {
            let recurses = graph.recurses(id, call.callee);
            let pushes = u32::from(call.value.is_some());
            let below = match call.callee {
                Callee::Direct(callee) if !recurses => frames[callee],
                _ => UNCHECKED_FRAMES,
            };
            if below + pushes > UNCHECKED_FRAMES || module.interruptible {
                deep.push(call.block);
            } else {
                frames[id] = frames[id].max(below + pushes);
            }
        }
        if deep.is_empty() && !module.interruptible {
            continue;
        }

        let cfg = Cfg::new(function);
        let dominators = Dominators::new(function, &cfg);
        let loops = Loops::new(function, &cfg);
        if let Some(block) = dominators.last_outside_loops(&loops, deep) {
            check(function, block, message);
        }
        if module.interruptible {
            loops.headers().iter().for_each(|&header| check(function, header, message));
        }
        compact(function);
    }
    true
}

fn check(function: &mut Function, block: BlockId, message: StringId) {
    let mut at = Cursor { span: function.span, function, block };
    let has_room = at.op(Op::StackHasRoom, &[]);
    // Which function overflows depends on the level, so the error names no place.
    at.span = Span::NONE;
    at.op(High::Require(message), &[has_room]);
    function[block].body.rotate_right(2);
}
