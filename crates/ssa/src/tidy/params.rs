//! Removes the block parameters that only ever hold one value.

use crate::analysis::Cfg;
use crate::edit::Aliases;
use crate::ir::{Function, Value};

/// Each sweep sees through one more level of nested loops, and looks at every parameter again.
const SWEEPS: usize = 6;

pub fn run(function: &mut Function, cfg: &Cfg) -> bool {
    let mut aliases = Aliases::default();
    let mut changed = false;
    for _ in 0..SWEEPS {
        let mut progressed = false;
        for &block in &cfg.order()[1..] {
            for index in 0..function[block].params.len() {
                let param = function[block].params[index];
                if aliases.replaces(param) {
                    continue;
                }
                let edges = cfg.predecessors(block).iter().flat_map(|&from| function[from].exit.edges());
                let args = edges.filter(|edge| edge.to == block).map(|edge| aliases.resolve(edge.args[index]));
                let mut others = args.filter(|&arg| arg != param);
                if let Some(only) = others.next().filter(|&first| others.all(|other| other == first)) {
                    aliases.set(function, param, only);
                    progressed = true;
                }
            }
        }
        changed |= progressed;
        if !progressed || !cfg.order().iter().any(|&block| cfg.is_loop_header(block)) {
            break;
        }
    }
    if changed {
        remove_params(function, |param| aliases.replaces(param));
        aliases.apply(function);
    }
    changed
}

/// Removes parameters from every block but the entry, and their arguments from every edge.
pub fn remove_params(function: &mut Function, is_gone: impl Fn(Value) -> bool) {
    if !function.blocks.items()[1..].iter().flat_map(|block| &block.params).any(|&param| is_gone(param)) {
        return;
    }
    for block in function.blocks.ids() {
        let mut exit = std::mem::take(&mut function[block].exit);
        for edge in exit.edges_mut() {
            let mut params = function[edge.to].params.iter();
            edge.args.retain(|_| params.next().is_some_and(|&param| !is_gone(param)));
        }
        function[block].exit = exit;
    }
    for block in &mut function.blocks.items_mut()[1..] {
        block.params.retain(|param| !is_gone(*param));
    }
}
