//! New blocks on the way into old ones.

use std::mem::take;

use crate::analysis::Cfg;
use crate::ir::{BlockId, Edge, Exit, Function, Values};

/// Puts an empty block on one edge of `from`, and gives it.
pub fn split_edge(function: &mut Function, from: BlockId, index: usize) -> BlockId {
    let between = function.add_block();
    let edge = std::mem::replace(&mut function[from].exit.edges_mut()[index], Edge::new(between, &[]));
    (function[between].exit, function[between].span) = (Exit::Jump(edge), function[from].span);
    between
}

/// Makes every edge into a loop from outside go through one new, empty block, and gives it.
///
/// `cfg` stays good enough to do the same for the other loops.
pub fn add_preheader(function: &mut Function, cfg: &Cfg, header: BlockId) -> BlockId {
    let preheader = function.add_block();
    let args = copy_params(function, header, preheader);
    (function[preheader].exit, function[preheader].span) =
        (Exit::Jump(Edge { to: header, args }), function[header].span);
    for &from in cfg.predecessors(header).iter().filter(|&&from| !cfg.is_back_edge(from, header)) {
        function[from]
            .exit
            .edges_mut()
            .iter_mut()
            .filter(|edge| edge.to == header)
            .for_each(|edge| edge.to = preheader);
    }
    preheader
}

/// Moves all that the entry holds to a new block, which a jump can then go back to, and gives it.
pub fn make_entry_a_loop(function: &mut Function) -> BlockId {
    let entry = function.entry();
    let header = function.add_block();
    let old = &mut function[entry];
    function[header] = crate::ir::Block {
        params: take(&mut old.params),
        body: take(&mut old.body),
        exit: take(&mut old.exit),
        ..*old
    };
    let args = copy_params(function, header, entry);
    function[entry].exit = Exit::Jump(Edge { to: header, args });
    function[entry].span = function.span;
    header
}

fn copy_params(function: &mut Function, from: BlockId, to: BlockId) -> Values {
    let params = function[from].params.clone();
    params.into_iter().map(|param| function.add_param(to, function[param].ty, function[param].name)).collect()
}
