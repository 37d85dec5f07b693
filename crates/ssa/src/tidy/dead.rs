//! Drops the instructions and block parameters that nothing observable depends on.

use quintet_source::Arena;

use super::params::remove_params;
use crate::analysis::Summaries;
use crate::ir::{Exit, Function, Op, Value};

pub fn run(function: &mut Function, summaries: &Summaries) {
    let is_live = mark(function, summaries);
    for block in function.blocks.items_mut() {
        // A call keeps all its results, used or not.
        let owner = |value: Value| {
            if let Op::Result(_) = function.values[value].op { function.values[value].args[0] } else { value }
        };
        block.body.retain(|value| is_live[owner(*value)]);
    }
    remove_params(function, |param| !is_live[param]);
}

fn mark(function: &Function, summaries: &Summaries) -> Arena<Value, bool> {
    // What each parameter is passed, as linked lists in one vector.
    let mut first_source: Arena<Value, u32> = Arena::filled(function.values.len(), u32::MAX);
    let mut sources: Vec<(Value, u32)> = Vec::new();
    let mut pending: Vec<Value> = Vec::new();
    for block in function.blocks.items() {
        pending.extend(block.body.iter().filter(|&&value| !summaries.of(function[value].op).is_droppable()));
        match &block.exit {
            Exit::Branch(test, _) | Exit::Switch(test, _) => pending.push(*test),
            Exit::Return(values) | Exit::TailCall(_, values) => pending.extend_from_slice(values),
            Exit::Jump(_) | Exit::Unreachable => {}
        }
        for edge in block.exit.edges() {
            for (&param, &arg) in function[edge.to].params.iter().zip(&edge.args) {
                sources.push((arg, std::mem::replace(&mut first_source[param], sources.len() as u32)));
            }
        }
    }

    let mut is_live = Arena::filled(function.values.len(), false);
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut is_live[value], true) {
            pending.extend_from_slice(&function[value].args);
            let mut link = first_source[value];
            while let Some(&(source, next)) = sources.get(link as usize) {
                pending.push(source);
                link = next;
            }
        }
    }
    is_live
}
