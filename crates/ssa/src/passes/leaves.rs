//! Writes out the last few levels of a tree recursion that counts down, where nearly all its calls are.
//!
//! With the count known, those levels need no test and no call, and what their branches have in common is merged.
//!
//! Needs: the call graph. Cost: bounded by a constant for each function.

use rustc_hash::FxHashMap;

use crate::edit::{Aliases, Cursor, inline_calls, make_entry_a_loop};
use crate::ir::{Binary, Callee, Exit, Function, FunctionId, Module, Values};
use crate::pipeline::Context;

const LARGEST_ORIGINAL: usize = 60;
const LARGEST_COPY: usize = 120;
const LONGEST_STEP: i64 = 2;
const COUNTS: std::ops::RangeInclusive<i64> = -LONGEST_STEP..=6;

pub fn run(module: &mut Module, context: &mut Context) {
    if !context.has_recursion {
        return;
    }
    for id in context.analyse(module).bottom_up() {
        module.edit(id, |function, module| {
            let Some((param, step)) = countdown(function, id) else { return };
            let mut copies = write_out(function, id, param, context);
            // Every way down passes one of the `step` highest counts.
            let highest = COUNTS.rev().take_while(|&count| count > step).find(|count| copies.contains_key(count));
            for count in highest.into_iter().flat_map(|highest| highest - step + 1..=highest) {
                let Some(copy) = copies.remove(&count) else { continue };
                context.remark(function.span, || format!("the last levels of `{}` were written out", function.name));
                let copy = Function { name: format!("{}.{count}", function.name).into(), stays_whole: true, ..copy };
                divert(function, param, count, module.functions.push(copy));
                context.tidy(function);
            }
        });
    }
}

/// The parameter from which every call of a branching recursion takes a little, and the most that one takes.
fn countdown(function: &Function, id: FunctionId) -> Option<(usize, i64)> {
    (function.size() <= LARGEST_ORIGINAL && function.count_calls_of(id) > 1 && !function.has_loops()).then_some(())?;
    function.params().iter().enumerate().find_map(|(place, &param)| {
        let mut calls = function.calls().filter(|call| call.callee == Callee::Direct(id));
        let step = calls.try_fold(0, |longest, call| match function.split_constant(call.args[place], Binary::Add) {
            (base, step) if base == param && (-LONGEST_STEP..0).contains(&step) => Some(longest.max(-step)),
            _ => None,
        });
        Some((place, step?))
    })
}

/// The function without recursion, for each count for which that is small.
fn write_out(function: &Function, id: FunctionId, param: usize, context: &Context) -> FxHashMap<i64, Function> {
    let mut copies: FxHashMap<i64, Function> = FxHashMap::default();
    for count in COUNTS {
        let (mut copy, mut aliases) = (function.clone(), Aliases::default());
        let known = copy.constant(count);
        aliases.set(&mut copy, function.params()[param], known);
        aliases.apply(&mut copy);
        context.tidy(&mut copy);
        inline_calls(&mut copy, |copy, call| {
            (call.callee == Callee::Direct(id)).then(|| copies.get(&copy.as_const(call.args[param])?))?
        });
        context.tidy(&mut copy);
        if copy.size() <= LARGEST_COPY && copy.count_calls_of(id) == 0 {
            copies.insert(count, copy);
        }
    }
    copies
}

fn divert(function: &mut Function, param: usize, count: i64, copy: FunctionId) {
    let rest = make_entry_a_loop(function);
    let args = Values::from_slice(function.params());
    let mut at = Cursor::at_entry(function);
    let is_last = at.binary(Binary::Eq, args[param], count);
    let is_earlier = at.branch(is_last);
    Cursor::new(at.function, is_earlier).jump(rest, &args);
    at.exit(Exit::TailCall(Callee::Direct(copy), args));
}
