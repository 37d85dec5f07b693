//! Gives raw memory to the two things that `lower` only asks for: tables of results, and variables kept in a frame.
//!
//! ```text
//! function f(n) remembers:           function f(n):
//!     …                         =>       if the table has n, return what it has
//!                                        r = call f.body(n); put r in the table; return r
//! ```
//!
//! It is a step of its own so that what `lower` makes stays [safe](Phase::Safe), and so can be read back from a user.
//!
//! Cost: linear.

use std::mem::take;

use crate::context::Context;
use crate::edit::{Aliases, Frame, compact, rewrite};
use crate::ir::{Function, High, Module, Op, Phase};
use crate::runtime::object::places_in_record;
use crate::{Environment, runtime};

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    module.phase = Phase::High;
    module.interruptible = matches!(context.options.environment, Environment::Hosted { interruptible: true, .. });
    let mut changed = false;
    for id in module.functions.ids() {
        module.edit(id, |function, module| {
            if !function.locals.is_empty() {
                move_locals_to_frame(function);
                changed = true;
            }
            if take(&mut function.remembers) {
                let body = module.functions.push(Function::default());
                let wrapper = runtime::memo::remembering(module, function, body);
                module.functions[body] = std::mem::replace(function, wrapper);
                module.functions[body].name = format!("{}.body", function.name).into();
                changed = true;
            }
        });
    }
    changed
}

fn move_locals_to_frame(function: &mut Function) {
    let locals = take(&mut function.locals);
    let places = places_in_record(&locals);
    let frame = Frame::open(function, locals.len(), locals.iter().filter(|ty| ty.is_counted()).count());
    let mut aliases = Aliases::default();
    for block in function.blocks.ids() {
        rewrite(function, block, |at, value| match at.function[value].op {
            Op::High(High::GetLocal(local)) => {
                let loaded = frame.get(at, places[local as usize] as usize, locals[local as usize]);
                aliases.set(at.function, value, loaded);
            }
            Op::High(High::SetLocal(local)) => {
                frame.set(at, places[local as usize] as usize, at.function[value].args[0])
            }
            _ => at.place(value),
        });
    }
    aliases.apply(function);
    frame.close(function);
    compact(function);
}
