//! Replaces calls by the bodies of their callees, from the leaves of the call graph up.
//!
//! A callee is inlined if it is no larger than what that saves. More is allowed where the call may run many times, so
//! code that runs once stays small and quick to compile. Within a recursive group each function takes in those before
//! it, which leaves one that calls only itself.
//!
//! Cost: linear, since all copying shares one budget in proportion to the module.

use quintet_source::Arena;

use super::tail_loops;
use crate::analysis::{CallGraph, Cfg, Loops, hot_functions};
use crate::edit::inline_calls;
use crate::ir::{CallSite, Callee, Function, FunctionId, High, Module, Op, Origin};
use crate::pipeline::Context;

/// The sizes of callee that are inlined: anywhere, where hot, where hot and called from nowhere else.
const ANYWHERE: usize = 4;
const WHERE_HOT: usize = 60;
const ONLY_HOT_CALL: usize = 400;
/// A part of the runtime that has one call is inlined even if that runs once, up to this size for both.
const TOGETHER_AT_MOST: usize = 100;
/// What a known function value adds, since it makes more calls direct.
const KNOWN_CLOSURE: usize = 60;
/// A caller this large takes in only what shrinks it.
const LARGEST_CALLER: usize = 1500;
/// Each round may show the callees of closures that the one before exposed.
const ROUNDS: usize = 12;

pub fn run(module: &mut Module, context: &mut Context) {
    let graph = context.analyse(module);
    Inliner::new(module, &graph, Origin::Program).run(module, &graph, context);
}

/// Once counts are explicit, only the runtime's own functions are inlined.
pub fn run_on_runtime(module: &mut Module, context: &mut Context) {
    let graph = CallGraph::new(module);
    Inliner::new(module, &graph, Origin::Runtime).run(module, &graph, context);
}

struct Inliner {
    origin: Origin,
    is_hot: Arena<FunctionId, bool>,
    callers: Arena<FunctionId, u32>,
    /// For each function that is finished: its size, if it can be inlined.
    sizes: Arena<FunctionId, Option<Option<usize>>>,
    budget: usize,
}

impl Inliner {
    fn new(module: &Module, graph: &CallGraph, origin: Origin) -> Inliner {
        let (mut callers, mut budget) = (Arena::filled(module.functions.len(), 0), 10_000);
        for id in graph.bottom_up() {
            budget += module.functions[id].size();
            graph.callees(id).for_each(|callee| callers[callee] += 1);
        }
        Inliner {
            origin,
            is_hot: hot_functions(module, graph),
            callers,
            sizes: Arena::filled(module.functions.len(), None),
            budget,
        }
    }

    fn run(mut self, module: &mut Module, graph: &CallGraph, context: &mut Context) {
        for id in graph.bottom_up() {
            module.edit(id, |function, module| {
                if function.origin == Origin::Runtime {
                    context.tidy(function);
                }
                for _ in 0..ROUNDS {
                    if !self.inline_into(function, id, module, context) {
                        break;
                    }
                    context.tidy(function);
                    if tail_loops::run(function, id, context) {
                        context.tidy(function);
                    }
                }
                self.sizes[id] = Some(self.size_if_inlinable(function, id));
            });
        }
    }

    fn size_if_inlinable(&self, function: &Function, id: FunctionId) -> Option<usize> {
        let is_candidate = function.origin == self.origin && !function.cold && !function.stays_whole;
        (is_candidate && function.count_calls_of(id) == 0).then(|| function.size())
    }

    fn inline_into(&mut self, function: &mut Function, id: FunctionId, module: &Module, context: &mut Context) -> bool {
        let loops = (!self.is_hot[id] && function.has_loops()).then(|| Loops::new(function, &Cfg::new(function)));
        let mut own_size = function.size();
        inline_calls(function, |function, call| {
            let Callee::Direct(callee) = call.callee else { return None };
            let closures = known_closures(function, call);
            // Through closures everything may call everything, so their code is not always finished first.
            let unfinished = || self.size_if_inlinable(&module.functions[callee], callee);
            let size = self.sizes[callee].or_else(|| (closures > 0 && callee != id).then(unfinished))??;
            let is_hot =
                !function.cold && (self.is_hot[id] || loops.as_ref().is_some_and(|loops| loops.depth(call.block) > 0));
            let limit = match self.callers[callee] {
                _ if own_size > LARGEST_CALLER || size > self.budget => 0,
                1 if is_hot => ONLY_HOT_CALL,
                _ if is_hot => WHERE_HOT + closures * KNOWN_CLOSURE,
                // Each function has a price of its own to compile. The program's keep theirs, and so their names.
                1 if function.origin == Origin::Runtime && own_size + size <= TOGETHER_AT_MOST => size,
                _ => closures * KNOWN_CLOSURE,
            };
            if size > limit.max(ANYWHERE) {
                return None;
            }
            (own_size, self.budget) = (own_size + size, self.budget.saturating_sub(size));
            let callee = &module.functions[callee];
            let span = call.value.map_or(function[call.block].span, |value| function[value].span);
            if callee.origin == Origin::Program {
                context.remark(span, || format!("`{}` was inlined", callee.name));
            }
            Some(callee)
        })
    }
}

fn known_closures(function: &Function, call: CallSite) -> usize {
    call.args.iter().filter(|&&arg| matches!(function[arg].op, Op::High(High::Record(Some(_))))).count()
}
