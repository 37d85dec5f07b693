//! Decodes one instruction of either architecture, and finds the operand that a name could replace.

use std::ops::Range;

use yaxpeax_arch::{Decoder, LengthedInstruction, U8Reader};

use crate::native::Architecture;

/// An instruction as text.
pub struct Instruction {
    pub offset: usize,
    pub size: usize,
    pub text: String,
    pub reference: Option<Reference>,
}

/// An operand that is relative to the program counter.
pub struct Reference {
    /// Where it is in the text.
    pub place: Range<usize>,
    /// The offset that it means.
    pub target: usize,
    /// Whether the instruction reads there, and does not jump there.
    pub is_data: bool,
}

/// The instruction at that offset, if the bytes are one.
pub fn decode(architecture: Architecture, code: &[u8], offset: usize) -> Option<Instruction> {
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
    Some(Instruction { offset, size, reference: reference(&text, origin), text })
}

/// Both disassemblers end a jump with `$+0x10` or `$-0x10`. That for x86-64 also writes `[rip]` and `[rip + 0x10]`.
fn reference(text: &str, origin: usize) -> Option<Reference> {
    let (place, distance, is_data) = match text.find('$') {
        Some(start) => (start..text.len(), &text[start + 1..], text.starts_with("ldr")),
        None => {
            let start = text.find("[rip")? + 1;
            let end = start + text[start..].find(']')?;
            (start..end, &text[start + "rip".len()..end], true)
        }
    };
    let distance = distance.replace(' ', "").replace("0x", "");
    let distance = if distance.is_empty() { 0 } else { isize::from_str_radix(&distance, 16).ok()? };
    Some(Reference { place, target: origin.checked_add_signed(distance)?, is_data })
}
