//! Who calls whom, and which functions are recursive together.

use quintet_source::{Arena, Id};

use super::strong_components;
use crate::ir::{Callee, Function, FunctionId, Module};

/// The functions that the roots can reach, in groups that call one another.
///
/// A call through a closure or an address counts as a call of every function whose address is taken.
pub struct CallGraph {
    groups: Vec<Vec<FunctionId>>,
    /// The node that each call goes to, by function, and last for the node that stands for all unknown callees.
    edges: Vec<Vec<usize>>,
    /// By node.
    group_of: Vec<usize>,
    is_cycle: Vec<bool>,
    is_address_taken: Arena<FunctionId, bool>,
}

impl CallGraph {
    /// The call graph of `module`.
    pub fn new(module: &Module) -> CallGraph {
        let unknown = module.functions.len();
        let node = |callee| if let Callee::Direct(function) = callee { function.index() } else { unknown };
        let mut edges: Vec<Vec<usize>> = vec![Vec::new(); unknown + 1];
        let mut is_address_taken = Arena::filled(unknown, false);
        let mut is_reached = vec![false; unknown];
        let mut reached: Vec<usize> = module.roots().map(Id::index).collect();
        let mut next = 0;
        while let Some(&caller) = reached.get(next) {
            next += 1;
            if !std::mem::replace(&mut is_reached[caller], true) {
                let function = &module.functions[FunctionId::new(caller)];
                function.calls().for_each(|call| edges[caller].push(node(call.callee)));
                reached.extend(edges[caller].iter().filter(|&&callee| callee != unknown && !is_reached[callee]));
                for taken in addresses_taken(function) {
                    is_address_taken[taken] = true;
                    edges[unknown].push(taken.index());
                    reached.push(taken.index());
                }
            }
        }

        let components = strong_components(&edges, &reached);
        let mut group_of = vec![usize::MAX; unknown + 1];
        for (group, nodes) in components.iter().enumerate() {
            nodes.iter().for_each(|&node| group_of[node] = group);
        }
        let is_cycle = components.iter().map(|nodes| nodes.len() > 1 || edges[nodes[0]].contains(&nodes[0])).collect();
        let functions =
            |nodes: Vec<usize>| nodes.into_iter().filter(|&node| node != unknown).map(FunctionId::new).collect();
        let groups = components.into_iter().map(functions).collect();
        CallGraph { groups, edges, group_of, is_cycle, is_address_taken }
    }

    /// The groups, each after those that it calls. Within one, too, callees come first as far as they can.
    pub fn groups(&self) -> impl DoubleEndedIterator<Item = &[FunctionId]> {
        self.groups.iter().map(Vec::as_slice).filter(|group| !group.is_empty())
    }

    /// Every function that is reached, callees first.
    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = FunctionId> {
        self.groups.iter().flatten().copied()
    }

    /// The callee of each of a function's direct calls. Asking here spares a walk over its code.
    pub fn callees(&self, function: FunctionId) -> impl Iterator<Item = FunctionId> {
        let unknown = self.edges.len() - 1;
        self.edges[function.index()].iter().filter(move |&&node| node != unknown).map(|&node| FunctionId::new(node))
    }

    /// Whether the roots can reach a function.
    pub fn is_reached(&self, function: FunctionId) -> bool {
        self.group_of[function.index()] != usize::MAX
    }

    /// Whether a function that is reached can come to call itself.
    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.is_cycle[self.group_of[function.index()]]
    }

    /// Whether this call by `caller` can come back to it.
    pub fn recurses(&self, caller: FunctionId, callee: Callee) -> bool {
        let node = if let Callee::Direct(function) = callee { function.index() } else { self.group_of.len() - 1 };
        self.group_of[caller.index()] == self.group_of[node]
    }

    /// Whether a function is a closure's code, so that not all its calls are known.
    pub fn is_address_taken(&self, function: FunctionId) -> bool {
        self.is_address_taken[function]
    }
}

fn addresses_taken(function: &Function) -> impl Iterator<Item = FunctionId> {
    use crate::ir::Op;
    function.values.items().iter().filter(|inst| !matches!(inst.op, Op::Call(..))).filter_map(|inst| inst.op.function())
}
