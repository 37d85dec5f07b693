//! Gives a loop that takes a number apart by division a second copy, for when that number is negative.
//!
//! In the first, `ranges` then finds that no division has a sign to correct.
//!
//! Needs: ranges, which has marked the divisions that have none already. Cost: linear, for a few loops a function.

use crate::analysis::{Cfg, Loops};
use crate::edit::{Copier, Cursor, add_preheader, localise};
use crate::ir::{Binary, BlockId, Edge, Exit, Function, FunctionId, Op};
use crate::pipeline::Context;

const LARGEST_LOOP: usize = 40;
const MOST_LOOPS: usize = 8;

pub fn run(function: &mut Function, _: FunctionId, _: &mut Context) -> bool {
    if !function.has_loops() || !function.instructions().any(|inst| inst.op == Op::QUOTIENT) {
        return false;
    }
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg).innermost_bodies(&cfg).into_iter();
    let small = loops.filter(|(_, blocks)| function.size_of(blocks) <= LARGEST_LOOP);
    let chosen: Vec<(Vec<BlockId>, usize)> = small
        .filter_map(|(header, blocks)| Some((blocks, dividend(function, &cfg, header)?)))
        .take(MOST_LOOPS)
        .collect();
    if chosen.is_empty() || !localise(function, &cfg, chosen.iter().flat_map(|(blocks, _)| blocks.iter().copied())) {
        return false;
    }

    let preheaders: Vec<BlockId> = chosen.iter().map(|(blocks, _)| add_preheader(function, &cfg, blocks[0])).collect();
    for ((blocks, place), preheader) in chosen.into_iter().zip(preheaders) {
        let copies = Copier::default().blocks(function, &blocks);
        copies.iter().for_each(|&copy| function[copy].cold = true);
        let entrance = function[preheader].exit.edges()[0].clone();
        let mut at = Cursor::new(function, preheader);
        let is_negative = at.binary(Binary::Lt, entrance.args[place], 0);
        at.exit(Exit::Branch(is_negative, [Edge { to: copies[0], ..entrance.clone() }, entrance]));
    }
    true
}

/// The parameter that every pass divides by a positive constant, or leaves alone.
fn dividend(function: &Function, cfg: &Cfg, header: BlockId) -> Option<usize> {
    let latches = || cfg.predecessors(header).iter().filter(|&&from| cfg.is_back_edge(from, header));
    let back_edges = || latches().flat_map(|&latch| function[latch].exit.edges()).filter(|edge| edge.to == header);
    function[header].params.iter().enumerate().position(|(place, &param)| {
        let mut changes = back_edges().map(|edge| edge.args[place]).filter(|&next| next != param).peekable();
        changes.peek().is_some()
            && changes.all(|next| match (function[next].op, &function[next].args[..]) {
                (Op::QUOTIENT, &[dividend, divisor]) => dividend == param && function.as_const(divisor) > Some(0),
                _ => false,
            })
    })
}
