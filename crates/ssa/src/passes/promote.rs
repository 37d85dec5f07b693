//! Keeps integer globals in values throughout a function that uses them in a loop.
//!
//! ```text
//! b1:                                     t0 = @total
//!     t = @total                      b1(t):
//!     @total = t + 1          =>          if … goto b1(t + 1) else b2
//!     if … goto b1 else b2            b2: @total = t + 1
//! ```
//!
//! Known as scalar promotion, or register promotion.
//!
//! Sound because each is written back before a call that may use it and on the way out, and read again after a call that
//! may assign to it. Nothing else can see a global. Cost: linear, for a bounded number of globals.

use crate::analysis::{Cfg, Loops};
use crate::context::Context;
use crate::edit::{Aliases, Cursor, rewrite};
use crate::ir::{Effects, Exit, Function, FunctionId, GlobalId, High, Op, Region, Type, Value};

/// About as many as there are registers to spare. Each adds a parameter to every block, until the next `tidy`.
const MOST_GLOBALS: usize = 8;

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    let globals = choose(function, context);
    if globals.is_empty() {
        return false;
    }
    let is_set = |&global: &GlobalId| function.instructions().any(|inst| inst.op == High::SetGlobal(global).into());
    let is_written: Vec<bool> = globals.iter().map(is_set).collect();
    let read =
        |at: &mut Cursor| -> Vec<Value> { globals.iter().map(|&global| at.op(High::GetGlobal(global), &[])).collect() };
    let write_back = |at: &mut Cursor, values: &[Value]| {
        for index in (0..globals.len()).filter(|&index| is_written[index]) {
            at.op(High::SetGlobal(globals[index]), &[values[index]]);
        }
    };
    let any_of =
        |effect: fn(Region) -> Effects| globals.iter().fold(Effects::NONE, |all, &id| all | effect(Region::Global(id)));
    let (uses, assigns) = (any_of(Effects::change), any_of(Effects::write));
    let index_of = |global: GlobalId| globals.iter().position(|&other| other == global);

    let mut aliases = Aliases::default();
    for block in function.blocks.ids() {
        let mut values: Vec<Value> = if block == function.entry() {
            let body = std::mem::take(&mut function[block].body);
            let values = read(&mut Cursor::at_entry(function));
            function[block].body.extend(body);
            values
        } else {
            globals.iter().map(|_| function.add_param(block, Type::Int, None)).collect()
        };
        let mut is_stale = false;
        let mut at = rewrite(function, block, |at, value| {
            let op = at.function[value].op;
            if !matches!(op, Op::Result(_)) && std::mem::take(&mut is_stale) {
                values = read(at);
            }
            match op {
                Op::High(High::GetGlobal(global))
                    if let Some(index) = index_of(global).filter(|&index| values[index] != value) =>
                {
                    return aliases.set(at.function, value, values[index]);
                }
                Op::High(High::SetGlobal(global)) if let Some(index) = index_of(global) => {
                    return values[index] = at.function[value].args[0];
                }
                Op::Call(..) if context.summaries.of(op).any(uses) => {
                    write_back(at, &values);
                    is_stale = context.summaries.of(op).any(assigns);
                }
                _ => {}
            }
            at.place(value);
        });
        if is_stale {
            values = read(&mut at);
        }
        if matches!(at.function[block].exit, Exit::Return(_) | Exit::TailCall(..)) {
            write_back(&mut at, &values);
        }
        function[block].exit.edges_mut().iter_mut().for_each(|edge| edge.args.extend_from_slice(&values));
    }
    aliases.apply(function);
    context.tidy(function);
    true
}

/// The globals that are read deeper in loops than any call that would disturb them.
fn choose(function: &Function, context: &Context) -> Vec<GlobalId> {
    if !function.has_loops() || !function.instructions().any(|inst| matches!(inst.op, Op::High(High::GetGlobal(_)))) {
        return Vec::new();
    }
    let loops = Loops::new(function, &Cfg::new(function));
    let in_blocks =
        || function.blocks.iter().flat_map(|(id, block)| block.body.iter().map(move |&value| (id, &function[value])));
    // What the calls at each depth, or deeper, may do.
    let mut called =
        vec![Effects::NONE; function.blocks.ids().map(|block| loops.depth(block) as usize + 1).max().unwrap_or(0)];
    for (block, inst) in in_blocks().filter(|(_, inst)| matches!(inst.op, Op::Call(..))) {
        called[loops.depth(block) as usize] |= context.summaries.of(inst.op);
    }
    for depth in (1..called.len()).rev() {
        called[depth - 1] = called[depth - 1] | called[depth];
    }
    let mut globals = Vec::new();
    for (block, inst) in in_blocks() {
        if let Op::High(High::GetGlobal(global)) = inst.op
            && inst.ty.is_integer()
            && loops.depth(block) > 0
            && !called[loops.depth(block) as usize].any(Effects::change(Region::Global(global)))
            && globals.len() < MOST_GLOBALS
            && !globals.contains(&global)
        {
            globals.push(global);
        }
    }
    globals
}
