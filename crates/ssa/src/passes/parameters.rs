//! Removes the parameters that every call passes the same constant for, and those that are never used.
//!
//! ```text
//! function f(n, base, spare):         function f(n):
//!     … f(n - 1, base, spare)     =>      … f(n - 1)          with 10 for `base`
//!     call f(x, 10, y)                    call f(x)
//! ```
//!
//! Known as interprocedural constant propagation, and dead argument elimination. Both are optimistic: a parameter that is
//! only passed on, round any recursion, is no obstacle.
//!
//! Sound because all calls are in view: a root, or a closure's code, keeps its parameters. Cost: linear.

use quintet_source::Arena;

use crate::analysis::{CallGraph, use_counts};
use crate::context::Context;
use crate::edit::Aliases;
use crate::ir::{Callee, Function, FunctionId, Module, Op};

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let graph = context.analyse(module);
    let mut flows = Flows::new(module, &graph);
    flows.spread_constants();
    flows.spread_uses();

    let is_kept = |id: FunctionId, index: usize| flows.params[flows.first[id] + index].is_kept();
    let loses_some: Arena<FunctionId, bool> = module
        .functions
        .iter()
        .map(|(id, function)| (0..function.params().len()).any(|index| !is_kept(id, index)))
        .collect();
    for id in graph.bottom_up().filter(|&id| loses_some[id] || graph.callees(id).any(|callee| loses_some[callee])) {
        let function = &mut module.functions[id];
        function.edit_calls(|callee, args| {
            if let Callee::Direct(callee) = *callee {
                let mut indices = 0..;
                args.retain(|_| indices.next().is_some_and(|index| is_kept(callee, index)));
            }
        });
        drop_params(function, &flows.params[flows.first[id]..]);
        context.tidy(function);
    }
    loses_some.items().contains(&true)
}

fn drop_params(function: &mut Function, facts: &[Param]) {
    let entry = function.entry();
    let mut aliases = Aliases::default();
    for (param, fact) in std::mem::take(&mut function[entry].params).into_iter().zip(facts) {
        if fact.is_kept() {
            function[entry].params.push(param);
        } else if let Passed::Always(op) = fact.passed {
            let constant = function.unplaced(op);
            aliases.set(function, param, constant);
        }
    }
    aliases.apply(function);
}

#[derive(Clone, Copy, PartialEq, Default)]
enum Passed {
    #[default]
    Nothing,
    /// The same unplaced value.
    Always(Op),
    Various,
}

#[derive(Clone, Default)]
struct Param {
    passed: Passed,
    is_used: bool,
    /// The parameters that it is passed on to unchanged, and those that are passed on to it.
    onward: Vec<usize>,
    sources: Vec<usize>,
}

impl Param {
    fn is_kept(&self) -> bool {
        self.is_used && !matches!(self.passed, Passed::Always(_))
    }

    /// Says whether that changed what is known.
    fn receive(&mut self, passed: Passed) -> bool {
        let before = self.passed;
        self.passed = if before == Passed::Nothing || before == passed { passed } else { Passed::Various };
        self.passed != before
    }
}

/// The parameters of all functions in a row, and how values flow between them.
struct Flows {
    first: Arena<FunctionId, usize>,
    params: Vec<Param>,
}

impl Flows {
    fn new(module: &Module, graph: &CallGraph) -> Flows {
        let mut first = Arena::default();
        let mut params = Vec::new();
        for function in module.functions.items() {
            first.push(params.len());
            params.resize(params.len() + function.params().len(), Param::default());
        }
        for id in module.roots().chain(graph.bottom_up().filter(|&id| graph.is_address_taken(id))) {
            for param in &mut params[first[id]..][..module.functions[id].params().len()] {
                (param.passed, param.is_used) = (Passed::Various, true);
            }
        }
        for id in graph.bottom_up() {
            let function = &module.functions[id];
            let mut other_uses = use_counts(function);
            for call in function.calls() {
                let Callee::Direct(callee) = call.callee else { continue };
                for (to, &arg) in (first[callee]..).zip(call.args) {
                    // A function's parameters are numbered in order.
                    if let Ok(index) = function.params().binary_search(&arg) {
                        params[first[id] + index].onward.push(to);
                        params[to].sources.push(first[id] + index);
                        other_uses[arg] -= 1;
                    } else {
                        let op = function[arg].op;
                        params[to].receive(if op.is_unplaced() { Passed::Always(op) } else { Passed::Various });
                    }
                }
            }
            for (index, &param) in (first[id]..).zip(function.params()) {
                params[index].is_used |= other_uses[param] > 0;
            }
        }
        Flows { first, params }
    }

    fn spread_constants(&mut self) {
        let mut pending: Vec<usize> =
            (0..self.params.len()).filter(|&index| self.params[index].passed != Passed::Nothing).collect();
        while let Some(from) = pending.pop() {
            let Param { passed, onward, .. } = self.params[from].clone();
            pending.extend(onward.into_iter().filter(|&to| self.params[to].receive(passed)));
        }
    }

    fn spread_uses(&mut self) {
        let mut pending: Vec<usize> = (0..self.params.len()).filter(|&index| self.params[index].is_kept()).collect();
        while let Some(to) = pending.pop() {
            let sources = std::mem::take(&mut self.params[to].sources);
            pending
                .extend(sources.into_iter().filter(|&from| !std::mem::replace(&mut self.params[from].is_used, true)));
        }
    }
}
