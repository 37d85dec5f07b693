//! Writes out the last few levels of a tree recursion that counts toward its base case. Nearly all its calls are there.
//!
//! ```text
//! function f(n, x):                    function f(n, x):
//!     if n < 1 return x                    if n == 2 tail call f.at.2(n, x)
//!     return f(n - 1, x + 1)      =>       …as before…
//!          + f(n - 1, x * 2)           function f.at.2(n, x): return x * 9 + 5
//! ```
//!
//! Known as partial evaluation, or recursion unrolling. With the count known, those levels need no test and no call, and
//! what their branches have in common is merged. Where some calls keep the count, as in
//! `ways(rest - coin(k), k) + ways(rest, k - 1)`, a level is a *row*: it still calls itself, but no longer branches, so
//! it can become a loop.
//!
//! Sound because each copy is the function itself, and is only called with the count that it was made for.
//!
//! Cost: bounded by a constant for each function.

use rustc_hash::FxHashMap;

use crate::analysis::recursion::{Base, Bound, Recursion};
use crate::context::Context;
use crate::edit::{Aliases, Cursor, inline_calls, make_entry_a_loop};
use crate::ir::{Binary, Callee, Exit, Function, FunctionId, Module, Op, Value, Values};

/// The size of the largest function that is tried. It is copied and tidied once for each level.
const LARGEST_ORIGINAL: usize = 60;
/// The size of the largest level. Each further level halves the calls that are left, and may double the code.
const LARGEST_COPY: usize = 120;
/// Every call of the function has to make as many more tests as its longest step is long.
const LONGEST_STEP: i64 = 4;
/// How far from the base case the levels go. By then a binary tree has lost 63 of its 64 calls.
const MOST_LEVELS: i64 = 6;
/// Each row is a function that the passes after this make into a loop. Those nearest the base case run most.
const MOST_ROWS: usize = 2;
/// A bound that is only known at run time must lie within this of 0, and so must what is added to it. Then no such sum
/// wraps, so sums compare as their constants do.
const SAFE_MAGNITUDE: i64 = 1 << 61;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    context.each_recursive(module, |module, context, _, id| {
        module.edit(id, |function, module| {
            let Some(counter) = Counter::find(function, id) else { return false };
            let (mut levels, has_rows) = write_out(module, function, id, &counter, context);
            let Some(highest) =
                levels.keys().copied().max().filter(|&highest| has_rows || highest >= counter.longest_step)
            else {
                return false;
            };
            // Every way down passes one of these.
            for level in highest - counter.longest_step + 1..=highest {
                if let Some(copy) = levels.remove(&level) {
                    counter.divert(function, level, module.functions.push(Function { stays_whole: !has_rows, ..copy }));
                }
            }
            context.remark(function.span, || format!("the last levels of `{}` were written out", function.name));
            context.tidy(function);
            true
        })
    })
}

/// A parameter that the calls move toward a bound in short steps. Its *level* is how far it has still to go.
struct Counter {
    param: usize,
    /// 1 if it counts up, and -1 if down.
    direction: i64,
    longest_step: i64,
    bound: Bound,
}

impl Counter {
    fn find(function: &Function, id: FunctionId) -> Option<Counter> {
        if function.size() > LARGEST_ORIGINAL || function.count_calls_of(id) < 2 || function.has_loops() {
            return None;
        }
        let recursion = Recursion::new(function, id);
        let counters = (0..function.params().len()).filter_map(|param| {
            let deltas = recursion.constant_deltas(param)?;
            let direction = if deltas.high > 0 { 1 } else { -1 };
            let (shortest, longest) = match direction {
                1 => (deltas.low, deltas.high),
                _ => (deltas.high.checked_neg()?, deltas.low.checked_neg()?),
            };
            if shortest < 0 || !(1..=LONGEST_STEP).contains(&longest) {
                return None;
            }
            let bound = recursion.bound(param, direction).filter(|bound| is_small(bound.offset))?;
            Some((shortest == 0, Counter { param, direction, longest_step: longest, bound }))
        });
        // One that every call moves is better than one that only makes rows.
        counters.min_by_key(|&(makes_rows, _)| makes_rows).map(|(_, counter)| counter)
    }

    fn emit_base(&self, at: &mut Cursor) -> Value {
        match self.bound.base {
            Base::Zero => at.constant(0),
            Base::Param(index) => at.function.params()[index],
            Base::Frozen(op) => at.op(op, &[]),
        }
    }

    /// What is added to the bound's base to make the counter at a level.
    fn offset_at(&self, level: i64) -> i64 {
        self.bound.offset - self.direction * level
    }

    /// What a value adds to the bound's base, if it is that and a small constant.
    fn offset_of(&self, function: &Function, value: Value) -> Option<i64> {
        let (base, offset) = function.split_constant(value, Binary::Add);
        let offset = match self.bound.base {
            Base::Zero => function.as_const(value),
            Base::Param(index) => (base == function.params()[index]).then_some(offset),
            Base::Frozen(op) => (function[base].op == op).then_some(offset),
        };
        offset.filter(|&offset| is_small(offset))
    }

    /// The level at which a call is made, if that is known.
    fn level_of(&self, function: &Function, args: &[Value]) -> Option<i64> {
        Some((self.bound.offset - self.offset_of(function, args[self.param])?) * self.direction)
    }

    /// A copy of the function for one level, with the tests of the counter decided.
    fn copy_for(&self, function: &Function, level: i64, context: &Context) -> Function {
        let mut copy = Function { name: self.name_of(function, level).into(), ..function.clone() };
        let rest = make_entry_a_loop(&mut copy);
        let mut args = Values::from_slice(copy.params());
        let mut at = Cursor::at_entry(&mut copy);
        let base = self.emit_base(&mut at);
        args[self.param] = at.binary(Binary::Add, base, self.offset_at(level));
        at.jump(rest, &args);
        context.tidy(&mut copy);

        let mut aliases = Aliases::default();
        for value in copy.values.ids() {
            if let Op::Binary(comparison @ (Binary::Eq | Binary::Ne | Binary::Lt | Binary::Le)) = copy[value].op
                && let [Some(left), Some(right)] = [0, 1].map(|side| self.offset_of(&copy, copy[value].args[side]))
            {
                let answer = copy.constant(comparison.apply(left, right));
                aliases.set(&mut copy, value, answer);
            }
        }
        if aliases.apply(&mut copy) {
            context.tidy(&mut copy);
        }
        copy
    }

    fn name_of(&self, function: &Function, level: i64) -> String {
        match self.bound.base {
            Base::Zero if self.offset_at(level) >= 0 => format!("{}.at.{}", function.name, self.offset_at(level)),
            _ if level < 0 => format!("{}.past.{}", function.name, -level),
            _ => format!("{}.left.{level}", function.name),
        }
    }

    /// Makes the function hand over to `copy` when it is called at that level.
    fn divert(&self, function: &mut Function, level: i64, copy: FunctionId) {
        let rest = make_entry_a_loop(function);
        let args = Values::from_slice(function.params());
        let mut at = Cursor::at_entry(function);
        let base = self.emit_base(&mut at);
        let count = at.binary(Binary::Add, base, self.offset_at(level));
        let shifted = at.binary(Binary::Add, base, SAFE_MAGNITUDE);
        for test in
            [at.binary(Binary::Eq, args[self.param], count), at.binary(Binary::Below, shifted, 2 * SAFE_MAGNITUDE)]
        {
            let otherwise = at.branch(test);
            Cursor { function: at.function, block: otherwise, span: at.span }.jump(rest, &args);
        }
        at.exit(Exit::TailCall(Callee::Direct(copy), args));
    }
}

fn is_small(offset: i64) -> bool {
    (-SAFE_MAGNITUDE..SAFE_MAGNITUDE).contains(&offset)
}

/// The function without recursion, for each level at which that is small, and whether any of them calls a row.
fn write_out(
    module: &mut Module,
    function: &Function,
    id: FunctionId,
    counter: &Counter,
    context: &Context,
) -> (FxHashMap<i64, Function>, bool) {
    let mut levels: FxHashMap<i64, Function> = FxHashMap::default();
    let mut rows = 0;
    // A step may go past the bound.
    for level in -counter.longest_step..=MOST_LEVELS {
        let mut copy = counter.copy_for(function, level, context);
        inline_calls(&mut copy, |copy, call| match call.callee == Callee::Direct(id) {
            true => levels.get(&counter.level_of(copy, call.args)?),
            false => None,
        });
        context.tidy(&mut copy);

        let own_calls = copy.calls().filter(|call| call.callee == Callee::Direct(id));
        match own_calls.map(|call| counter.level_of(&copy, call.args)).collect::<Vec<_>>()[..] {
            _ if copy.size() > LARGEST_COPY => {}
            [] => _ = levels.insert(level, copy),
            [Some(next)] if next == level && rows < MOST_ROWS => {
                levels.insert(level, add_row(module, copy, id));
                rows += 1;
            }
            _ => {}
        }
    }
    (levels, rows > 0)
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
