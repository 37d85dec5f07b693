//! Room for recursion over nested input, whatever stack the caller has.

use std::cell::Cell;

/// More than any walk uses between two calls of [`grow`], in a debug build too.
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 8 << 20;

thread_local! {
    /// The lowest and highest addresses in this thread's stack at which there is known to be a red zone left.
    static ROOMY: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Says that this thread's own stack has so many bytes left, which spares [`grow`] from asking the system until they
/// are used. On a process's first thread, glibc reads a file to answer.
pub fn assume_room(bytes: usize) {
    let here = address_in_frame();
    ROOMY.set((here.saturating_sub(bytes.saturating_sub(RED_ZONE)), here));
}

#[inline(always)]
fn address_in_frame() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

#[inline]
fn has_red_zone() -> bool {
    let (lowest, highest) = ROOMY.get();
    (lowest..highest).contains(&address_in_frame()) || stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE)
}

/// Runs `walk`, on a new stack segment if the current one is nearly full.
///
/// Every function that recurses over a tree calls this once a level.
#[inline]
pub fn grow<T>(walk: impl FnOnce() -> T) -> T {
    if has_red_zone() { walk() } else { on_new_segment(walk) }
}

#[cold]
#[inline(never)]
fn on_new_segment<T>(walk: impl FnOnce() -> T) -> T {
    stacker::grow(SEGMENT, walk)
}

/// Runs work that has large frames and does not call [`grow`], on a new stack segment if the current one is small.
pub fn with_ample<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(8 * RED_ZONE, SEGMENT, work)
}
