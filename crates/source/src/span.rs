//! Places in a source text.

use std::ops::Range;

/// A range of bytes in a decoded source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just past the last byte.
    pub end: u32,
}

/// No source is long enough to have this offset.
const ELSEWHERE: u32 = u32::MAX - 1;

impl Span {
    /// The span of what the compiler made up, which has no place in the source.
    pub const NONE: Span = Span { start: u32::MAX, end: u32::MAX };

    /// The bytes from `start` up to `end`.
    #[inline]
    pub const fn new(start: u32, end: u32) -> Span {
        Span { start, end }
    }

    /// A span that stands for a place in another file, which whoever made it can look up by this number.
    #[inline]
    pub const fn elsewhere(number: u32) -> Span {
        Span { start: ELSEWHERE, end: number }
    }

    /// The number that was given to [`elsewhere`](Self::elsewhere).
    #[inline]
    pub const fn as_elsewhere(self) -> Option<u32> {
        if self.start == ELSEWHERE { Some(self.end) } else { None }
    }

    /// Whether it is a range of the source: neither [`NONE`](Self::NONE) nor [elsewhere](Self::elsewhere).
    #[inline]
    pub const fn is_in_source(self) -> bool {
        self.start < ELSEWHERE
    }

    /// From the start of this span to the end of `last`.
    #[inline]
    pub const fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The empty span just before this one.
    #[inline]
    pub const fn before(self) -> Span {
        Span { start: self.start, end: self.start }
    }

    /// The empty span just after this one.
    #[inline]
    pub const fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }

    /// The span as an index into the text.
    #[inline]
    pub const fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
