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
    Arrays,
    Cycles,
    Data,
    FloatDigits,
    FloatParse,
    FloatPrint,
    FloatStrings,
    Fuel,
    Heap,
    Host,
    Input,
    Lines,
    Math,
    Matrix,
    Memo,
    Quote,
    Trial,
}

impl Part {
    /// What an instruction will be expanded to call, and all that this may call.
    fn needed_by(function: &Function, inst: &Inst) -> &'static [Part] {
        let high = match inst.op {
            Op::High(high) => high,
            Op::Import(_) if inst.ty.is_counted() => return Part::defining(Routine::CopyString),
            _ => return &[],
        };
        let holds_objects = || inst.args.iter().any(|&word| function[word].ty.is_counted());
        match high {
            High::Routine(routine) => Part::defining(routine),
            High::Power(_) => Part::defining(Routine::ApplyMatrix),
            High::Struct | High::Case(_) => &[Part::Data, Part::Heap],
            High::NewArray if holds_objects() => &[Part::Arrays, Part::Data, Part::Heap],
            High::NewArray => &[Part::Arrays, Part::Heap],
            High::Tag | High::Payload { .. } | High::GetField(_) | High::SetField(_) | High::SetItem(_) => {
                &[Part::Heap]
            }
            _ => &[],
        }
    }

    fn defining(routine: Routine) -> &'static [Part] {
        use Routine::*;
        match routine {
            Fail | Exit | Flush | FlushIfNeeded | PrintString | PrintInt | PrintByte | ParseInt => &[],
            ReadArguments | RefuseArguments => &[Part::Arguments, Part::Quote],
            ReadInt | ReadByte | ReadRaw => &[Part::Input, Part::Quote],
            ReadLine => &[Part::Lines, Part::Input, Part::Quote, Part::Heap],
            Sin | Cos | Atan | Exp | Log => &[Part::Math],
            PrintFloat => &[Part::FloatPrint, Part::FloatDigits],
            AppendFloat | AppendFixed => &[Part::FloatStrings, Part::FloatPrint, Part::FloatDigits, Part::Heap],
            ParseFloat => &[Part::FloatParse, Part::FloatDigits],
            NewBytes | GetMutableByte | SetByte | CopyBytes | Substring => &[Part::Arrays, Part::Heap],
            Burn => &[Part::Fuel],
            CopyString | CopyWords | AddressOfBytes => &[Part::Host, Part::Arrays, Part::Heap],
            Suspect => &[Part::Cycles, Part::Data, Part::Heap],
            Recall | Remember => &[Part::Memo, Part::Heap],
            RecallOnTrial | RememberOnTrial | BeginCall | EndCall => &[Part::Trial, Part::Memo, Part::Heap],
            ApplyMatrix => &[Part::Matrix],
            _ => &[Part::Heap],
        }
    }

    fn text(self) -> &'static str {
        match self {
            Part::Arguments => include_str!("arguments.qir"),
            Part::Arrays => include_str!("arrays.qir"),
            Part::Cycles => concat!(include_str!("cycles.qir"), include_str!("lists.qir")),
            Part::Data => include_str!("data.qir"),
            Part::FloatDigits => include_str!("float_digits.qir"),
            Part::FloatParse => include_str!("float_parse.qir"),
            Part::FloatPrint => include_str!("float_print.qir"),
            Part::FloatStrings => include_str!("float_strings.qir"),
            Part::Heap => concat!(
                include_str!("heap.qir"),
                include_str!("holes.qir"),
                include_str!("pages.qir"),
                include_str!("objects.qir"),
                include_str!("frames.qir"),
                include_str!("strings.qir"),
            ),
            Part::Fuel => include_str!("fuel.qir"),
            Part::Host => include_str!("host.qir"),
            Part::Input => include_str!("input.qir"),
            Part::Lines => include_str!("lines.qir"),
            Part::Math => core::MATH,
            Part::Matrix => include_str!("matrix.qir"),
            Part::Memo => include_str!("memo.qir"),
            Part::Quote => include_str!("quote.qir"),
            Part::Trial => concat!(include_str!("trial.qir"), include_str!("pending.qir")),
        }
    }
}

/// The heap names these parts in code that a constant switches off. Where one is left out, a few lines declare the names.
const STAND_INS: [(Part, &str); 2] =
    [(Part::Data, include_str!("no_data.qir")), (Part::Cycles, include_str!("no_cycles.qir"))];

/// The runtime as a core program. Reading it is much of what a tiny module takes, so that gets no more than it needs.
pub fn parse(module: &Module) -> core::Program {
    let mut parts = BTreeSet::new();
    for function in module.functions.items() {
        if !needs_no_heap(module, function) {
            parts.insert(Part::Heap);
        }
        function.instructions().for_each(|inst| parts.extend(Part::needed_by(function, inst)));
    }
    let stand_ins = STAND_INS.iter().filter(|(part, _)| parts.contains(&Part::Heap) && !parts.contains(part));
    let texts = parts.iter().map(|part| part.text()).chain(stand_ins.map(|&(_, text)| text));
    core::text::parse_runtime(&[BASICS].into_iter().chain(texts).collect::<String>())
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

#[cfg(test)]
mod tests {
    use super::*;

    /// So no two parts define one name, and each is well typed.
    #[test]
    fn all_parts_fit_together() {
        let parts = BTreeSet::from_iter(Routine::ALL.iter().flat_map(|&routine| Part::defining(routine)));
        let text: String = [BASICS].into_iter().chain(parts.into_iter().map(|part| part.text())).collect();
        let runtime = core::text::parse_runtime(&text);
        for routine in Routine::ALL {
            assert!(runtime.functions.items().iter().any(|function| *function.name == *routine.name()), "{routine:?}");
        }
        let mistakes = core::check(&runtime).err().unwrap_or_default();
        let mistakes = Vec::from_iter(mistakes.iter().filter(|mistake| mistake.kind != core::MistakeKind::MissingBody));
        assert!(mistakes.is_empty(), "{mistakes:?}");
    }
}
