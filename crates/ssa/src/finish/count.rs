//! Inserts reference counting.
//!
//! ```text
//!     t = append(s, "!")              retain(s)
//!     print_string(t)         =>      t = append(s, "!")
//!     return s                        print_string(t); release(t)
//!                                     return s
//! ```
//!
//! Known as precise reference counting, in the style of Perceus (Reinking, Xie, de Moura and Leijen).
//!
//! Sound because every value that is an object owns one count, from its definition to its last use. Returns, edges and
//! the operations whose [`Counts`] say so take that count over, so a last use costs nothing and a tail call stays a tail
//! call; any other use borrows. Literals and closures that capture nothing are immortal, and are not counted while they
//! are known as such.
//!
//! Cost: the sum of the objects' live ranges, which `spill` keeps linear.

use quintet_source::Arena;
use rustc_hash::FxHashMap;

use super::spill::{is_counted, liveness_of_objects};
use super::vacate::{assigns_object, vacate_early};
use crate::analysis::{CallGraph, Cfg, Liveness, Summaries, use_counts};
use crate::context::Context;
use crate::edit::{Cursor, compact, split_edge};
use crate::ir::{BlockId, Counts, Exit, Function, FunctionId, High, Module, Op, Phase, Routine, Type, Value, Values};

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    module.phase = Phase::Counted;
    // From here on, no call is pure: each one takes over the objects that it is passed.
    context.summaries = Summaries::default();
    let has_objects = |function: &Function| function.values.items().iter().any(|inst| inst.ty.is_counted());
    let counted: Vec<FunctionId> = module.functions.ids().filter(|&id| has_objects(&module.functions[id])).collect();
    let stores_objects = |function: &Function| function.instructions().any(|inst| assigns_object(function, inst));
    let summaries = counted
        .iter()
        .any(|&id| stores_objects(&module.functions[id]))
        .then(|| Summaries::new(module, &CallGraph::new(module)));
    let bare_code = code_of_bare_closures(module, &counted);
    for &id in &counted {
        let function = &mut module.functions[id];
        if let Some(summaries) = &summaries {
            function.blocks.ids().for_each(|block| vacate_early(function, block, summaries));
        }
        // Such code is always passed an immortal closure, so it need not give up a count for that.
        let is_only_passed = |&closure: &Value| bare_code.get(&id) == Some(&true) && use_counts(function)[closure] == 0;
        let uncounted = function.params().first().copied().filter(is_only_passed);
        uncounted.into_iter().for_each(|closure| function[closure].ty = Type::Int);
        count_owners(function);
        uncounted.into_iter().for_each(|closure| function[closure].ty = Type::Object);
        compact(function);
    }
    !counted.is_empty()
}

/// The code of every closure, and whether none of its closures captures anything.
fn code_of_bare_closures(module: &Module, makers: &[FunctionId]) -> FxHashMap<FunctionId, bool> {
    let mut is_bare = FxHashMap::default();
    for inst in makers.iter().flat_map(|&id| module.functions[id].instructions()) {
        if let Op::High(High::Record(Some(code))) = inst.op {
            *is_bare.entry(code).or_insert(true) &= inst.args.is_empty();
        }
    }
    is_bare
}

/// The operands whose counts an operation takes over, and those that it borrows.
fn taken_and_borrowed(op: Op, args: &[Value]) -> (&[Value], &[Value]) {
    match op.row().counts {
        Counts::Borrows | Counts::Lends => (&[], args),
        Counts::TakesFirst => args.split_at(1),
        Counts::TakesLast => (&args[args.len() - 1..], &args[..args.len() - 1]),
        Counts::TakesAll => (args, &[]),
    }
}

fn count_owners(function: &mut Function) {
    let cfg = Cfg::new(function);
    let live = liveness_of_objects(function, &cfg);
    let mut is_needed = Arena::filled(function.values.len(), false);
    for &block in cfg.order() {
        let needed = count_at_exit(function, block, &live);
        needed.iter().for_each(|&value| is_needed[value] = true);
        count_in_body(function, block, &mut is_needed);
        let defined = function[block].params.iter().chain(&function[block].body);
        for &value in defined.chain(live.on_entry(block)) {
            if is_needed.get(value).is_some() {
                is_needed[value] = false;
            }
        }
    }
}

/// Gives each way out of a block the counts that it takes, and returns the objects that some way out needs.
fn count_at_exit(function: &mut Function, block: BlockId, live: &Liveness) -> Vec<Value> {
    let counted = |values: &[Value], more: &[Value]| {
        let mut wanted: Vec<Value> =
            values.iter().chain(more).copied().filter(|&value| is_counted(function, value)).collect();
        wanted.sort_unstable();
        wanted
    };
    let ways: Vec<Vec<Value>> = match &function[block].exit {
        Exit::Return(values) | Exit::TailCall(_, values) => vec![counted(values, &[])],
        exit => exit.edges().iter().map(|edge| counted(&edge.args, live.on_entry(edge.to))).collect(),
    };
    let mut owned = ways.concat();
    owned.sort_unstable();
    owned.dedup();

    for (index, wanted) in ways.iter().enumerate() {
        if *wanted == owned {
            continue;
        }
        let mut changes: Vec<(Routine, Value)> =
            wanted.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| (Routine::Retain, pair[0])).collect();
        changes.extend(
            owned.iter().filter(|value| wanted.binary_search(value).is_err()).map(|&value| (Routine::Release, value)),
        );
        let place = match &function[block].exit {
            // A run that fails need not tidy up.
            exit @ (Exit::Branch(..) | Exit::Switch(..))
                if matches!(function[exit.edges()[index].to].exit, Exit::Unreachable) && wanted.is_empty() =>
            {
                continue;
            }
            Exit::Branch(..) | Exit::Switch(..) => split_edge(function, block, index),
            _ => block,
        };
        let mut at = Cursor::new(function, place);
        changes.into_iter().for_each(|(routine, value)| _ = at.op(routine, &[value]));
    }
    owned
}

/// Walks a block backwards, knowing which objects are needed after each instruction, and builds it in reverse.
fn count_in_body(function: &mut Function, block: BlockId, is_needed: &mut Arena<Value, bool>) {
    let body = std::mem::take(&mut function[block].body);
    let mut at = Cursor::new(function, block);
    for value in body.into_iter().rev() {
        let op = at.function[value].op;
        let args = at.function[value].args.clone();
        if matches!(op, Op::Result(_)) {
            continue;
        }
        at.span = at.function[value].span;
        let results: Values = at.function.results_of(value).collect();
        let (taken, borrowed) = taken_and_borrowed(op, &args);

        release_unneeded(&mut at, &results, is_needed);
        for &arg in borrowed {
            release_unneeded(&mut at, &[arg], is_needed);
        }
        if op.row().counts == Counts::Lends && is_counted(at.function, value) {
            at.op(Routine::Retain, &[value]);
        }
        results.iter().rev().filter(|&&result| result != value).for_each(|&result| at.place(result));
        at.place(value);
        for &arg in taken {
            if is_counted(at.function, arg) && std::mem::replace(&mut is_needed[arg], true) {
                at.op(Routine::Retain, &[arg]);
            }
        }
    }
    let params = at.function[block].params.clone();
    release_unneeded(&mut at, &params, is_needed);
    function[block].body.reverse();
}

fn release_unneeded(at: &mut Cursor, values: &[Value], is_needed: &mut Arena<Value, bool>) {
    for &value in values {
        if is_counted(at.function, value) && !std::mem::replace(&mut is_needed[value], true) {
            at.op(Routine::Release, &[value]);
        }
    }
}
