//! Finds which types each value can have, so that only a value with several carries a tag.
//!
//! Within a function the answer depends on the place: after `input n; n = +n;` the variable is an integer. A function
//! has an instance for each way in which it is called. [`flow`] turns the tree into a [`graph`], and [`solve`] finds
//! that graph's least fixed point.

mod flow;
mod graph;
mod raw_input;
mod solve;
mod types;

use std::rc::Rc;

pub use graph::NodeId;
use quintet_source::{Arena, Id};
pub use raw_input::RawInput;
pub use solve::InstanceId;
pub use types::Types;

use super::ast::{Ast, ExprId, FunctionId};
use super::calls::Calls;
use super::check::{Resolution, VariableId};

/// The types of a program's values.
#[derive(Debug)]
pub struct Inference {
    graph: Rc<graph::Graph>,
    solution: solve::Solution,
    /// The types of each node in all instances together.
    anywhere: Arena<NodeId, Types>,
}

impl Inference {
    /// Infers the types of a program, which may have errors.
    pub fn new(ast: &Ast, resolution: &Resolution, calls: &Calls) -> Inference {
        let graph = flow::build(ast, resolution, calls);
        let solution = solve::solve(&graph, ast.main());
        Inference::of(Rc::new(graph), solution)
    }

    /// The types in a host's calls of these functions, which may come before the top level has run or after it.
    ///
    /// They have instances of their own, so those of a run stay as narrow as they are. Only
    /// [`types_anywhere`](Self::types_anywhere) takes them in.
    pub fn for_host(&mut self, ast: &Ast, functions: &[FunctionId]) -> Inference {
        let functions = functions.iter().map(|&id| (id, ast.functions[id].parameters.len()));
        let lent = (self.left_to_host().iter())
            .map(|&(variable, node)| (variable, self.types_in(InstanceId::MAIN, node) | Types::UNSET));
        let host = Inference::of(self.graph.clone(), solve::solve_calls(&self.graph, functions, lent));
        for (all, &types) in self.anywhere.items_mut().iter_mut().zip(host.anywhere.items()) {
            *all |= types;
        }
        host
    }

    fn of(graph: Rc<graph::Graph>, solution: solve::Solution) -> Inference {
        let mut anywhere: Arena<NodeId, Types> =
            graph.nodes.ids().map(|node| node.constant().unwrap_or_default()).collect();
        for instance in solution.instances.items() {
            let nodes = graph.functions[instance.function].nodes.clone();
            for (all, &types) in anywhere.items_mut()[nodes].iter_mut().zip(&instance.types) {
                *all |= types;
            }
        }
        Inference { graph, solution, anywhere }
    }

    /// The node of an expression. That of a variable has [`Types::UNSET`] if it may have no value.
    #[inline]
    pub fn node(&self, expr: ExprId) -> NodeId {
        self.graph.exprs[expr]
    }

    /// The node of what a function returns.
    pub fn result(&self, function: FunctionId) -> NodeId {
        self.graph.functions[function].result
    }

    /// The node of a parameter, counted from 0.
    pub fn parameter(&self, function: FunctionId, index: usize) -> NodeId {
        NodeId::new(self.graph.functions[function].nodes.start + index)
    }

    /// What a function finds in the variables that it reads.
    pub fn reads(&self, function: FunctionId) -> &[(VariableId, NodeId)] {
        &self.graph.reads[self.graph.functions[function].reads]
    }

    /// What the top level leaves in its captured variables, if a host can call functions after it.
    pub fn left_to_host(&self) -> &[(VariableId, NodeId)] {
        &self.graph.left
    }

    /// The function that a node belongs to, unless it is a constant.
    pub fn owner(&self, node: NodeId) -> Option<FunctionId> {
        let index = self.graph.functions.partition_point(|flow| flow.nodes.end <= node.index());
        node.constant().is_none().then(|| FunctionId::new(index))
    }

    /// Whether a function can reach the end of its body.
    pub fn reaches_end(&self, function: FunctionId) -> bool {
        self.graph.functions[function].reaches_end
    }

    /// The types of a node in one instance of its function.
    pub fn types_in(&self, instance: InstanceId, node: NodeId) -> Types {
        self.solution.types(&self.graph, instance, node)
    }

    /// The types of a node, however its function is called.
    #[inline]
    pub fn types_anywhere(&self, node: NodeId) -> Types {
        self.anywhere[node]
    }

    /// Each instance, with its function.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = (InstanceId, FunctionId)> {
        self.solution.instances.iter().map(|(id, instance)| (id, instance.function))
    }

    /// The instance that a call with such arguments goes to: none, if an argument never gives a value.
    pub fn instance_for(&self, function: FunctionId, arguments: &[Types]) -> Option<InstanceId> {
        if arguments.contains(&Types::NONE) { None } else { self.solution.instance_for(function, arguments) }
    }
}
