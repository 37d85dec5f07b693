//! Turns recursion whose frames can be worked out again into two loops: one down, and one back up.
//!
//! ```text
//! function f(n):                      down(n, depth):
//!     if n == 0 return 1                  if n == 0 goto up(1, n, depth) else down(n - 1, depth + 1)
//!     r = call f(n - 1)       =>      up(r, n, depth):
//!     return (r * 31 + n) % m             if depth == 0 return r
//!                                         goto up((r * 31 + n + 1) % m, n + 1, depth - 1)
//! ```
//!
//! Known as recursion removal by inversion. It applies where a function makes one recursive call, and afterwards needs
//! only the result and parameters that the call moves by an invariant step.
//!
//! Sound because subtracting that step gives back exactly what the frame held, even if it wrapped. A count of the frames
//! stands for the stack, and running out of it is still `stack overflow`.
//!
//! Cost: bounded by a constant for each function.

use rustc_hash::FxHashSet;

use super::recursion::{Depth, guard};
use crate::analysis::induction::{Induction, Polynomial};
use crate::analysis::{Cfg, Dominators, Liveness, homes};
use crate::context::Context;
use crate::edit::{Copier, Cursor, Moment, inline_calls, make_entry_a_loop};
use crate::ir::{Binary, BlockId, CallSite, Callee, Edge, Exit, Function, FunctionId, Module, Op, Type, Value, Values};

/// All that follows the call is copied. In a function larger than this, the frame that is saved hardly shows.
const LARGEST_FUNCTION: usize = 200;
/// How many instructions may run again on the way up. More would cost more than to load their results from a frame.
const MOST_RECOMPUTED: usize = 8;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    context.each_recursive(module, |module, context, graph, id| {
        let function = &module.functions[id];
        // Beside other recursive calls it gains less than `self_inline` would.
        let recursive = Vec::from_iter(function.calls().filter(|call| graph.recurses(id, call.callee)));
        let is_linear = matches!(recursive[..], [call] if call.callee == Callee::Direct(id));
        if !is_linear || function.cold || function.size() > LARGEST_FUNCTION {
            return false;
        }
        let mut function = with_base_case(function, id, context);
        let Some(plan) = Plan::new(&mut function, id) else { return false };
        plan.carry_out(&mut function, Depth::counted(module, context));
        // The way up may have come into the middle of a loop.
        let cfg = Cfg::new(&function);
        if Dominators::new(&function, &cfg).second_entrance(&cfg).is_some() {
            return false;
        }
        context.remark(function.span, || format!("the recursion of `{}` became two loops", function.name));
        context.tidy(&mut function);
        module.functions[id] = function;
        true
    })
}

/// A loop around the call may well reach the base case again and again, and then should not go down for it.
fn with_base_case(original: &Function, id: FunctionId, context: &Context) -> Function {
    let mut function = original.clone();
    if let Some(guard) = original.has_loops().then(|| guard(original, id, context)).flatten() {
        inline_calls(&mut function, |_, call| (call.callee == Callee::Direct(id)).then_some(&guard));
        context.tidy(&mut function);
    }
    function
}

struct Plan {
    call: Value,
    /// The block that ends with the call.
    caller: BlockId,
    /// The block that starts after it.
    resumption: BlockId,
    /// That block and all that it leads to, in order.
    after: Vec<BlockId>,
    /// The parameters that the call moves by an invariant step, and that step.
    steps: Vec<(Value, Polynomial)>,
    /// The arithmetic on those that is done before the call and needed after it, in order.
    recomputed: Vec<Value>,
}

impl Plan {
    /// Splits the function at its call of itself.
    fn new(function: &mut Function, id: FunctionId) -> Option<Plan> {
        let own_calls = Vec::from_iter(function.calls().filter(|call| call.callee == Callee::Direct(id)));
        let [CallSite { block: caller, value: Some(call), args, .. }] = own_calls[..] else { return None };
        let induction = Induction::of_call(function, args);
        let step_of = |&param: &Value| {
            let step = induction.step(&Polynomial::variable(param))?;
            let is_at_hand = !step.variables().any(|variable| induction.is_computed_inside(variable));
            is_at_hand.then_some((param, step))
        };
        let steps: Vec<(Value, Polynomial)> = function.params().iter().filter_map(step_of).collect();
        let resumption = split_after(function, caller, call);
        let is_at_hand = |value: Value| {
            function[value].op.is_unplaced()
                || function.results_of(call).any(|result| result == value)
                || steps.iter().any(|(param, _)| *param == value)
        };

        let cfg = Cfg::new(function);
        let homes = homes(function);
        let reached = reached_from(function, resumption);
        let live = Liveness::within(function, &cfg, |value| !is_at_hand(value), usize::MAX)?;
        let mut needed = live.on_entry(resumption).to_vec();
        let mut recomputed = Vec::new();
        while let Some(value) = needed.pop() {
            if !is_at_hand(value) && !recomputed.contains(&value) {
                let is_plain = function.is_speculable(value) && !reached.contains(&homes[value]);
                if !is_plain || recomputed.len() == MOST_RECOMPUTED {
                    return None;
                }
                recomputed.push(value);
                needed.extend(&function[value].args);
            }
        }
        // Each value is numbered after its operands, so this is an order to compute them in.
        recomputed.sort_unstable();
        let after = cfg.order().iter().copied().filter(|block| reached.contains(block)).collect();
        Some(Plan { call, caller, resumption, after, steps, recomputed })
    }

    fn carry_out(self, function: &mut Function, depth: Depth) {
        let entry = function.entry();
        let down = make_entry_a_loop(function);
        let frames = function.constant(depth.frames());
        let frames_left = function.add_param(down, Type::Int, None);
        function[entry].exit.edges_mut()[0].args.push(frames);

        // Each return now goes up a frame, and takes along what the one above is worked out from.
        let results: Values = function.results_of(self.call).collect();
        let (frame, steps): (Values, Vec<Polynomial>) =
            self.steps.into_iter().chain([(frames_left, Polynomial::constant(-1))]).unzip();
        let blocks = function.blocks.ids();
        let types = function.types_of(results.iter().chain(&frame).copied());
        let (up, arrived) = Cursor::at_entry(function).block_with(&types);
        for block in blocks {
            let mut at = Cursor::new(function, block);
            let returned = match at.function[block].exit.clone() {
                Exit::Return(returned) => returned,
                Exit::TailCall(callee, args) => at.call(callee, &args, &types[..results.len()]),
                _ => continue,
            };
            at.jump(up, &[&returned[..], &frame].concat());
        }

        let mut at = Cursor::new(function, if self.caller == entry { down } else { self.caller });
        at.function[at.block].body.retain(|value| *value != self.call && !results.contains(value));
        let mut args = at.function[self.call].args.clone();
        args.push(depth.descend(&mut at, frames_left));
        at.jump(down, &args);

        at.block = up;
        let (returned, below) = arrived.split_at(results.len());
        let is_top = at.binary(Binary::Eq, below[below.len() - 1], frames);
        let is_below = at.branch(is_top);
        at.exit(Exit::Return(returned.into()));

        at.block = is_below;
        let one_back = at.constant(-1);
        let above = Moment { params: frame.clone(), values: below.into() }.emit_later(&mut at, &steps, one_back);
        let mut copier = Copier::new(&[results, frame].concat(), &[returned, &above].concat());
        copier.body(&mut at, &self.recomputed);
        let copies = copier.blocks(at.function, &self.after);
        let place = self.after.iter().position(|&block| block == self.resumption).expect("it reaches itself");
        at.jump(copies[place], &[]);
    }
}

/// Moves what follows a call and its results to a new block, and gives that.
fn split_after(function: &mut Function, block: BlockId, call: Value) -> BlockId {
    let is_its_own = |&value: &Value| {
        value == call || matches!(function[value].op, Op::Result(_)) && function[value].args[0] == call
    };
    let end = function[block].body.iter().rposition(is_its_own).expect("the call is in the block") + 1;
    let rest = function.add_block();
    function[rest].body = function[block].body.drain(end..).collect();
    function[rest].exit = std::mem::replace(&mut function[block].exit, Exit::Jump(Edge::new(rest, &[])));
    function[rest].span = function[block].span;
    rest
}

fn reached_from(function: &Function, start: BlockId) -> FxHashSet<BlockId> {
    let mut reached = FxHashSet::default();
    let mut pending = vec![start];
    while let Some(block) = pending.pop() {
        if reached.insert(block) {
            pending.extend(function[block].exit.edges().iter().map(|edge| edge.to));
        }
    }
    reached
}
