//! Which functions may run many times, and so are worth more code and more compile time.

use quintet_source::Arena;

use super::{CallGraph, Cfg, Loops};
use crate::ir::{Callee, FunctionId, Module};

/// A function is hot if it is recursive, a closure's code or an export, or is called in a loop or by a hot function.
pub fn hot_functions(module: &Module, graph: &CallGraph) -> Arena<FunctionId, bool> {
    let mut is_hot = Arena::filled(module.functions.len(), false);
    module.exports.iter().for_each(|export| is_hot[export.function] = true);
    for id in graph.bottom_up().rev() {
        let function = &module.functions[id];
        is_hot[id] = !function.cold && (is_hot[id] || graph.is_recursive(id) || graph.is_address_taken(id));
        if is_hot[id] {
            graph.callees(id).for_each(|callee| is_hot[callee] = true);
        } else if !function.cold && function.has_loops() {
            let loops = Loops::new(function, &Cfg::new(function));
            for call in function.calls().filter(|call| loops.depth(call.block) > 0) {
                if let Callee::Direct(callee) = call.callee {
                    is_hot[callee] = true;
                }
            }
        }
    }
    is_hot
}
