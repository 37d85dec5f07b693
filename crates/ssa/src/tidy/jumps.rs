//! Straightens the flow graph: edges skip blocks that do nothing, and a block joins its only predecessor.

use std::mem::take;

use quintet_source::Arena;

use crate::analysis::{Cfg, use_counts};
use crate::edit::Aliases;
use crate::ir::{BlockId, Edge, Exit, Function, Value};

/// A block with more parameters is not skipped, since each argument is searched for among them.
const MOST_PARAMS: usize = 32;

/// Says whether a branch was decided or a parameter replaced.
pub fn run(function: &mut Function, cfg: &Cfg) -> bool {
    skip_empty_blocks(function, cfg) | merge_blocks(function, cfg)
}

fn skip_empty_blocks(function: &mut Function, cfg: &Cfg) -> bool {
    let uses = use_counts(function);
    let mut can_skip = Arena::filled(function.blocks.len(), false);
    for &id in cfg.order() {
        let block = &function[id];
        // Skipping a loop's header would give the loop a second entrance.
        can_skip[id] = block.body.is_empty() && !cfg.is_loop_header(id) && block.params.len() <= MOST_PARAMS && {
            let own_uses = block.exit.operands().filter(|operand| block.params.contains(operand)).count();
            block.params.iter().map(|&param| uses[param] as usize).sum::<usize>() == own_uses
        };
    }

    // From the last block to the first, so that an edge finds its target already pointing as far on as it can.
    let mut decided = false;
    for &id in cfg.order().iter().rev() {
        let mut exit = take(&mut function[id].exit);
        for edge in exit.edges_mut() {
            while can_skip[edge.to] && edge.to != id {
                *edge = match &function[edge.to].exit {
                    Exit::Jump(next) => forward(function, edge, next),
                    Exit::Branch(test, next) => match function.as_const(passed(function, edge, *test)) {
                        Some(test) => {
                            decided = true;
                            forward(function, edge, &next[usize::from(test == 0)])
                        }
                        None => break,
                    },
                    Exit::Switch(value, next)
                        if let Some(known) = function.as_const(passed(function, edge, *value)) =>
                    {
                        decided = true;
                        forward(function, edge, &next.edges[next.taken_by(known)])
                    }
                    _ => break,
                };
            }
        }
        match &exit {
            Exit::Branch(..) | Exit::Switch(..) if exit.edges().windows(2).all(|pair| pair[0] == pair[1]) => {
                (exit, decided) = (Exit::Jump(exit.edges()[0].clone()), true);
            }
            Exit::Jump(edge) if can_skip[edge.to] => {
                if let Exit::Return(values) = &function[edge.to].exit {
                    let span = function[edge.to].span;
                    exit = Exit::Return(values.iter().map(|&value| passed(function, edge, value)).collect());
                    function[id].span = span;
                }
            }
            _ => {}
        }
        function[id].exit = exit;
    }
    decided
}

/// What a value of an edge's target is, when control comes by that edge.
fn passed(function: &Function, edge: &Edge, value: Value) -> Value {
    function[edge.to].params.iter().position(|&param| param == value).map_or(value, |index| edge.args[index])
}

fn forward(function: &Function, edge: &Edge, next: &Edge) -> Edge {
    Edge { to: next.to, args: next.args.iter().map(|&arg| passed(function, edge, arg)).collect() }
}

fn merge_blocks(function: &mut Function, cfg: &Cfg) -> bool {
    // Skipping only ever moves an edge on, so the old order still has each block after a forward predecessor.
    let mut edges_in: Arena<BlockId, u32> = Arena::filled(function.blocks.len(), 0);
    edges_in[function.entry()] = 1;
    for &id in cfg.order() {
        if edges_in[id] == 0 {
            let block = &mut function[id];
            (block.params, block.body, block.exit) = Default::default();
        }
        function[id].exit.edges().iter().for_each(|edge| edges_in[edge.to] += 1);
    }

    let mut aliases = Aliases::default();
    for &id in cfg.order() {
        while let Exit::Jump(edge) = &function[id].exit
            && edges_in[edge.to] == 1
        {
            let Edge { to, args } = edge.clone();
            let next = &mut function[to];
            let params = take(&mut next.params);
            let body = take(&mut next.body);
            let exit = take(&mut next.exit);
            let span = next.span;
            params.into_iter().zip(args).for_each(|(param, arg)| aliases.set(function, param, arg));
            let block = &mut function[id];
            block.body.extend(body);
            (block.exit, block.span) = (exit, span);
        }
    }
    aliases.apply(function)
}
