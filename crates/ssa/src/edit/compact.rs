//! Puts a function in order: its blocks in reverse postorder, and its values in order of definition. What is dead or
//! unreachable goes.

use std::mem::take;

use quintet_source::{Arena, Id};

use crate::analysis::{Cfg, Loops};
use crate::ir::{Block, BlockId, Function, Inst, Value};

pub fn compact(function: &mut Function) {
    let cfg = Cfg::new(function);
    renumber(function, cfg.order(), |block| cfg.rank(block));
}

/// The same, except that the blocks of each loop come in a row.
pub fn compact_by_loops(function: &mut Function) {
    let cfg = Cfg::new(function);
    let order = Loops::new(function, &cfg).order(&cfg);
    let mut ranks = Arena::filled(function.blocks.len(), 0);
    order.iter().enumerate().for_each(|(rank, &block)| ranks[block] = rank);
    renumber(function, &order, |block| ranks[block]);
}

fn renumber(function: &mut Function, order: &[BlockId], rank: impl Fn(BlockId) -> usize) {
    let (mut blocks, mut values) = (take(&mut function.blocks), take(&mut function.values));
    let mut renamed: Arena<Value, Option<Value>> = Arena::filled(values.len(), None);
    function.unplaced.clear();
    function.values = Arena::with_capacity(values.len());
    function.blocks = Arena::with_capacity(order.len());

    // Definitions come before their uses in this order, so what has no new name yet is unplaced.
    let rename = |function: &mut Function, renamed: &mut Arena<_, Option<_>>, values: &Arena<_, Inst>, old: Value| {
        *renamed[old].get_or_insert_with(|| {
            debug_assert!(values[old].op.is_unplaced(), "{}: {old:?} is used but not defined", function.name);
            function.unplaced(values[old].op)
        })
    };
    for &id in order {
        let old = &mut blocks[id];
        let mut block =
            Block { params: take(&mut old.params), body: take(&mut old.body), exit: take(&mut old.exit), ..*old };
        for value in block.params.iter_mut().chain(&mut block.body) {
            let mut inst = Inst { args: take(&mut values[*value].args), ..values[*value] };
            inst.args.iter_mut().for_each(|arg| *arg = rename(function, &mut renamed, &values, *arg));
            *value = *renamed[*value].insert(function.values.push(inst));
        }
        block.exit.operands_mut().for_each(|operand| *operand = rename(function, &mut renamed, &values, *operand));
        block.exit.edges_mut().iter_mut().for_each(|edge| edge.to = BlockId::new(rank(edge.to)));
        function.blocks.push(block);
    }
}
