//! Avoids joining strings that are only printed or appended: their pieces are printed or appended one by one.
//!
//! ```text
//!     t = append(s, "!")      =>      print_string(s)
//!     print_string(t)                 put_byte(33)
//! ```
//!
//! Known as deforestation: the string in between is never made. That also brings all of `s = s + a + f()` together after
//! the call, where it can append in place. What one statement prints is joined into one literal where it is known.
//!
//! Sound because joining is associative and has no effect. Cost: linear, since a chain is taken apart only so far.

use std::mem::take;

use quintet_source::Arena;

use crate::analysis::{Cfg, Loops, homes, use_counts};
use crate::context::Context;
use crate::edit::{Aliases, Cursor, compact, rewrite};
use crate::ir::{BlockId, Function, High, Module, Op, Routine, Type, Value};

/// A chain is taken apart into at most so many pieces, so that one which is looked at again and again stays linear.
const MOST_PIECES: usize = 24;
/// The length of the longest literal that is copied into a joined one. Beside printing more, one call less does not show.
const LONGEST_COPY: usize = 64;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let mut changed = false;
    for id in module.functions.ids() {
        module.edit(id, |function, module| {
            let appends = function.values.ids().any(|value| is_append(function, value));
            if appends {
                take_apart(function);
                context.tidy(function);
            }
            let joined = function.blocks.ids().filter(|&block| join_known_output(function, block, module)).count();
            if joined > 0 {
                compact(function);
            }
            changed |= appends || joined > 0;
        });
    }
    changed
}

fn take_apart(function: &mut Function) {
    let chains =
        Chains { uses: use_counts(function), homes: homes(function), loops: Loops::new(function, &Cfg::new(function)) };
    let mut aliases = Aliases::default();
    for block in function.blocks.ids() {
        rewrite(function, block, |at, value| {
            let inst = &at.function[value];
            match inst.op {
                Op::High(High::Routine(Routine::PrintString)) => {
                    chains.pieces(at.function, block, &inst.args).into_iter().for_each(|piece| print(at, piece));
                }
                Op::High(High::SetGlobal(_)) if is_append(at.function, inst.args[0]) => {
                    let pieces = chains.pieces(at.function, block, &inst.args);
                    at.function[value].args[0] = join(at, &pieces);
                    at.place(value);
                }
                Op::High(High::Routine(Routine::Append)) if is_append(at.function, inst.args[1]) => {
                    let mut pieces = chains.pieces(at.function, block, &inst.args[1..]);
                    pieces.insert(0, inst.args[0]);
                    let joined = join(at, &pieces);
                    aliases.set(at.function, value, joined);
                    at.place(value);
                }
                _ => at.place(value),
            }
        });
    }
    aliases.apply(function);
}

struct Chains {
    uses: Arena<Value, u32>,
    homes: Arena<Value, BlockId>,
    loops: Loops,
}

impl Chains {
    /// Strings and numbers whose texts, in a row, are those of `whole`. The first is a string.
    fn pieces(&self, function: &Function, block: BlockId, whole: &[Value]) -> Vec<Value> {
        let mut pieces = Vec::new();
        let mut pending = whole.to_vec();
        while let Some(value) = pending.pop() {
            let is_spare = is_append(function, value)
                && self.uses[value] == 1
                && self.loops.innermost(self.homes[value]) == self.loops.innermost(block);
            if is_spare && pieces.len() + pending.len() < MOST_PIECES {
                pending.extend(function[value].args.iter().rev());
            } else {
                pieces.push(value);
            }
        }
        pieces
    }
}

fn is_append(function: &Function, value: Value) -> bool {
    matches!(function[value].op, Op::High(High::Routine(Routine::Append | Routine::AppendInt | Routine::AppendFloat)))
}

fn join(at: &mut Cursor, pieces: &[Value]) -> Value {
    pieces[1..].iter().fold(pieces[0], |text, &piece| {
        let routine = match at.function[piece].ty {
            Type::Int => Routine::AppendInt,
            Type::Float => Routine::AppendFloat,
            Type::Object => Routine::Append,
        };
        at.typed(routine, &[text, piece], Type::Object)
    })
}

fn print(at: &mut Cursor, piece: Value) {
    let routine = match at.function[piece].ty {
        Type::Int => Routine::PrintInt,
        Type::Float => Routine::PrintFloat,
        Type::Object => Routine::PrintString,
    };
    at.op(routine, &[piece]);
}

/// Two statements' output stays apart, so that each keeps an instruction of its own. Says whether any was known.
fn join_known_output(function: &mut Function, block: BlockId, module: &mut Module) -> bool {
    if function[block].body.iter().all(|&value| known_output(function, value, module).is_none()) {
        return false;
    }
    let mut text = Vec::new();
    let mut span = function[block].span;
    let mut at = rewrite(function, block, |at, value| {
        let known = known_output(at.function, value, module);
        if known.is_none() || at.span != span {
            print_text(Cursor { function: at.function, block, span }, take(&mut text), module);
        }
        span = at.span;
        match known {
            Some(more) => text.extend(more),
            None => at.place(value),
        }
    });
    at.span = span;
    print_text(at, text, module);
    true
}

/// What an instruction prints, if that is known, and short enough to copy.
fn known_output(function: &Function, value: Value, module: &Module) -> Option<Vec<u8>> {
    let Op::High(High::Routine(routine)) = function[value].op else { return None };
    match (routine, function[*function[value].args.first()?].op) {
        (Routine::PrintInt, Op::Const(integer)) => Some(integer.to_string().into_bytes()),
        (Routine::PrintByte, Op::Const(byte)) => Some(vec![byte as u8]),
        (Routine::PrintString, Op::High(High::String(string))) => {
            Some(&module.strings[string]).filter(|text| text.len() <= LONGEST_COPY).map(|text| text.to_vec())
        }
        _ => None,
    }
}

fn print_text(mut at: Cursor, text: Vec<u8>, module: &mut Module) {
    let (routine, operand) = match text[..] {
        [] => return,
        [byte] => (Routine::PrintByte, at.constant(byte.into())),
        _ => (Routine::PrintString, at.unplaced(High::String(module.add_string(text)))),
    };
    at.op(routine, &[operand]);
}
