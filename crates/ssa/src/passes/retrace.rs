//! Turns recursion whose frames can be worked out again into two loops: one down, and one back up.
//!
//! That holds where a function makes one recursive call, and afterwards needs only the result and parameters that the
//! call moves by a constant, as in `(f(n - 1) * 31 + n) % m` or `f(f(n + 11))`. A count of the frames then stands for
//! the stack, and running out of it is still `stack overflow`.
//!
//! Needs: the call graph. Cost: bounded by a constant for each function.

use rustc_hash::FxHashSet;

use super::accumulate::Depth;
use super::self_inline::guard;
use crate::analysis::{Cfg, Dominators, Liveness, homes};
use crate::edit::{Copier, Cursor, inline_calls, make_entry_a_loop};
use crate::ir::{Binary, BlockId, Callee, Edge, Exit, Function, FunctionId, Module, Op, Type, Value, Values};
use crate::pipeline::Context;

const LARGEST_FUNCTION: usize = 200;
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
        if !is_reducible(&function) {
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
    /// The parameters that the call moves by a constant, and by how much.
    steps: Vec<(Value, i64)>,
    /// The arithmetic on those that is done before the call and needed after it, in order.
    recomputed: Vec<Value>,
}

impl Plan {
    /// Splits the function at its call of itself.
    fn new(function: &mut Function, id: FunctionId) -> Option<Plan> {
        let own_call = function.calls().find(|call| call.callee == Callee::Direct(id));
        let (caller, call) = own_call.filter(|_| function.count_calls_of(id) == 1).map(|it| (it.block, it.value))?;
        let call = call?;
        let resumption = split_after(function, caller, call);

        let step_of = |(&param, &arg)| Some(function.split_constant(arg, Binary::Add)).filter(|step| step.0 == param);
        let steps: Vec<(Value, i64)> = function.params().iter().zip(&function[call].args).filter_map(step_of).collect();
        let is_at_hand = |value: Value| {
            function[value].op.floats()
                || function.results_of(call).any(|result| result == value)
                || steps.iter().any(|&(param, _)| param == value)
        };

        let (cfg, homes, reached) = (Cfg::new(function), homes(function), reached_from(function, resumption));
        let live = Liveness::within(function, &cfg, |value| !is_at_hand(value), usize::MAX)?;
        let (mut needed, mut recomputed) = (live.on_entry(resumption).to_vec(), Vec::new());
        while let Some(value) = needed.pop() {
            if !is_at_hand(value) && !recomputed.contains(&value) {
                let is_plain = function.is_speculable(value) && !reached.contains(&homes[value]);
                (is_plain && recomputed.len() < MOST_RECOMPUTED).then(|| recomputed.push(value))?;
                needed.extend(&function[value].args);
            }
        }
        // A tidy function numbers each value after its operands.
        recomputed.sort_unstable();
        let after = cfg.order().iter().copied().filter(|block| reached.contains(block)).collect();
        Some(Plan { call, caller, resumption, after, steps, recomputed })
    }

    fn carry_out(self, function: &mut Function, depth: Depth) {
        let (entry, down) = (function.entry(), make_entry_a_loop(function));
        let (frames, frames_left) = (function.constant(depth.frames()), function.add_param(down, Type::Int, None));
        function[entry].exit.edges_mut()[0].args.push(frames);

        // Each return now goes up a frame, and takes along what the one above is worked out from.
        let results: Values = function.results_of(self.call).collect();
        let (frame, steps): (Values, Vec<i64>) = self.steps.iter().copied().chain([(frames_left, -1)]).unzip();
        let (blocks, types) = (function.blocks.ids(), function.types_of(results.iter().chain(&frame).copied()));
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
        let mut above = Values::from_slice(returned);
        for (&value, step) in below.iter().zip(steps) {
            above.push(if step == 0 { value } else { at.binary(Binary::Sub, value, step) });
        }
        let mut copier = Copier::new(&[results, frame].concat(), &above);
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
    let (mut reached, mut pending) = (FxHashSet::default(), vec![start]);
    while let Some(block) = pending.pop() {
        if reached.insert(block) {
            pending.extend(function[block].exit.edges().iter().map(|edge| edge.to));
        }
    }
    reached
}

/// Whether each loop still has one entrance. The way up may have come into the middle of one.
fn is_reducible(function: &Function) -> bool {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(function, &cfg);
    cfg.order().iter().all(|&to| {
        cfg.predecessors(to).iter().all(|&from| !cfg.is_back_edge(from, to) || dominators.dominates(to, from))
    })
}
