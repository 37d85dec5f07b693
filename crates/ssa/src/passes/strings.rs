//! Avoids joining strings that are only printed or appended: their pieces are printed or appended one by one.
//!
//! That also brings all of `s = s + a + f()` together after the call, where it can append in place. Output that is
//! known while compiling is printed as one literal.
//!
//! Cost: linear, since a chain is taken apart only so far.

use std::mem::take;

use quintet_source::Arena;

use crate::analysis::{Cfg, Loops, homes, use_counts};
use crate::edit::{Aliases, Cursor, rewrite};
use crate::ir::{BlockId, Function, High, Module, Op, Routine, Type, Value};
use crate::pipeline::Context;

const MOST_PIECES: usize = 24;
const LONGEST_COPY: usize = 64;

pub fn run(module: &mut Module, context: &mut Context) {
    for id in module.functions.ids() {
        module.edit(id, |function, module| {
            let is_relevant = |op: Op| [Routine::Append, Routine::AppendInt].map(Op::from).contains(&op);
            if function.instructions().any(|inst| is_relevant(inst.op)) {
                take_apart(function);
                context.tidy(function);
            }
            function.blocks.ids().for_each(|block| join_known_output(function, block, module));
        });
    }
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
    /// Strings and integers whose texts, in a row, are those of `whole`. The first is a string.
    fn pieces(&self, function: &Function, block: BlockId, whole: &[Value]) -> Vec<Value> {
        let (mut pieces, mut pending) = (Vec::new(), whole.to_vec());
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
    matches!(function[value].op, Op::High(High::Routine(Routine::Append | Routine::AppendInt)))
}

fn join(at: &mut Cursor, pieces: &[Value]) -> Value {
    pieces[1..].iter().fold(pieces[0], |text, &piece| {
        let routine = if at.function[piece].ty == Type::Int { Routine::AppendInt } else { Routine::Append };
        at.typed(routine, &[text, piece], Type::Object)
    })
}

fn print(at: &mut Cursor, piece: Value) {
    at.op(if at.function[piece].ty == Type::Int { Routine::PrintInt } else { Routine::PrintString }, &[piece]);
}

fn join_known_output(function: &mut Function, block: BlockId, module: &mut Module) {
    if function[block].body.iter().all(|&value| known_output(function, value, module).is_none()) {
        return;
    }
    let (mut text, mut span) = (Vec::new(), function[block].span);
    let mut at = rewrite(function, block, |at, value| match known_output(at.function, value, module) {
        Some(more) => {
            text.extend(more);
            span = at.span;
        }
        None => {
            print_text(Cursor { function: at.function, block, span }, take(&mut text), module);
            at.place(value);
        }
    });
    at.span = span;
    print_text(at, text, module);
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
        _ => (Routine::PrintString, at.float(High::String(module.add_string(text)))),
    };
    at.op(routine, &[operand]);
}
