//! Makes what a system can do to a process, such as limit its memory or its files, end in a message.
#![allow(unsafe_code)]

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
    #[cfg(all(unix, not(target_os = "linux")))]
    keep_closed_streams_failing();
    // A write to a pipe that has no reader, or past `ulimit -f`, then gives an error and no signal.
    // SAFETY: no handler is installed.
    #[cfg(unix)]
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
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

pub static CAN_COPE: AtomicBool = AtomicBool::new(false);

/// Before an ordinary `main`, Rust puts a `/dev/null` which takes every write in the place of a closed stream, and so
/// hides the failure. The C library calls what is in this section earlier still.
#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".init_array")]
static BEFORE_MAIN: extern "C" fn() = keep_closed_streams_failing;

/// A closed stream's number must be filled, or the next file to be opened would get it. So input and output get a
/// `/dev/null` that is open only in the wrong direction. Messages that nobody is to read may be lost quietly.
#[cfg(unix)]
extern "C" fn keep_closed_streams_failing() {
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
