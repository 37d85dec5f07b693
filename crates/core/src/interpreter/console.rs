//! Buffered input and output.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use quintet_source::Span;

use super::{Host, Stop};

const BUFFER_SIZE: usize = 16 << 10;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Console<'a> {
    input: &'a mut dyn Read,
    output: &'a mut dyn Write,
    is_terminal: bool,
    cancelled: &'a AtomicBool,
    unread: VecDeque<u8>,
    unwritten: Vec<u8>,
    input_started: bool,
    input_ended: bool,
}

/// What a console has read and not yet given out, which the next call of the same session is to get.
#[derive(Default)]
pub struct ReadAhead {
    unread: VecDeque<u8>,
    input_started: bool,
}

impl<'a> Console<'a> {
    pub fn new(Host { input, output, is_terminal, cancelled, .. }: Host<'a>, ahead: ReadAhead) -> Console<'a> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        let cancelled = cancelled.unwrap_or(&NEVER);
        let (ReadAhead { unread, input_started }, unwritten) = (ahead, Vec::new());
        Console { input, output, is_terminal, cancelled, unread, unwritten, input_started, input_ended: false }
    }

    pub fn into_read_ahead(self) -> ReadAhead {
        ReadAhead { unread: self.unread, input_started: self.input_started }
    }

    pub fn stop_if_cancelled(&self) -> Result<(), Stop> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Stop::Cancelled) } else { Ok(()) }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        for chunk in bytes.chunks(BUFFER_SIZE) {
            self.unwritten.extend_from_slice(chunk);
            if self.unwritten.len() >= BUFFER_SIZE || (self.is_terminal && chunk.contains(&b'\n')) {
                self.flush()?;
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<(), Stop> {
        if self.unwritten.is_empty() {
            return Ok(());
        }
        let result = self.write_out();
        self.unwritten.clear();
        result
    }

    fn write_out(&mut self) -> Result<(), Stop> {
        let stop = |kind| match kind {
            ErrorKind::BrokenPipe => Stop::OutputClosed,
            _ => Stop::error("cannot write to standard output", Span::NONE),
        };
        let mut rest = &self.unwritten[..];
        while !rest.is_empty() {
            match patiently(self.cancelled, || self.output.write(rest))?.map_err(stop)? {
                0 => return Err(stop(ErrorKind::WriteZero)),
                count => rest = &rest[count..],
            }
        }
        patiently(self.cancelled, || self.output.flush())?.map_err(stop)
    }

    /// Reads the next byte, if there is one and it is wanted. It passes over a leading byte-order mark, and takes a
    /// CRLF for an LF. If that is not wanted, both bytes stay unread.
    pub fn read_if(&mut self, is_wanted: impl Fn(u8) -> bool) -> Result<Option<u8>, Stop> {
        if !std::mem::replace(&mut self.input_started, true) && self.starts_with(BYTE_ORDER_MARK)? {
            self.unread.drain(..BYTE_ORDER_MARK.len());
        }
        let index = usize::from(self.starts_with(b"\r\n")?);
        let byte = self.unread.get(index).copied().filter(|&byte| is_wanted(byte));
        if byte.is_some() {
            self.unread.drain(..=index);
        }
        Ok(byte)
    }

    /// Reads the next byte, whatever it is. After this, a byte-order mark no longer leads the input.
    pub fn read_raw(&mut self) -> Result<Option<u8>, Stop> {
        self.input_started = true;
        if self.unread.is_empty() && !self.input_ended {
            self.refill()?;
        }
        Ok(self.unread.pop_front())
    }

    /// Waits for no more input than it takes to tell.
    fn starts_with(&mut self, prefix: &[u8]) -> Result<bool, Stop> {
        for (index, byte) in prefix.iter().enumerate() {
            if self.unread.len() == index && !self.input_ended {
                self.refill()?;
            }
            if self.unread.get(index) != Some(byte) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn refill(&mut self) -> Result<(), Stop> {
        self.flush()?;
        // One operation can read without end, as `read_int` does of endless white space.
        self.stop_if_cancelled()?;
        let mut buffer = [0; BUFFER_SIZE];
        let count = patiently(self.cancelled, || self.input.read(&mut buffer))?.unwrap_or(0);
        self.unread.extend(&buffer[..count]);
        self.input_ended = count == 0;
        Ok(())
    }
}

/// Tries again while a transfer is interrupted or would block, unless the run is cancelled.
fn patiently<T>(
    cancelled: &AtomicBool,
    mut transfer: impl FnMut() -> io::Result<T>,
) -> Result<Result<T, ErrorKind>, Stop> {
    loop {
        match transfer().map_err(|error| error.kind()) {
            Err(ErrorKind::Interrupted) => {}
            Err(ErrorKind::WouldBlock) => std::thread::sleep(Duration::from_millis(1)),
            result => return Ok(result),
        }
        if cancelled.load(Ordering::Relaxed) {
            return Err(Stop::Cancelled);
        }
    }
}
