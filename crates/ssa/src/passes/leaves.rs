//! Writes out the last few levels of a tree recursion that counts down, where nearly all its calls are.
//!
//! With the count known, those levels need no test and no call, and what their branches have in common is merged.
//! Where some calls keep the count, as in `ways(rest - coin(k), k) + ways(rest, k - 1)`, a level is a *row*: it still
//! calls itself, but no longer branches, so it can become a loop.
//!
//! Needs: the call graph. Cost: bounded by a constant for each function.

use rustc_hash::FxHashMap;

use crate::edit::{Aliases, Cursor, inline_calls, make_entry_a_loop};
use crate::ir::{Binary, Callee, Exit, Function, FunctionId, Module, Values};
use crate::pipeline::Context;

const LARGEST_ORIGINAL: usize = 60;
const LARGEST_COPY: usize = 120;
const LONGEST_STEP: i64 = 2;
const MOST_ROWS: usize = 2;
const COUNTS: std::ops::RangeInclusive<i64> = -LONGEST_STEP..=6;

pub fn run(module: &mut Module, context: &mut Context) {
    if !context.has_recursion {
        return;
    }
    for id in context.analyse(module).bottom_up() {
        module.edit(id, |function, module| {
            let Some((param, step)) = countdown(function, id, -1).or_else(|| countdown(function, id, 0)) else {
                return;
            };
            let (mut copies, has_rows) = write_out(module, function, id, param, context);
            // Every way down passes one of the `step` highest counts.
            let highest = copies.keys().copied().max().filter(|&count| has_rows || count > step);
            for count in highest.into_iter().flat_map(|highest| highest - step + 1..=highest) {
                let Some(copy) = copies.remove(&count) else { continue };
                context.remark(function.span, || format!("the last levels of `{}` were written out", function.name));
                divert(function, param, count, module.functions.push(Function { stays_whole: !has_rows, ..copy }));
                context.tidy(function);
            }
        });
    }
}

/// A parameter that a branching recursion lowers a little, with no call adding more than `most`; and its longest step.
fn countdown(function: &Function, id: FunctionId, most: i64) -> Option<(usize, i64)> {
    (function.size() <= LARGEST_ORIGINAL && function.count_calls_of(id) > 1 && !function.has_loops()).then_some(())?;
    function.params().iter().enumerate().find_map(|(place, &param)| {
        let mut calls = function.calls().filter(|call| call.callee == Callee::Direct(id));
        let step = calls.try_fold(0, |longest, call| match function.split_constant(call.args[place], Binary::Add) {
            (base, step) if base == param && (-LONGEST_STEP..=most).contains(&step) => Some(longest.max(-step)),
            _ => None,
        });
        Some((place, step.filter(|&step| step > 0)?))
    })
}

/// The function without recursion, for each count for which that is small, and whether any of them calls a row.
fn write_out(
    module: &mut Module,
    function: &Function,
    id: FunctionId,
    param: usize,
    context: &Context,
) -> (FxHashMap<i64, Function>, bool) {
    let (mut copies, mut rows) = (FxHashMap::<i64, Function>::default(), 0);
    for count in COUNTS {
        let mut copy = Function { name: format!("{}.{count}", function.name).into(), ..function.clone() };
        let (known, mut aliases) = (copy.constant(count), Aliases::default());
        aliases.set(&mut copy, function.params()[param], known);
        aliases.apply(&mut copy);
        context.tidy(&mut copy);
        inline_calls(&mut copy, |copy, call| {
            (call.callee == Callee::Direct(id)).then(|| copies.get(&copy.as_const(call.args[param])?))?
        });
        context.tidy(&mut copy);

        let own_calls = copy.calls().filter(|call| call.callee == Callee::Direct(id));
        match own_calls.map(|call| copy.as_const(call.args[param])).collect::<Vec<_>>()[..] {
            _ if copy.size() > LARGEST_COPY => {}
            [] => _ = copies.insert(count, copy),
            [Some(next)] if next == count && rows < MOST_ROWS => {
                copies.insert(count, add_row(module, copy, id));
                rows += 1;
            }
            _ => {}
        }
    }
    (copies, rows > 0)
}

/// Adds a function that calls itself where `row` calls `original`, and gives one that only calls that.
fn add_row(module: &mut Module, mut row: Function, original: FunctionId) -> Function {
    let own = Callee::Direct(module.functions.next_id());
    row.edit_calls(|callee, _| {
        if *callee == Callee::Direct(original) {
            *callee = own;
        }
    });
    let (mut way_in, args) = row.empty_copy(row.name.clone());
    Cursor::at_entry(&mut way_in).exit(Exit::TailCall(own, args));
    module.functions.push(Function { name: format!("{}.row", row.name).into(), stays_whole: false, ..row });
    way_in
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
