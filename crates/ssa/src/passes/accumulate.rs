//! Turns `f(x) = a(x) * f(h(x)) + b(x)` into a loop that carries a factor and a sum.
//!
//! Sound because wrapping `+` and `*` form a ring. Such a call was not a tail call, so the loop also counts the frames
//! that it would have pushed, and endless recursion still ends in `stack overflow`.
//!
//! Needs: the call graph. Cost: linear.

use quintet_source::Span;
use rustc_hash::FxHashMap;

use crate::edit::{Cursor, make_entry_a_loop};
use crate::ir::{Binary, BlockId, Callee, Exit, Function, FunctionId, High, Module, Op, StringId, Type, Value, Values};
use crate::pipeline::Context;

/// No real frame is smaller, so the loop never gives up before the recursion would have.
const SMALLEST_FRAME: u64 = 16;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let graph = context.analyse(module);
    let (message, depth) =
        (module.add_string("stack overflow"), (context.options.max_stack / SMALLEST_FRAME).max(1) as i64);
    let mut changed = false;
    for id in graph.bottom_up().filter(|&id| graph.is_recursive(id)) {
        let function = &mut module.functions[id];
        // Finishing the sum after a tail call would make it an ordinary one, which matters if it can come back.
        if function.calls().any(|call| call.value.is_none() && graph.recurses(id, call.callee)) {
            continue;
        }
        if function.blocks.ids().any(|block| last_call(function, id, block).is_some()) {
            make_loop(function, id, depth, message);
            context.tidy(function);
            context.remark(function.span, || format!("a recursive call of `{}` became a loop", function.name));
            changed = true;
        }
    }
    changed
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
    if function.results != [Type::Int] {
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

fn make_loop(function: &mut Function, id: FunctionId, depth: i64, message: StringId) {
    let header = make_entry_a_loop(function);
    let [factor, sum, frames_left] = [(); 3].map(|()| function.add_param(header, Type::Int, None));
    let (entry, start) = (function.entry(), [1, 0, depth].map(|constant| function.constant(constant)));
    function[entry].exit.edges_mut()[0].args.extend(start);
    let (so_far, has_sum) = (Linear { factor, sum }, function.results == [Type::Int]);

    for block in function.blocks.ids() {
        let place = last_call(function, id, block);
        let mut at = Cursor::new(function, block);
        match (place, at.function[block].exit.clone()) {
            (Some(place), Exit::Return(returned)) => {
                let after = at.function[block].body.split_off(place);
                let mut next = so_far;
                if has_sum {
                    let step = linear_form(&mut at, &after, returned[0]);
                    next = Linear {
                        factor: at.binary(Binary::Mul, factor, step.factor),
                        sum: so_far.of(&mut at, step.sum),
                    };
                }
                let frames_left = at.binary(Binary::Add, frames_left, -1);
                Cursor { function: at.function, block, span: Span::NONE }.op(High::Require(message), &[frames_left]);
                let args: Values =
                    at.function[after[0]].args.iter().copied().chain([next.factor, next.sum, frames_left]).collect();
                at.jump(header, &args);
            }
            (_, Exit::Return(returned)) if has_sum => finish(&mut at, so_far, returned[0]),
            (_, Exit::TailCall(callee, args)) if has_sum => {
                let result = at.call(callee, &args, &[Type::Int])[0];
                finish(&mut at, so_far, result);
            }
            _ => {}
        }
    }
}

fn finish(at: &mut Cursor, so_far: Linear, result: Value) {
    let total = so_far.of(at, result);
    at.exit(Exit::Return(Values::from_slice(&[total])));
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
