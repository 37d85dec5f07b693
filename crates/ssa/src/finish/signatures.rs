//! Passes the arguments and results that are too many for registers through one area of the context.
//!
//! The area is written just before control passes and read just after, so one is enough, and tail calls stay free.

use std::mem::take;

use crate::edit::{Aliases, Cursor, compact, rewrite};
use crate::ir::{Callee, Exit, Function, GlobalId, Module, Op, Value, Values};
use crate::system::{MAX_PARAMS, MAX_RESULTS};

pub fn run(module: &mut Module) {
    let words = module.functions.items().iter().map(widest_excess).max().unwrap_or(0);
    if words > 0 {
        let area = module.add_words("excess", words);
        for function in module.functions.items_mut().iter_mut().filter(|function| widest_excess(function) > 0) {
            narrow(function, area);
        }
    }
}

fn operands_in_registers(callee: Callee) -> usize {
    MAX_PARAMS + usize::from(callee == Callee::Address)
}

fn widest_excess(function: &Function) -> usize {
    let own =
        function.params().len().saturating_sub(MAX_PARAMS).max(function.results.len().saturating_sub(MAX_RESULTS));
    function.calls().fold(own, |widest, call| {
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

    let (entry, kept) = (function.entry(), function.params().len().min(MAX_PARAMS));
    let (excess, body): (Values, _) = (function[entry].params.drain(kept..).collect(), take(&mut function[entry].body));
    receive(&mut Cursor::at_entry(function), &mut aliases, &excess);
    function[entry].body.extend(body);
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
            Exit::Return(values) => send(&mut at, values, MAX_RESULTS),
            Exit::TailCall(callee, args) => send(&mut at, args, operands_in_registers(*callee)),
            _ => {}
        }
        at.exit(exit);
    }
    aliases.apply(function);
    compact(function);
}
