//! Turns `f(x) = a(x) * f(h(x)) + b(x)` into a loop that carries a factor and a sum.
//!
//! ```text
//! function f(n):                      b1(n, sum):
//!     if n == 0 return 0      =>          if n == 0 return sum
//!     r = call f(n - 1)                   goto b1(n - 1, sum + n)
//!     return n + r
//! ```
//!
//! Known as accumulator introduction. Where other recursive calls only add to the sum, `handover` passes it to them.
//!
//! Sound because wrapping `+` and `*` are associative, and distribute. Such a call was not a tail call, so endless
//! recursion must still end in `stack overflow`: see `recursion/depth`. Cost: linear.

mod handover;

use rustc_hash::FxHashMap;

use super::recursion::Depth;
use crate::context::Context;
use crate::edit::{Cursor, make_entry_a_loop};
use crate::ir::{Binary, BlockId, Callee, Exit, Function, FunctionId, Module, Op, Type, Value, Values};

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    context.each_recursive(module, |module, context, graph, id| {
        let function = &module.functions[id];
        // Finishing the sum after a tail call would make it an ordinary one, which matters if it can come back.
        if function.calls().any(|call| call.value.is_none() && graph.recurses(id, call.callee)) {
            return false;
        }
        let last_call = |block| last_call(function, id, block).map(|place| function[block].body[place]);
        let last_calls: Vec<Value> = function.blocks.ids().filter_map(last_call).collect();
        if last_calls.is_empty() {
            return false;
        }
        context.remark(function.span, || format!("a recursive call of `{}` became a loop", function.name));
        let summing = handover::add_sum_parameter(module, id, &last_calls);
        let id = summing.unwrap_or(id);
        module.edit(id, |function, module| {
            let depth = Depth::guard(module, (id, function), &last_calls, summing.is_some(), context);
            make_loop(function, id, depth, summing.is_some());
            context.tidy(function);
            if summing.is_some() {
                let deeper = if let Depth::Windowed { deeper } = depth { deeper } else { id };
                handover::run(function, [id, deeper]);
                context.tidy(function);
            }
        });
        true
    })
}

/// Only then is there a sum to carry. Any other results must be passed on as they are.
fn gives_one_integer(function: &Function) -> bool {
    matches!(function.results[..], [ty] if ty.is_integer())
}

/// The place of a call of the function itself, if the block then returns a linear function of its result.
fn last_call(function: &Function, id: FunctionId, block: BlockId) -> Option<usize> {
    let (body, Exit::Return(returned)) = (&function[block].body, &function[block].exit) else { return None };
    let place = body
        .iter()
        .rposition(|&value| !function.is_speculable(value) && !matches!(function[value].op, Op::Result(_)))?;
    let call = body[place];
    if !matches!(function[call].op, Op::Call(Callee::Direct(callee), _) if callee == id) {
        return None;
    }
    if !gives_one_integer(function) {
        let is_last = body[place + 1..].iter().all(|&value| matches!(function[value].op, Op::Result(_)));
        return (is_last && function.results_of(call).eq(returned.iter().copied())).then_some(place);
    }
    let mut dependent = rustc_hash::FxHashSet::from_iter([call]);
    for &value in &body[place + 1..] {
        match (function[value].op, function[value].args.iter().filter(|arg| dependent.contains(arg)).count()) {
            (_, 0) => {}
            (Op::Binary(Binary::Add | Binary::Sub), _) | (Op::Binary(Binary::Mul), 1) => _ = dependent.insert(value),
            _ => return None,
        }
    }
    Some(place)
}

/// `factor * x + sum`, where `x` is the result of the recursive call.
#[derive(Clone, Copy)]
struct Linear {
    factor: Value,
    sum: Value,
}

impl Linear {
    fn of(self, at: &mut Cursor, x: Value) -> Value {
        let product = at.binary(Binary::Mul, self.factor, x);
        at.binary(Binary::Add, self.sum, product)
    }
}

/// If the function `takes_sum`, its last parameter is where the sum starts.
fn make_loop(function: &mut Function, id: FunctionId, depth: Depth, takes_sum: bool) {
    let header = make_entry_a_loop(function);
    let start = [
        function.constant(1),
        if takes_sum { function.params()[function.params().len() - 1] } else { function.constant(0) },
        function.constant(depth.frames()),
    ];
    let [factor, sum, frames_left] = start.map(|_| function.add_param(header, Type::Int, None));
    let entry = function.entry();
    function[entry].exit.edges_mut()[0].args.extend(start);
    let has_sum = gives_one_integer(function);
    let so_far = has_sum.then_some(Linear { factor, sum });

    for block in function.blocks.ids() {
        let place = last_call(function, id, block);
        let mut at = Cursor::new(function, block);
        match (place, at.function[block].exit.clone()) {
            (Some(place), Exit::Return(returned)) => {
                let after: Values = at.function[block].body.drain(place..).collect();
                let mut args = at.function[after[0]].args.clone();
                let next = so_far.map(|so_far| {
                    let step = linear_form(&mut at, &after, returned[0]);
                    Linear { factor: at.binary(Binary::Mul, factor, step.factor), sum: so_far.of(&mut at, step.sum) }
                });
                let frames_left = depth.descend(&mut at, frames_left);
                args.extend(next.map_or([factor, sum], |next| [next.factor, next.sum]));
                args.push(frames_left);
                at.jump(header, &args);
            }
            (_, Exit::Return(returned)) => finish(&mut at, so_far, returned),
            (_, Exit::TailCall(callee, args)) if has_sum => {
                let results = at.call(callee, &args, &[Type::Int]);
                finish(&mut at, so_far, results);
            }
            _ => {}
        }
    }
}

fn finish(at: &mut Cursor, so_far: Option<Linear>, mut results: Values) {
    if let Some(so_far) = so_far {
        results[0] = so_far.of(at, results[0]);
    }
    at.exit(Exit::Return(results));
}

/// Places what follows the call, `after[0]`, and does not depend on it; and gives `result` in terms of the call.
fn linear_form(at: &mut Cursor, after: &[Value], result: Value) -> Linear {
    let (zero, one) = (at.constant(0), at.constant(1));
    let mut forms = FxHashMap::from_iter([(after[0], Linear { factor: one, sum: zero })]);
    let form_of = |forms: &FxHashMap<Value, Linear>, value| {
        forms.get(&value).copied().unwrap_or(Linear { factor: zero, sum: value })
    };
    for &value in &after[1..] {
        let inst = at.function[value].clone();
        match inst.op {
            Op::Binary(binary) if inst.args.iter().any(|arg| forms.contains_key(arg)) => {
                let (a, b) = (form_of(&forms, inst.args[0]), form_of(&forms, inst.args[1]));
                let factor = match binary {
                    Binary::Mul if forms.contains_key(&inst.args[0]) => at.binary(binary, a.factor, b.sum),
                    Binary::Mul => at.binary(binary, a.sum, b.factor),
                    _ => at.binary(binary, a.factor, b.factor),
                };
                forms.insert(value, Linear { factor, sum: at.binary(binary, a.sum, b.sum) });
            }
            _ => at.place(value),
        }
    }
    form_of(&forms, result)
}
