//! Passes the arguments and results that are too many for registers through one area of the context.
//!
//! ```text
//!     call f(a1, …, a12, a13)     =>      word[&@excess] = a13
//!                                         call f(a1, …, a12)
//! ```
//!
//! This is a part of the calling convention. A block with very many parameters gets them the same way, since every target
//! has a limit on those.
//!
//! Sound because the area is written just before control passes and read just after. So one is enough, and tail calls stay
//! free. Cost: linear.

use std::mem::take;

use crate::context::Context;
use crate::edit::{Aliases, Cursor, compact, rewrite, split_edge};
use crate::ir::{BlockId, Callee, Exit, Function, GlobalId, Module, Op, Value, Values};
use crate::system::{MAX_PARAMS, MAX_RESULTS};

/// Far more than there are registers, so passing the rest through memory loses nothing, and far below any target's limit.
const MAX_BLOCK_PARAMS: usize = 200;

pub fn run(module: &mut Module, _: &mut Context) -> bool {
    let words = module.functions.items().iter().map(widest_excess).max().unwrap_or(0);
    if words > 0 {
        let area = module.add_words("excess", words);
        for function in module.functions.items_mut().iter_mut().filter(|function| widest_excess(function) > 0) {
            narrow(function, area);
        }
    }
    words > 0
}

fn operands_in_registers(callee: Callee) -> usize {
    MAX_PARAMS + usize::from(callee == Callee::Address)
}

fn widest_excess(function: &Function) -> usize {
    let own =
        function.params().len().saturating_sub(MAX_PARAMS).max(function.results.len().saturating_sub(MAX_RESULTS));
    let in_blocks = function.blocks.items().iter().map(|block| block.params.len().saturating_sub(MAX_BLOCK_PARAMS));
    function.calls().fold(in_blocks.fold(own, usize::max), |widest, call| {
        let results = call.value.map_or(0, |value| function[value].op.result_count().saturating_sub(MAX_RESULTS));
        widest.max(results).max(call.args.len().saturating_sub(operands_in_registers(call.callee)))
    })
}

fn narrow(function: &mut Function, area: GlobalId) {
    let mut aliases = Aliases::default();
    let area = Cursor::at_entry(function).address_of(area);
    let send = |at: &mut Cursor, values: &mut Values, kept: usize| {
        at.store(area, 0, values.get(kept..).unwrap_or_default());
        values.truncate(kept);
    };
    let receive = |at: &mut Cursor, aliases: &mut Aliases, values: &[Value]| {
        for (word, &value) in values.iter().enumerate() {
            let loaded = at.load(area, word, at.function[value].ty);
            aliases.set(at.function, value, loaded);
        }
    };

    for block in function.blocks.ids() {
        let most = if block == function.entry() { MAX_PARAMS } else { MAX_BLOCK_PARAMS };
        if function[block].params.len() > most {
            let excess: Values = function[block].params.drain(most..).collect();
            let body = take(&mut function[block].body);
            receive(&mut Cursor::new(function, block), &mut aliases, &excess);
            function[block].body.extend(body);
        }
        give_wide_edges_blocks(function, block);
    }
    function.results.truncate(MAX_RESULTS);

    for block in function.blocks.ids() {
        let mut at = rewrite(function, block, |at, value| match at.function[value].op {
            Op::Call(callee, _) => {
                let (mut args, results): (_, Values) =
                    (take(&mut at.function[value].args), at.function.results_of(value).collect());
                send(at, &mut args, operands_in_registers(callee));
                let (kept, excess) = results.split_at(results.len().min(MAX_RESULTS));
                (at.function[value].op, at.function[value].args) = (Op::Call(callee, kept.len() as u32), args);
                at.place(value);
                kept.iter().filter(|&&result| result != value).for_each(|&result| at.place(result));
                receive(at, &mut aliases, excess);
            }
            Op::Result(_) => {}
            _ => at.place(value),
        });
        let mut exit = take(&mut at.function[block].exit);
        match &mut exit {
            Exit::Jump(edge) => send(&mut at, &mut edge.args, MAX_BLOCK_PARAMS),
            Exit::Return(values) => send(&mut at, values, MAX_RESULTS),
            Exit::TailCall(callee, args) => send(&mut at, args, operands_in_registers(*callee)),
            _ => {}
        }
        at.exit(exit);
    }
    aliases.apply(function);
    compact(function);
}

fn give_wide_edges_blocks(function: &mut Function, block: BlockId) {
    if matches!(function[block].exit, Exit::Jump(_)) {
        return;
    }
    for index in 0..function[block].exit.edges().len() {
        if function[block].exit.edges()[index].args.len() > MAX_BLOCK_PARAMS {
            split_edge(function, block, index);
        }
    }
}
