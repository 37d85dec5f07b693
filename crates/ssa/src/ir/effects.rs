//! What an operation or a function may do besides giving its result.

use std::ops::{BitOr, BitOrAssign};

/// A set of things that code may do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u8);

impl Effects {
    /// Nothing: the code can be dropped, merged with its twin, or moved.
    pub const NONE: Effects = Effects(0);
    /// It may loop for ever, or overflow the stack.
    pub const DIVERGE: Effects = Effects(1);
    /// It may end the run with an error.
    pub const FAIL: Effects = Effects(2);
    /// It may read a global.
    pub const READ_GLOBAL: Effects = Effects(4);
    /// It may assign to a global.
    pub const WRITE_GLOBAL: Effects = Effects(8);
    /// It may read or write a stream, an array or raw memory.
    pub const WORLD: Effects = Effects(16);
    /// Anything.
    pub const ALL: Effects = Effects(31);

    /// Whether the two sets share an effect.
    pub fn any(self, others: Effects) -> bool {
        self.0 & others.0 != 0
    }

    /// Whether every effect of this set is in `allowed`.
    pub fn within(self, allowed: Effects) -> bool {
        self.0 & !allowed.0 == 0
    }

    /// Whether doing it again with the same operands, once it has succeeded, gives the same and changes nothing.
    pub fn is_pure(self) -> bool {
        self.within(Effects::DIVERGE | Effects::FAIL)
    }

    /// Whether it can go when nothing uses its result.
    pub fn is_droppable(self) -> bool {
        self.within(Effects::READ_GLOBAL)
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
