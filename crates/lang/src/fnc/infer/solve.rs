//! Spreads types along the graph until nothing changes, copying a function for each way in which it is called.
//!
//! A set of types only grows, at most four times, and a function has few instances: so the cost is linear.

use std::collections::VecDeque;

use quintet_source::{Arena, Id, id};
use rustc_hash::FxHashMap;

use super::Types;
use super::graph::{Cell, Graph, Node, NodeId};
use crate::fnc::ast::{BinaryOp, FunctionId};
use crate::fnc::check::VariableId;

/// How many instances of a function have exactly their arguments' types. One more takes all the other calls.
const EXACT_INSTANCES: usize = 6;

id! {
    /// A function, as called with certain types of arguments.
    pub struct InstanceId;
}

impl InstanceId {
    /// The file itself.
    pub const MAIN: InstanceId = InstanceId(0);
}

/// A function, as called with certain types of arguments.
#[derive(Debug)]
pub struct Instance {
    pub function: FunctionId,
    /// The types of the function's nodes, of which the parameters come first.
    pub types: Box<[Types]>,
}

/// The types of every node, in every instance that a run may reach.
#[derive(Debug)]
pub struct Solution {
    pub instances: Arena<InstanceId, Instance>,
    /// The instances of each function: none, if no run calls it.
    pub instances_of: Arena<FunctionId, Vec<InstanceId>>,
}

impl Solution {
    /// The types of a node of the instance's function.
    pub fn types(&self, graph: &Graph, instance: InstanceId, node: NodeId) -> Types {
        node.constant().unwrap_or_else(|| {
            let instance = &self.instances[instance];
            instance.types[node.index() - graph.functions[instance.function].nodes.start]
        })
    }

    /// The instance that a call with such arguments goes to.
    pub fn instance_for(&self, function: FunctionId, arguments: &[Types]) -> Option<InstanceId> {
        let instances = &self.instances_of[function];
        let exact = instances.iter().find(|&&instance| self.instances[instance].types.starts_with(arguments));
        exact.or(instances.get(EXACT_INSTANCES)).copied()
    }
}

/// Finds the types in a run that starts with `main`.
pub fn solve(graph: &Graph, main: FunctionId) -> Solution {
    let mut solver = Solver::new(graph);
    solver.instantiate(main);
    solver.run();
    solver.solution
}

/// Finds the types in calls of these functions, each with so many arguments of any type, in any order. Before the first
/// call, the variables around them hold what is `lent`.
pub fn solve_calls(
    graph: &Graph,
    functions: impl Iterator<Item = (FunctionId, usize)>,
    lent: impl Iterator<Item = (VariableId, Types)>,
) -> Solution {
    let mut solver = Solver::new(graph);
    solver.cells.extend(lent.map(|(variable, types)| (Cell::Lent(variable), Feed { types, readers: Vec::new() })));
    for (function, count) in functions {
        let instance = solver.instantiate(function);
        for parameter in graph.functions[function].nodes.clone().take(count) {
            solver.grow((instance, NodeId::new(parameter)), Types::ANY);
        }
    }
    solver.run();
    solver.solution
}

/// A node of one instance.
type Place = (InstanceId, NodeId);

/// Types that flow from one function to others.
#[derive(Default)]
struct Feed {
    types: Types,
    readers: Vec<Place>,
}

struct Solver<'a> {
    graph: &'a Graph,
    users: Users,
    solution: Solution,
    results: Arena<InstanceId, Feed>,
    cells: FxHashMap<Cell, Feed>,
    /// The instances none of whose nodes has been looked at yet.
    fresh: VecDeque<InstanceId>,
    /// The nodes whose inputs have grown since they were looked at.
    stale: VecDeque<Place>,
    /// Whether each node of each instance is going to be looked at.
    queued: Arena<InstanceId, Box<[bool]>>,
    /// The calls that have yet to learn of what a result has just gained.
    callers: Vec<Place>,
    arguments: Vec<Types>,
}

impl Solver<'_> {
    fn new(graph: &Graph) -> Solver<'_> {
        Solver {
            graph,
            users: Users::new(graph),
            solution: Solution {
                instances: Arena::default(),
                instances_of: Arena::filled(graph.functions.len(), Vec::new()),
            },
            results: Arena::default(),
            cells: FxHashMap::default(),
            fresh: VecDeque::new(),
            stale: VecDeque::new(),
            queued: Arena::default(),
            callers: Vec::new(),
            arguments: Vec::new(),
        }
    }

    fn run(&mut self) {
        loop {
            while let Some(place) = self.stale.pop_front() {
                self.evaluate(place);
            }
            let Some(instance) = self.fresh.pop_front() else { return };
            let flow = &self.graph.functions[self.solution.instances[instance].function];
            for node in flow.nodes.clone() {
                self.evaluate((instance, NodeId::new(node)));
            }
        }
    }

    fn instantiate(&mut self, function: FunctionId) -> InstanceId {
        let flow = &self.graph.functions[function];
        let types = vec![Types::NONE; flow.nodes.len()].into();
        let instance = self.solution.instances.push(Instance { function, types });
        self.solution.instances_of[function].push(instance);
        self.results.push(Feed { types: flow.result.constant().unwrap_or_default(), readers: Vec::new() });
        self.queued.push(vec![true; flow.nodes.len()].into());
        self.fresh.push_back(instance);
        instance
    }

    fn evaluate(&mut self, place @ (instance, node): Place) {
        let graph = self.graph;
        let first = graph.functions[self.solution.instances[instance].function].nodes.start;
        self.queued[instance][node.index() - first] = false;
        let known = &self.solution.instances[instance].types;
        let types = |input: NodeId| input.constant().unwrap_or_else(|| known[input.index() - first]);
        let found = match graph.nodes[node] {
            Node::Given => return,
            Node::Join(one, other) => types(one) | types(other),
            Node::Sum(left, right) => Types::binary(BinaryOp::Add, types(left), types(right)),
            Node::Assigned(held) => types(held).assigned(),
            Node::Call(callee, arguments) => {
                self.arguments.clear();
                self.arguments.extend(graph.arguments[arguments].iter().map(|&argument| types(argument)));
                self.call(place, callee)
            }
            Node::Load(cell) => self.cells.entry(cell).or_default().subscribe(place),
            Node::Store(cell, value) => {
                let value = types(value);
                for reader in self.cells.entry(cell).or_default().add(value) {
                    self.grow(reader, value);
                }
                return;
            }
        };
        self.grow(place, found);
    }

    /// What a call with `self.arguments` is known to give so far.
    fn call(&mut self, place: Place, function: FunctionId) -> Types {
        if self.arguments.contains(&Types::NONE) {
            return Types::NONE;
        }
        let callee =
            self.solution.instance_for(function, &self.arguments).unwrap_or_else(|| self.instantiate(function));
        for (index, parameter) in (0..self.arguments.len()).zip(self.graph.functions[function].nodes.clone()) {
            self.grow((callee, NodeId::new(parameter)), self.arguments[index]);
        }
        self.results[callee].subscribe(place)
    }

    /// Adds types to a node, and to the calls that it is the result of.
    fn grow(&mut self, place: Place, types: Types) {
        self.grow_alone(place, types);
        while let Some(caller) = self.callers.pop() {
            self.grow_alone(caller, types);
        }
    }

    #[inline(always)]
    fn grow_alone(&mut self, (instance, node): Place, types: Types) {
        let Instance { function, types: known } = &mut self.solution.instances[instance];
        let flow = &self.graph.functions[*function];
        let known = &mut known[node.index() - flow.nodes.start];
        if *known | types == *known {
            return;
        }
        *known |= types;
        let queued = &mut self.queued[instance];
        for &user in self.users.of(node) {
            if !std::mem::replace(&mut queued[user.index() - flow.nodes.start], true) {
                self.stale.push_back((instance, user));
            }
        }
        if node == flow.result {
            self.callers.extend(self.results[instance].add(types));
        }
    }
}

impl Feed {
    fn subscribe(&mut self, reader: Place) -> Types {
        self.readers.push(reader);
        self.types
    }

    /// Adds types, and gives the readers to whom that is news.
    fn add(&mut self, types: Types) -> Vec<Place> {
        let before = self.types;
        self.types |= types;
        if self.types == before { Vec::new() } else { self.readers.clone() }
    }
}

/// The nodes that depend on each node.
struct Users {
    /// Where each node's users start in `users`, and where the last node's end.
    starts: Vec<u32>,
    users: Vec<NodeId>,
}

impl Users {
    fn new(graph: &Graph) -> Users {
        let mut starts = vec![0; graph.nodes.len() + 1];
        for node in graph.nodes.ids() {
            graph.for_each_input(node, |input| starts[input.index()] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut users = vec![NodeId::ZERO; total as usize];
        for node in graph.nodes.ids().rev() {
            graph.for_each_input(node, |input| {
                starts[input.index()] -= 1;
                users[starts[input.index()] as usize] = node;
            });
        }
        Users { starts, users }
    }

    fn of(&self, node: NodeId) -> &[NodeId] {
        &self.users[self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize]
    }
}
