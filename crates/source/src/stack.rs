//! Room for recursion over nested input, whatever stack the caller has.

/// More than any walk uses between two calls of [`grow`], in a debug build too.
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 8 << 20;

/// Runs `walk`, on a new stack segment if the current one is nearly full.
///
/// Every function that recurses over a tree calls this once a level.
#[inline]
pub fn grow<T>(walk: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, walk)
}

/// Runs work that has large frames and does not call [`grow`], on a new stack segment if the current one is small.
pub fn with_ample<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(8 * RED_ZONE, SEGMENT, work)
}
