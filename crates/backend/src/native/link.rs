//! The linker: lays pieces of code end to end, and fills in their references to each other.

use cranelift_codegen::binemit::Reloc;
use quintet_ssa::ir::FunctionId;
use quintet_ssa::system::System;
use rustc_hash::FxHashMap;

use super::Error;

/// A cache line, so that a function's speed does not depend on the size of those before it.
pub const FUNCTION_ALIGNMENT: usize = 64;

/// What code can refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A function of the module.
    Function(FunctionId),
    /// A C function that takes the context, and then the operands of this call.
    System(System),
    /// Something else that surrounds the module, by its name.
    Support(&'static str),
}

/// The code of one symbol.
pub struct Piece {
    pub symbol: Symbol,
    pub bytes: Vec<u8>,
    pub relocations: Vec<Relocation>,
}

/// A place in a piece that waits for an address.
pub struct Relocation {
    pub offset: usize,
    pub kind: Reloc,
    pub target: Symbol,
    pub addend: i64,
}

/// Pieces, each with its place in an image.
pub struct Layout {
    pieces: Vec<Piece>,
    offsets: FxHashMap<Symbol, usize>,
    size: usize,
}

impl Layout {
    pub fn new(pieces: Vec<Piece>) -> Layout {
        let mut size = 0usize;
        let place = |piece: &Piece| {
            let offset = size.next_multiple_of(FUNCTION_ALIGNMENT);
            size = offset + piece.bytes.len();
            (piece.symbol, offset)
        };
        let offsets = pieces.iter().map(place).collect();
        Layout { pieces, offsets, size }
    }

    /// The size of the image.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Each piece's symbol, offset and size, in the image's order.
    pub fn extents(&self) -> impl Iterator<Item = (Symbol, usize, usize)> {
        self.pieces.iter().map(|piece| (piece.symbol, self.offset(piece.symbol), piece.bytes.len()))
    }

    /// Places a symbol that is no piece, past the end of the image.
    pub fn define(&mut self, symbol: Symbol, offset: usize) {
        self.offsets.insert(symbol, offset);
    }

    /// How far a symbol is from the start of the image.
    pub fn offset(&self, symbol: Symbol) -> usize {
        self.offsets[&symbol]
    }

    /// Writes the image. It will run at `base`, or any whole number of 4 KiB pages from there.
    pub fn link(&self, image: &mut [u8], base: usize) -> Result<(), Error> {
        for piece in &self.pieces {
            let start = self.offset(piece.symbol);
            let code = &mut image[start..][..piece.bytes.len()];
            code.copy_from_slice(&piece.bytes);
            for &Relocation { offset, kind, target, addend } in &piece.relocations {
                let (from, to) = ((base + start + offset) as i64, (base + self.offset(target)) as i64 + addend);
                let bits = encode(kind, from, to)?.to_le_bytes();
                code[offset..].iter_mut().zip(bits).for_each(|(byte, bits)| *byte |= bits);
            }
        }
        Ok(())
    }
}

/// The bits by which the instruction at `from` names the address `to`.
fn encode(kind: Reloc, from: i64, to: i64) -> Result<u32, Error> {
    let signed = |value: i64, bits: u32| {
        let fits = matches!(value >> (bits - 1), 0 | -1);
        if fits { Ok(value as u32 & (u32::MAX >> (32 - bits))) } else { Err(Error::TooLarge) }
    };
    match kind {
        Reloc::X86CallPCRel4 | Reloc::X86PCRel4 => signed(to - from, 32),
        Reloc::Arm64Call => signed((to - from) >> 2, 26),
        Reloc::Aarch64AdrPrelPgHi21 => {
            signed((to >> 12) - (from >> 12), 21).map(|pages| (pages & 3) << 29 | (pages >> 2) << 5)
        }
        Reloc::Aarch64AddAbsLo12Nc => Ok((to as u32 & 0xfff) << 10),
        _ => Err(Error::Internal(format!("a relocation of kind {kind}"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_out_of_reach_is_an_error() {
        assert_eq!(encode(Reloc::Arm64Call, 1 << 27, 0).unwrap(), 1 << 25);
        assert!(matches!(encode(Reloc::Arm64Call, 0, 1 << 27), Err(Error::TooLarge)));
        assert!(matches!(encode(Reloc::X86CallPCRel4, 0, 1 << 31), Err(Error::TooLarge)));
    }

    #[test]
    fn a_page_distance_is_split_over_two_fields() {
        assert_eq!(encode(Reloc::Aarch64AdrPrelPgHi21, 0x0ffc, 0x7000).unwrap(), 3 << 29 | 1 << 5);
    }
}
