//! The runtime's text, and which parts of it a module needs.

use std::collections::BTreeSet;

use quintet_core as core;

use crate::ir::{Function, High, Inst, Module, Op, Routine};

/// All that a program needs to print and to fail.
const BASICS: &str = concat!(
    include_str!("primitives.qir"),
    include_str!("process.qir"),
    include_str!("output.qir"),
    include_str!("numbers.qir"),
);

/// No function this small can grow to where it is split, which takes the heap.
const LARGEST_BASIC: usize = 200;

/// A piece of the runtime's text that only some programs need.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Arguments,
    Heap,
    Input,
    Lines,
    Matrix,
    Memo,
    Quote,
    Trial,
}

impl Part {
    /// What defines a routine, and all that it may call.
    fn needed_by(routine: Routine) -> &'static [Part] {
        use Routine::*;
        match routine {
            Fail | Flush | FlushIfNeeded | PrintString | PrintInt | PrintByte | ParseInt => &[],
            ReadArguments | RefuseArguments => &[Part::Arguments, Part::Quote],
            ReadInt | ReadByte => &[Part::Input, Part::Quote],
            ReadLine => &[Part::Lines, Part::Input, Part::Quote, Part::Heap],
            Recall | Remember => &[Part::Memo, Part::Heap],
            RecallOnTrial | RememberOnTrial | BeginCall | EndCall => &[Part::Trial, Part::Memo, Part::Heap],
            ApplyMatrix => &[Part::Matrix],
            _ => &[Part::Heap],
        }
    }

    fn text(self) -> &'static str {
        match self {
            Part::Arguments => include_str!("arguments.qir"),
            Part::Heap => concat!(
                include_str!("heap.qir"),
                include_str!("holes.qir"),
                include_str!("pages.qir"),
                include_str!("objects.qir"),
                include_str!("frames.qir"),
                include_str!("strings.qir"),
            ),
            Part::Input => include_str!("input.qir"),
            Part::Lines => include_str!("lines.qir"),
            Part::Matrix => include_str!("matrix.qir"),
            Part::Memo => include_str!("memo.qir"),
            Part::Quote => include_str!("quote.qir"),
            Part::Trial => concat!(include_str!("trial.qir"), include_str!("pending.qir")),
        }
    }
}

/// The runtime as a core program. Reading it is much of what a tiny module takes, so that gets no more than it needs.
pub fn parse(module: &Module) -> core::Program {
    let mut parts = BTreeSet::new();
    for function in module.functions.items() {
        if !needs_no_heap(module, function) {
            parts.insert(Part::Heap);
        }
        for inst in function.instructions() {
            match inst.op {
                Op::High(High::Routine(routine)) => parts.extend(Part::needed_by(routine)),
                Op::High(High::Power(_)) => parts.extend(Part::needed_by(Routine::ApplyMatrix)),
                _ => {}
            }
        }
    }
    let text: String = [BASICS].into_iter().chain(parts.into_iter().map(Part::text)).collect();
    core::text::parse_runtime(&text)
}

/// Whether no later pass can make a function use the heap by other means than the routines that it calls now.
fn needs_no_heap(module: &Module, function: &Function) -> bool {
    let is_plain = |inst: &Inst| match inst.op {
        Op::High(High::Routine(_)) => true,
        Op::High(High::SetGlobal(global)) => !module.globals[global].ty.is_counted(),
        _ => !inst.ty.is_counted() && !matches!(inst.op, Op::High(High::Open(_))),
    };
    // A parameter or an operand may become a load or a store.
    let words = || function.values.len() + function.blocks.ids().flat_map(|block| function.operands_in(block)).count();
    function.size() <= LARGEST_BASIC && words() <= 4 * LARGEST_BASIC && function.instructions().all(is_plain)
}
