//! Replaces calls by the bodies of their callees, from the leaves of the call graph up.
//!
//! ```text
//! function twice(x): return x + x
//!     r = call twice(a)               =>      r = a + a
//! ```
//!
//! Known as inlining. A callee is inlined if it is no larger than what that saves. More is allowed where the call may run
//! many times, so code that runs once stays small and quick to compile. Within a recursive group each function takes in
//! those before it, which leaves one that calls only itself.
//!
//! Sound because a call means its callee's body. A tail call in the body stays one where the call was one too.
//!
//! Cost: linear, since all copying shares one budget in proportion to the module.

use quintet_source::Arena;

use super::tail_loops;
use crate::analysis::{CallGraph, Cfg, Loops, hot_functions};
use crate::context::Context;
use crate::edit::inline_calls;
use crate::ir::{CallSite, Callee, Function, FunctionId, High, Module, Op, Origin};

/// The size of a callee that is inlined anywhere: about what a call itself takes, so the code does not grow.
const ANYWHERE: usize = 4;
/// The same where the call may run often. It trades code and compile time for the call and for what folds afterwards.
const WHERE_HOT: usize = 60;
/// The same where nothing else calls it. The code only moves, but a larger caller is slower to allocate registers for.
const ONLY_HOT_CALL: usize = 400;
/// A part of the runtime that has one call is inlined even if that runs once, up to this size for both. Each function
/// has a fixed price to compile, which shows in a tiny program.
const TOGETHER_AT_MOST: usize = 100;
/// What each known function value among the arguments adds to the limit, since it makes more calls direct.
const KNOWN_CLOSURE: usize = 60;
/// A caller this large takes in only what shrinks it, so that it need not be split later.
const LARGEST_CALLER: usize = 1500;
/// Each round may show the callees of closures that the one before exposed, and tidies the caller once more.
const ROUNDS: usize = 12;
/// A module may double in size and then grow by this much, so that a small one is never held back.
const LEAST_BUDGET: usize = 10_000;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let graph = context.analyse(module);
    Inliner::new(module, &graph, Origin::Program).run(module, &graph, context)
}

/// Once counts are explicit, only the runtime's own functions are inlined.
pub fn run_on_runtime(module: &mut Module, context: &mut Context) -> bool {
    let graph = CallGraph::new(module);
    Inliner::new(module, &graph, Origin::Runtime).run(module, &graph, context)
}

struct Inliner {
    origin: Origin,
    is_hot: Arena<FunctionId, bool>,
    callers: Arena<FunctionId, u32>,
    states: Arena<FunctionId, State>,
    budget: usize,
}

#[derive(Clone, Copy)]
enum State {
    /// Its own calls have not been looked at yet.
    Unfinished,
    Inlinable {
        size: usize,
    },
    StaysWhole,
}

impl Inliner {
    fn new(module: &Module, graph: &CallGraph, origin: Origin) -> Inliner {
        let mut callers = Arena::filled(module.functions.len(), 0);
        module.roots().for_each(|root| callers[root] += 1);
        let mut budget = LEAST_BUDGET;
        for id in graph.bottom_up() {
            budget += module.functions[id].size();
            graph.callees(id).for_each(|callee| callers[callee] += 1);
        }
        Inliner {
            origin,
            is_hot: hot_functions(module, graph),
            callers,
            states: Arena::filled(module.functions.len(), State::Unfinished),
            budget,
        }
    }

    fn run(mut self, module: &mut Module, graph: &CallGraph, context: &mut Context) -> bool {
        let mut changed = false;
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
                    changed = true;
                    // Taking in the rest of its group may have made a function tail-call itself.
                    if context.options.passes.allows("tail-loops") {
                        tail_loops::run(function, id, context);
                    }
                }
                self.states[id] = self.state_of(function, id);
            });
        }
        changed
    }

    fn state_of(&self, function: &Function, id: FunctionId) -> State {
        let is_candidate = function.origin == self.origin && !function.cold && !function.stays_whole;
        if is_candidate && function.count_calls_of(id) == 0 {
            State::Inlinable { size: function.size() }
        } else {
            State::StaysWhole
        }
    }

    fn inline_into(&mut self, function: &mut Function, id: FunctionId, module: &Module, context: &mut Context) -> bool {
        let loops = (!self.is_hot[id] && function.has_loops()).then(|| Loops::new(function, &Cfg::new(function)));
        let mut own_size = function.size();
        inline_calls(function, |function, call| {
            let Callee::Direct(callee) = call.callee else { return None };
            let closures = known_closures(function, call);
            // Through closures everything may call everything, so their code is not always finished first.
            let state = match self.states[callee] {
                State::Unfinished if closures > 0 && callee != id => self.state_of(&module.functions[callee], callee),
                state => state,
            };
            let State::Inlinable { size } = state else { return None };
            let is_hot =
                !function.cold && (self.is_hot[id] || loops.as_ref().is_some_and(|loops| loops.depth(call.block) > 0));
            let limit = match self.callers[callee] {
                _ if own_size > LARGEST_CALLER || size > self.budget => 0,
                1 if is_hot => ONLY_HOT_CALL,
                _ if is_hot => WHERE_HOT + closures * KNOWN_CLOSURE,
                // The program's own functions stay, so that listings show their names.
                1 if function.origin == Origin::Runtime && own_size + size <= TOGETHER_AT_MOST => size,
                _ => closures * KNOWN_CLOSURE,
            };
            if size > limit.max(ANYWHERE) {
                return None;
            }
            own_size += size;
            self.budget = self.budget.saturating_sub(size);
            let callee = &module.functions[callee];
            if callee.origin == Origin::Program {
                context.remark(function.span_of(call), || format!("`{}` was inlined", callee.name));
            }
            Some(callee)
        })
    }
}

fn known_closures(function: &Function, call: CallSite) -> usize {
    call.args.iter().filter(|&&arg| matches!(function[arg].op, Op::High(High::Record(Some(_))))).count()
}
