//! Moves a loop's test to its bottom, so that an iteration takes one branch and not two.
//!
//! ```text
//!     goto b1(0)                              if 0 < n goto b2(0) else b3
//! b1(i): if i < n goto b2 else b3     =>  b2(i): print(i)
//! b2: print(i); goto b1(i + 1)                if i + 1 < n goto b2(i + 1) else b3
//! ```
//!
//! Known as loop rotation, or loop inversion. Sound because the header is only copied in front of the loop: every run does
//! the same things in the same order. The original is then the end of each iteration. Cost: linear.

use crate::analysis::{Cfg, Loops};
use crate::context::Context;
use crate::edit::{Copier, Cursor, add_preheader, localise, split_edge};
use crate::ir::{BlockId, Exit, Function, FunctionId};

/// How many instructions of a header may be copied, to save one jump in each iteration.
const LARGEST_HEADER: usize = 10;

/// A loop that starts with several tests needs a turn for each, until one is left at its bottom. Each turn tidies
/// the function once more.
const TURNS: usize = 4;

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    context.repeat(TURNS, function, rotate_all)
}

fn rotate_all(function: &mut Function, _: &mut Context) -> bool {
    if !function.has_loops() {
        return false;
    }
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    // Which edge of a block stays in the loop, if the other leaves it.
    let staying = |header: BlockId, block: BlockId| match &function[block].exit {
        Exit::Branch(_, edges) => match edges.each_ref().map(|edge| loops.contains(header, edge.to)) {
            [yes, no] if yes != no => Some(usize::from(no)),
            _ => None,
        },
        _ => None,
    };
    let rotatable = |&header: &BlockId| {
        let mut latches = cfg.predecessors(header).iter().filter(|&&from| cfg.is_back_edge(from, header));
        let tests_for_the_end = |&latch: &BlockId| {
            staying(header, latch).is_some_and(|stays| !function[function[latch].exit.edges()[1 - stays].to].cold)
        };
        if latches.any(tests_for_the_end) || function[header].body.len() > LARGEST_HEADER {
            return None;
        }
        Some((header, staying(header, header)?))
    };
    let chosen: Vec<(BlockId, usize)> = loops.headers().iter().filter_map(rotatable).collect();
    if chosen.is_empty() || !localise(function, &cfg, chosen.iter().map(|&(header, _)| header)) {
        return false;
    }

    let preheaders: Vec<BlockId> = chosen.iter().map(|&(header, _)| add_preheader(function, &cfg, header)).collect();
    for (&(header, staying), preheader) in chosen.iter().zip(preheaders) {
        // The body gets a block of its own to be the new header, in case it starts with another loop.
        let body = split_edge(function, header, staying);
        let Exit::Jump(mut onward) = std::mem::take(&mut function[body].exit) else {
            unreachable!("a split edge jumps")
        };
        let params =
            onward.args.iter().map(|&arg| function.add_param(body, function[arg].ty, function[arg].name)).collect();
        function[header].exit.edges_mut()[staying].args = std::mem::replace(&mut onward.args, params);
        function[body].exit = Exit::Jump(onward);

        let entrance = function[preheader].exit.edges()[0].clone();
        Copier::follow(&mut Cursor::new(function, preheader), &entrance);
    }
    true
}
