//! Makes what a system can do to a process, such as limit its memory or its files, end in a message.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::failure::Failure;

/// The first thing that the command does.
pub fn prepare() {
    std::panic::set_hook(Box::new(|panic| match io::Error::last_os_error().kind() {
        // A stack segment that the system refuses is a panic.
        ErrorKind::OutOfMemory => Failure::OutOfMemory.exit(),
        _ => Failure::Internal(panic.to_string()).exit(),
    }));
    // A write past `ulimit -f` then fails like one to a full disk.
    // SAFETY: no handler is installed.
    #[cfg(unix)]
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// Does work that copes when memory is refused, as a running program does: it flushes its output and names its file.
pub fn coping_with_refusals<T>(work: impl FnOnce() -> T) -> T {
    CAN_COPE.store(true, Ordering::Relaxed);
    let outcome = work();
    CAN_COPE.store(false, Ordering::Relaxed);
    outcome
}

static CAN_COPE: AtomicBool = AtomicBool::new(false);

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
