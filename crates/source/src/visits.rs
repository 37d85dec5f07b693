//! Counts the items of arenas that a thread looks at, so that a test can measure work without a clock.
//!
//! Only a build with debug assertions counts. In any other, there is no code for it.

use std::cell::Cell;

thread_local!(static VISITS: Cell<usize> = const { Cell::new(0) });

/// How many items this thread has looked at so far.
pub fn so_far() -> usize {
    VISITS.get()
}

/// Runs a check that only a debug build makes, without counting what it looks at.
pub fn uncounted<T>(check: impl FnOnce() -> T) -> T {
    let before = VISITS.get();
    let result = check();
    VISITS.set(before);
    result
}

#[inline(always)]
pub(crate) fn add(items: usize) {
    if cfg!(debug_assertions) {
        VISITS.with(|visits| visits.set(visits.get().wrapping_add(items)));
    }
}
