//! Moves arithmetic down to where it is needed, so that other paths skip it and it holds a register for less long.
//!
//! ```text
//!     x = a * b                           if c goto b1 else b2
//!     if c goto b1 else b2        =>  b1: x = a * b
//! b1: return x                            return x
//! ```
//!
//! Known as code sinking, the late half of global code motion. An instruction sinks to the nearest block that dominates
//! all its uses, but never into a loop. Within a block, the step of a loop's parameter waits for the last use of the old
//! value, so that both can share a register.
//!
//! Sound because only plain arithmetic moves, and it stays below its operands and above its uses.
//!
//! Cost: linear, since only so many dominators are climbed.

use std::mem::take;

use quintet_source::Arena;

use crate::analysis::{Cfg, Dominators, Loops};
use crate::context::Context;
use crate::edit::compact;
use crate::ir::{BlockId, Function, FunctionId, Op, Value};

/// How many dominators are climbed for each use. Past this an instruction stays where it is, which keeps deep nests linear.
const LONGEST_CLIMB: usize = 32;
/// How many instructions a step may wait for. Waiting saves one move, and looking without a bound would be quadratic.
const LONGEST_WAIT: usize = 64;

pub fn run(function: &mut Function, _: FunctionId, _: &mut Context) -> bool {
    if function.blocks.len() > 1 {
        sink(function);
        if function.has_loops() {
            function.blocks.ids().for_each(|block| delay_steps(function, block));
        }
        compact(function);
    }
    function.blocks.len() > 1
}

fn sink(function: &mut Function) {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(function, &cfg);
    let loops = Loops::new(function, &cfg);
    let above = |block| std::iter::successors(Some(block), |&block| Some(dominators.parent(block))).take(LONGEST_CLIMB);
    // The nearest block that dominates the uses seen so far.
    let mut needed_in: Arena<Value, Option<BlockId>> = Arena::filled(function.values.len(), None);
    let note_use = |needed_in: &mut Arena<_, Option<_>>, value: Value, block: BlockId| {
        let common = |other| above(other).find(|&common| dominators.dominates(common, block));
        needed_in[value] = Some(needed_in[value].map_or(Some(block), common).unwrap_or(cfg.order()[0]));
    };

    // Backwards, so that every use has found its place before its operands do. The bodies are built in reverse.
    for &home in cfg.order().iter().rev() {
        function[home].exit.operands().for_each(|operand| note_use(&mut needed_in, operand, home));
        for value in take(&mut function[home].body).into_iter().rev() {
            let is_as_rare = |&block: &BlockId| loops.innermost(block) == loops.innermost(home);
            let lower = needed_in[value].filter(|_| function.is_speculable(value));
            let lower = lower.and_then(|lower| above(lower).find(is_as_rare));
            let block = lower.filter(|&lower| dominators.dominates(home, lower)).unwrap_or(home);
            function[value].args.iter().for_each(|&arg| note_use(&mut needed_in, arg, block));
            function[block].body.push(value);
        }
    }
    function.blocks.items_mut().iter_mut().for_each(|block| block.body.reverse());
}

fn delay_steps(function: &mut Function, block: BlockId) {
    let mut body = take(&mut function[block].body);
    for place in (0..body.len()).rev() {
        let value = body[place];
        let inst = &function[body[place]];
        let is_step = matches!(inst.op, Op::Binary(_)) && function[inst.args[0]].op == Op::Param;
        if is_step && function.as_const(inst.args[1]).is_some() {
            let later = body[place + 1..].iter().take(LONGEST_WAIT);
            let waits = later.take_while(|&&later| !function[later].args.contains(&value)).enumerate();
            if let Some((last, _)) = waits.filter(|&(_, &later)| function[later].args.contains(&inst.args[0])).last() {
                let user = function[body[place + 1 + last]].op;
                let results = if user.result_count() > 1 { user.result_count() } else { 0 };
                body[place..=place + 1 + last + results].rotate_left(1);
            }
        }
    }
    function[block].body = body;
}
