//! Where the command starts on Unix, in place of Rust's own start-up.
//!
//! That would put a `/dev/null` which takes every write in the place of a closed stream, and so hide the failure. On
//! Linux it also reads a file to find the stack's guard page, which is a twentieth of the time that a tiny program takes.
#![allow(unsafe_code)]

use std::ffi::{CStr, OsStr, c_char, c_int};
use std::os::unix::ffi::OsStrExt;

/// # Safety
///
/// Only the C library calls this. It passes `count` strings, each ended by a zero.
#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, words: *const *const c_char) -> c_int {
    keep_closed_streams_failing();
    // A write to a pipe that has no reader then gives an error, and no signal.
    // SAFETY: no handler is installed.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    // SAFETY: the index is below `count`.
    let word = |index: usize| unsafe { CStr::from_ptr(*words.add(index)) };
    crate::start((0..count as usize).map(|index| OsStr::from_bytes(word(index).to_bytes()).to_owned()).collect())
}

/// A closed stream's number must be filled, or the next file to be opened would get it. So input and output get a
/// `/dev/null` that is open only in the wrong direction. Messages that nobody is to read may be lost quietly.
fn keep_closed_streams_failing() {
    let streams = [libc::STDIN_FILENO, libc::STDOUT_FILENO, libc::STDERR_FILENO];
    for (stream, direction) in streams.into_iter().zip([libc::O_WRONLY, libc::O_RDONLY, libc::O_WRONLY]) {
        // SAFETY: neither call touches memory other than the path, which ends in a zero.
        unsafe {
            if libc::fcntl(stream, libc::F_GETFD) == -1 {
                // This takes the lowest free number.
                libc::open(c"/dev/null".as_ptr(), direction);
            }
        }
    }
}
