//! The standard streams, made to wait until they are ready.
//!
//! Another program that shares a pipe or a terminal may have made it non-blocking. A read or a write then fails with
//! `EAGAIN` where it would have waited.

use std::io::{self, ErrorKind, Read, Write};

use self::system::{Stream, unbuffered, wait};

/// Standard input, with no buffer.
pub fn input() -> impl Read {
    Waiting(unbuffered(io::stdin()))
}

/// Standard output without Rust's line buffer, which would split each write of a program that has its own buffer.
pub fn output() -> impl Write {
    Waiting(unbuffered(io::stdout()))
}

/// Standard error. It allocates nothing, so it can report that there is no memory.
pub fn errors() -> impl Write {
    Waiting(Ok(io::stderr().lock()))
}

/// A stream, or why it could not be opened.
struct Waiting<S>(io::Result<S>);

#[derive(Clone, Copy)]
enum Direction {
    Read,
    Write,
}

impl<S: Stream> Waiting<S> {
    fn retry<T>(&mut self, direction: Direction, mut attempt: impl FnMut(&mut S) -> io::Result<T>) -> io::Result<T> {
        let stream = self.0.as_mut().map_err(|error| io::Error::new(error.kind(), error.to_string()))?;
        loop {
            match attempt(stream) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => wait(stream, direction),
                outcome => return outcome,
            }
        }
    }
}

impl<S: Stream + Read> Read for Waiting<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(Direction::Read, |stream| stream.read(buffer))
    }
}

impl<S: Stream + Write> Write for Waiting<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(Direction::Write, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(Direction::Write, Write::flush)
    }
}

#[cfg(unix)]
mod system {
    use std::fs::File;
    use std::io;
    pub use std::os::fd::AsFd as Stream;

    use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

    use super::Direction;

    /// A file also reports that a stream is closed, which Rust's own handles keep quiet about.
    pub fn unbuffered(stream: impl Stream) -> io::Result<File> {
        stream.as_fd().try_clone_to_owned().map(File::from)
    }

    pub(super) fn wait(stream: &impl Stream, direction: Direction) {
        let event = match direction {
            Direction::Read => PollFlags::POLLIN,
            Direction::Write => PollFlags::POLLOUT,
        };
        // If something is wrong with the stream, the next attempt says what.
        _ = poll(&mut [PollFd::new(stream.as_fd(), event)], PollTimeout::NONE);
    }
}

#[cfg(not(unix))]
mod system {
    use std::io;
    use std::time::Duration;

    use super::Direction;

    pub trait Stream {}

    impl<S> Stream for S {}

    pub fn unbuffered<S>(stream: S) -> io::Result<S> {
        Ok(stream)
    }

    pub(super) fn wait(_: &impl Stream, _: Direction) {
        std::thread::sleep(Duration::from_millis(1));
    }
}
