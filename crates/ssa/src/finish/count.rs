//! Inserts reference counting.
//!
//! Every value that is an object owns one count, from its definition to its last use. Calls, returns, edges, records
//! and globals take that count over, so a last use costs nothing and a tail call stays a tail call; any other use
//! borrows. Literals and closures that capture nothing are immortal, and are not counted while they are known as such.
//!
//! Needs: all inlining done. Cost: the sum of the objects' live ranges, which `spill` keeps linear.

use quintet_source::Arena;

use super::spill::{is_counted, liveness_of_objects};
use crate::analysis::{CallGraph, Cfg, Liveness, Summaries};
use crate::edit::{Cursor, rewrite, split_edge};
use crate::ir::{BlockId, Effects, Exit, Function, GlobalId, High, Module, Op, Routine, StringId, Type, Value, Values};

pub fn run(module: &mut Module) {
    let has_objects = |function: &Function| function.values.items().iter().any(|inst| inst.ty == Type::Object);
    let has_global_objects = module.globals.items().iter().any(|global| global.ty == Type::Object);
    let summaries = has_global_objects.then(|| Summaries::new(module, &CallGraph::new(module)));
    for function in module.functions.items_mut().iter_mut().filter(|function| has_objects(function)) {
        if let Some(summaries) = &summaries {
            function.blocks.ids().for_each(|block| empty_globals_early(function, block, summaries));
        }
        count_owners(function);
    }
}

/// Lets `g = g + x` append in place: a global that is about to be overwritten gives up its string first.
fn empty_globals_early(function: &mut Function, block: BlockId, summaries: &Summaries) {
    let mut doomed: Vec<GlobalId> = Vec::new();
    let mut earliest: Vec<(Value, GlobalId)> = Vec::new();
    for &value in function[block].body.iter().rev() {
        let inst = &function[value];
        match inst.op {
            Op::High(High::SetGlobal(global)) if function[inst.args[0]].ty == Type::Object => {
                doomed.retain(|&other| other != global);
                doomed.insert(0, global);
                doomed.truncate(4);
            }
            Op::High(High::GetGlobal(global)) => doomed.retain(|&other| other != global),
            op if summaries.of(op).any(Effects::READ_GLOBAL) => doomed.clear(),
            // A callee that assigns to the global leaves a string there that the later assignment releases.
            Op::High(High::Routine(Routine::Append | Routine::AppendInt)) | Op::Call(..)
                if inst.args.iter().any(|&arg| is_counted(function, arg)) =>
            {
                earliest.extend(doomed.iter().map(|&global| (value, global)));
            }
            _ => {}
        }
    }
    if !earliest.is_empty() {
        rewrite(function, block, |at, value| {
            while let Some((_, global)) = earliest.pop_if(|(before, _)| *before == value) {
                let empty = at.float(High::String(StringId::empty()));
                at.op(High::SetGlobal(global), &[empty]);
            }
            at.place(value);
        });
    }
}

/// How many of an operation's first operands it takes over.
fn operands_taken(op: Op) -> usize {
    match op {
        Op::Call(..) | Op::High(High::Record(_) | High::Open(_) | High::SetGlobal(_)) => usize::MAX,
        Op::High(High::Routine(Routine::Append | Routine::AppendInt)) => 1,
        _ => 0,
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
            Exit::Branch(_, edges)
                if matches!(function[edges[index].to].exit, Exit::Unreachable) && wanted.is_empty() =>
            {
                continue;
            }
            Exit::Branch(..) => split_edge(function, block, index),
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
        let (op, args) = (at.function[value].op, at.function[value].args.clone());
        if matches!(op, Op::Result(_)) {
            continue;
        }
        at.span = at.function[value].span;
        let results: Values = at.function.results_of(value).collect();
        let (taken, borrowed) = args.split_at(operands_taken(op).min(args.len()));

        release_unneeded(&mut at, &results, is_needed);
        for &arg in borrowed {
            release_unneeded(&mut at, &[arg], is_needed);
        }
        if matches!(op, Op::High(High::GetGlobal(_) | High::Frozen(_) | High::Field(_)))
            && is_counted(at.function, value)
        {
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
