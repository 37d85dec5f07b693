//! Tells a function's instructions from its data, decodes them, and finds the operands that names could replace.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;
use yaxpeax_arch::{Decoder, LengthedInstruction, U8Reader};

use crate::native::Architecture;
use crate::native::link::{Piece, Symbol};

/// What stands at some offset in a function.
pub enum Item {
    /// An instruction, and the symbol that the linker will put in it.
    Instruction(Instruction, Option<Symbol>),
    /// A word that an instruction reads.
    Constant(u64),
    /// An entry of a jump table: the distance from the offset `table` to the offset `target`.
    Entry { table: usize, target: usize },
}

/// An instruction as text.
pub struct Instruction {
    size: usize,
    pub text: String,
    pub reference: Option<Reference>,
}

/// An operand that is relative to the program counter.
pub struct Reference {
    /// Where it is in the text.
    pub place: Range<usize>,
    /// The offset that it means.
    pub target: usize,
    /// Whether the instruction reads there.
    is_data: bool,
}

/// All of a function but its padding, by offset. `table_at` gives the entries of the switch whose code is at an offset.
///
/// A table follows its jump. A constant comes after the first instruction that reads it: at the function's end or, in a
/// long function for aarch64, among its code.
pub fn items(
    architecture: Architecture,
    piece: &Piece,
    table_at: impl Fn(usize) -> Option<usize>,
) -> Vec<(usize, Item)> {
    let symbols: FxHashMap<_, _> = piece.relocations.iter().map(|to| (to.offset, to.target)).collect();
    let (code, mut items, mut constants) = (&piece.bytes[..], Vec::new(), BTreeSet::new());
    let mut offset = 0;
    while offset < code.len() {
        let end = constants.range(offset..code.len()).next().copied().unwrap_or(code.len());
        if code[offset..end].iter().all(|&byte| byte == 0) {
            items.extend(code[end..].first_chunk().map(|&bytes| (end, Item::Constant(u64::from_le_bytes(bytes)))));
            offset = end + 8;
            continue;
        }

        let instruction = decode(architecture, code, offset).unwrap_or_else(|| undecoded(architecture, code, offset));
        let next = offset + instruction.size;
        let symbol = (offset..next).find_map(|offset| symbols.get(&offset).copied());
        let read = instruction.reference.as_ref().filter(|reference| reference.is_data && symbol.is_none());
        constants.extend(read.map(|reference| reference.target));
        let is_indirect_jump = ["jmp r", "br x"].iter().any(|start| instruction.text.starts_with(start));
        let entries = table_at(offset).filter(|_| is_indirect_jump).unwrap_or(0);
        items.push((offset, Item::Instruction(instruction, symbol)));

        offset = next;
        for &bytes in code[next..].as_chunks().0.iter().take(entries) {
            let target = next.wrapping_add_signed(i32::from_le_bytes(bytes) as isize);
            items.push((offset, Item::Entry { table: next, target }));
            offset += bytes.len();
        }
    }
    items
}

/// The instruction at that offset, if the bytes are one.
fn decode(architecture: Architecture, code: &[u8], offset: usize) -> Option<Instruction> {
    let bytes = &code[offset..];
    let (text, size, origin) = match architecture {
        Architecture::X86_64 => {
            let instruction = yaxpeax_x86::long_mode::InstDecoder::default().decode_slice(bytes).ok()?;
            let size = instruction.len().to_const() as usize;
            (instruction.to_string(), size, offset + size)
        }
        Architecture::Aarch64 => {
            let decoder = yaxpeax_arm::armv8::a64::InstDecoder::default();
            (decoder.decode(&mut U8Reader::new(bytes)).ok()?.to_string(), 4, offset)
        }
    };
    Some(Instruction { size, reference: reference(&text, origin), text })
}

/// The smallest unit of code as a number, for bytes that the disassembler does not know.
fn undecoded(architecture: Architecture, code: &[u8], offset: usize) -> Instruction {
    let (size, text) = match (architecture, code[offset..].first_chunk()) {
        (Architecture::Aarch64, Some(&word)) => (4, format!(".inst {:#010x}", u32::from_le_bytes(word))),
        _ => (1, format!(".byte {:#04x}", code[offset])),
    };
    Instruction { size, text, reference: None }
}

/// Both disassemblers end a jump with `$+0x10` or `$-0x10`. That for x86-64 also writes `[rip]` and `[rip + 0x10]`.
fn reference(text: &str, origin: usize) -> Option<Reference> {
    let (place, distance, is_data) = match text.find('$') {
        Some(start) => (start..text.len(), &text[start + 1..], text.starts_with("ldr")),
        None => {
            let start = text.find("[rip")? + 1;
            let end = start + text[start..].find(']')?;
            (start..end, &text[start + "rip".len()..end], !text.starts_with("lea"))
        }
    };
    let distance = distance.replace(' ', "").replace("0x", "");
    let distance = if distance.is_empty() { 0 } else { isize::from_str_radix(&distance, 16).ok()? };
    Some(Reference { place, target: origin.checked_add_signed(distance)?, is_data })
}
