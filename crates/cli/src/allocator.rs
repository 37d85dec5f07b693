//! The global allocator, which ends the command with a message when memory is refused.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering;

use crate::failure::Failure;
use crate::process::CAN_COPE;

#[global_allocator]
static ALLOCATOR: Checked = Checked;

/// The system's allocator. Where it refuses, Rust would abort.
struct Checked;

#[inline]
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() && !CAN_COPE.load(Ordering::Relaxed) {
        Failure::OutOfMemory.exit();
    }
    memory
}

// SAFETY: every call goes to `System` unchanged, and none unwinds.
unsafe impl GlobalAlloc for Checked {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller has made the same promises.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}
