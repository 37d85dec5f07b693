//! What an operation or a function may do besides giving its result.

use std::ops::{BitOr, BitOrAssign};

use quintet_source::Id;

use super::{GlobalId, Slot, Type};

/// A set of things that code may do.
///
/// It is two words: a few flags, then a bit for reading each [`Region`], then a bit for writing each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u128);

/// A part of the memory that can change. What is written to one region cannot be read from another.
///
/// Strings, records and cases never change, so reading them is no effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    /// What only the runtime and the compiler's own code reach: buffers, tables, frames and counts.
    Raw,
    /// The words of this type in the items of all arrays.
    Items(Type),
    /// The bytes of all arrays of bytes.
    Bytes,
    /// This word of all structs.
    Field(Slot),
    /// One global.
    Global(GlobalId),
}

const FLAG_BITS: u32 = 8;
const REGION_BITS: u32 = 60;
const FIRST_FIELD_BIT: u32 = 5;
/// Fields share this many bits. Two that share one are taken to overlap, which is safe, and keeps a set small.
const FIELD_BITS: u32 = 31;
const FIRST_GLOBAL_BIT: u32 = FIRST_FIELD_BIT + FIELD_BITS;
/// The same for globals.
const GLOBAL_BITS: u32 = REGION_BITS - FIRST_GLOBAL_BIT;
const EVERY_REGION: u64 = (1 << REGION_BITS) - 1;
const EVERY_GLOBAL: u64 = EVERY_REGION >> FIRST_GLOBAL_BIT << FIRST_GLOBAL_BIT;
const EVERY_OBJECT: u64 = EVERY_REGION & !EVERY_GLOBAL & !1;

impl Region {
    fn bit(self) -> u64 {
        let number = |ty| match ty {
            Type::Int => 0,
            Type::Float => 1,
            Type::Object => 2,
        };
        1 << match self {
            Region::Raw => 0,
            Region::Items(ty) => 1 + number(ty),
            Region::Bytes => 4,
            Region::Field(Slot { index, ty }) => FIRST_FIELD_BIT + (index % FIELD_BITS * 3 + number(ty)) % FIELD_BITS,
            Region::Global(global) => FIRST_GLOBAL_BIT + global.index() as u32 % GLOBAL_BITS,
        }
    }
}

impl Effects {
    /// Nothing at all.
    pub const NONE: Effects = Effects(0);
    /// It may loop for ever, or overflow the stack.
    pub const DIVERGE: Effects = Effects(1);
    /// It may end the run with an error.
    pub const FAIL: Effects = Effects(2);
    /// It may take memory from the heap. Running out of that is an error which the optimiser need not keep.
    pub const ALLOCATE: Effects = Effects(4);
    /// It may give out a new object that can change, so that doing it twice gives two different things.
    pub const FRESH: Effects = Effects(8);
    /// It may read the input or write the output.
    pub const IO: Effects = Effects(16);
    /// It may read any global.
    pub const READ_GLOBALS: Effects = Effects::reading(EVERY_GLOBAL);
    /// It may assign to any global.
    pub const WRITE_GLOBALS: Effects = Effects::writing(EVERY_GLOBAL);
    /// It may read or change any array or struct.
    pub const CHANGE_OBJECTS: Effects = Effects(Effects::reading(EVERY_OBJECT).0 | Effects::writing(EVERY_OBJECT).0);
    /// Anything.
    pub const ALL: Effects = Effects(u128::MAX);

    const fn reading(regions: u64) -> Effects {
        Effects((regions as u128) << FLAG_BITS)
    }

    const fn writing(regions: u64) -> Effects {
        Effects((regions as u128) << (FLAG_BITS + REGION_BITS))
    }

    /// Reading from a region.
    pub fn read(region: Region) -> Effects {
        Effects::reading(region.bit())
    }

    /// Writing to a region.
    pub fn write(region: Region) -> Effects {
        Effects::writing(region.bit())
    }

    /// Both reading and writing a region.
    pub fn change(region: Region) -> Effects {
        Effects::read(region) | Effects::write(region)
    }

    /// Whether the two sets share an effect.
    pub fn any(self, others: Effects) -> bool {
        self.0 & others.0 != 0
    }

    /// Whether every effect of this set is in `allowed`.
    pub fn within(self, allowed: Effects) -> bool {
        self.0 & !allowed.0 == 0
    }

    /// The effects of this set that are not in the other.
    pub fn without(self, others: Effects) -> Effects {
        Effects(self.0 & !others.0)
    }

    /// Whether doing it again with the same operands, once it has succeeded, gives the same and changes nothing.
    pub fn is_pure(self) -> bool {
        self.within(Effects::DIVERGE | Effects::FAIL | Effects::ALLOCATE)
    }

    /// Whether it can go when nothing uses its result.
    pub fn is_droppable(self) -> bool {
        self.within(Effects::reading(EVERY_REGION) | Effects::ALLOCATE | Effects::FRESH)
    }
}

impl BitOr for Effects {
    type Output = Effects;

    fn bitor(self, other: Effects) -> Effects {
        Effects(self.0 | other.0)
    }
}

impl BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Effects) {
        self.0 |= other.0;
    }
}
