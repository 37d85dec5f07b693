//! A function's machine code as assembly, with labels and names in place of distances.

use quintet_source::Span;
use quintet_ssa::ir::Line;
use rustc_hash::FxHashMap;

use super::decode::{Instruction, decode};
use super::{Listings, unlinked};
use crate::native::Architecture;
use crate::native::link::Piece;

/// The width of the column of mnemonics.
const MNEMONIC: usize = 7;

/// Cranelift adds code that it gives no place. The prologue goes with the function's `heading`, the moves on an edge with
/// the branch that takes it, and anything else with the instruction before it.
pub fn lines(listings: &Listings, piece: &Piece, heading: Span, span_at: impl Fn(usize) -> Option<Span>) -> Vec<Line> {
    let symbols: FxHashMap<_, _> = piece.relocations.iter().map(|to| (to.offset, to.target)).collect();
    let symbol_in = |instruction: &Instruction| {
        (instruction.offset..instruction.offset + instruction.size).find_map(|offset| symbols.get(&offset).copied())
    };

    // Constants follow the code, so the first that an instruction reads marks its end.
    let (mut instructions, mut labels, mut constants) = (Vec::new(), Vec::new(), Vec::new());
    let (mut offset, mut end) = (0, piece.bytes.len());
    while offset < end && piece.bytes[offset..end].iter().any(|&byte| byte != 0) {
        let instruction = decode(listings.machine.architecture, &piece.bytes, offset)
            .unwrap_or_else(|| undecoded(listings.machine.architecture, &piece.bytes, offset));
        if let (Some(reference), None) = (&instruction.reference, symbol_in(&instruction)) {
            labels.push(reference.target);
            if reference.is_data {
                constants.push(reference.target);
                end = end.min(reference.target);
            }
        }
        offset += instruction.size;
        instructions.push(instruction);
    }
    for offsets in [&mut labels, &mut constants] {
        offsets.sort_unstable();
        offsets.dedup();
    }
    let label = |offset| labels.binary_search(&offset).ok().map(|index| format!(".L{}", index + 1));

    let mut lines = Vec::new();
    let mut push = |offset, text: &str, span| {
        lines.extend(label(offset).map(|label| unlinked(label + ":")));
        let (mnemonic, operands) = text.split_once(' ').unwrap_or((text, ""));
        lines.push(Line { text: format!("    {mnemonic:MNEMONIC$} {operands}").trim_end().to_owned(), span });
    };
    // For each offset that is jumped to or read, the place of the latest instruction that does so.
    let mut referrers: FxHashMap<usize, Span> = FxHashMap::default();
    let mut span = heading;
    for instruction in instructions {
        let name = symbol_in(&instruction).map(|symbol| listings.names.of(symbol));
        let Instruction { offset, mut text, reference, .. } = instruction;
        span = span_at(offset).or_else(|| referrers.get(&offset).copied()).unwrap_or(span);
        if let (Some(reference), None) = (&reference, &name) {
            referrers.insert(reference.target, span);
        }
        match (reference, name) {
            (Some(reference), name) => {
                text.replace_range(reference.place, &name.or_else(|| label(reference.target)).unwrap_or_default());
            }
            // On aarch64, the addition that completes an address.
            (None, Some(name)) => text = text.replace("#0x0", &format!(":lo12:{name}")),
            (None, None) => {}
        }
        push(offset, &text, span);
    }
    for offset in constants {
        if let Some(&bytes) = piece.bytes.get(offset..).and_then(<[u8]>::first_chunk) {
            push(offset, &format!(".quad {:#x}", u64::from_le_bytes(bytes)), referrers[&offset]);
        }
    }
    lines
}

/// The smallest unit of code as a number, for bytes that the disassembler does not know.
fn undecoded(architecture: Architecture, code: &[u8], offset: usize) -> Instruction {
    let (size, text) = match (architecture, code[offset..].first_chunk()) {
        (Architecture::Aarch64, Some(&word)) => (4, format!(".inst {:#010x}", u32::from_le_bytes(word))),
        _ => (1, format!(".byte {:#04x}", code[offset])),
    };
    Instruction { offset, size, text, reference: None }
}
