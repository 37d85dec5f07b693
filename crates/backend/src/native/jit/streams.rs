//! Reading and writing on behalf of compiled code.

use std::io::{self, ErrorKind, Read, Write};
use std::time::Duration;

use quintet_ssa::system::{WRITE_CLOSED, WRITE_FAILED};

use super::context::Context;

/// How long to leave a stream that is not ready. `Read` and `Write` offer nothing to wait on.
const PAUSE: Duration = Duration::from_millis(1);

/// [`System::Read`](quintet_ssa::system::System::Read), or nothing if the run was interrupted.
pub fn read(context: &Context, input: &mut dyn Read, buffer: &mut [u8]) -> Option<i64> {
    // The runtime's own loops have no checks, and one of them skips white space for as long as it comes.
    if context.is_interrupted() {
        return None;
    }
    let count = persist(context, || input.read(buffer))?;
    // Compiled code believes the count, and nothing obliges a reader to be truthful.
    Some(count.map_or(0, |count| count.min(buffer.len()) as i64))
}

/// [`System::Write`](quintet_ssa::system::System::Write), or nothing if the run was interrupted.
pub fn write(context: &Context, output: &mut dyn Write, bytes: &[u8]) -> Option<i64> {
    let written = match persist(context, || output.write(bytes))? {
        // The runtime has its own buffer, and writes only what should be seen now.
        Ok(count) => persist(context, || output.flush())?.map(|()| count),
        failure => failure,
    };
    Some(match written {
        Ok(count @ 1..) => count.min(bytes.len()) as i64,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => WRITE_CLOSED,
        _ => WRITE_FAILED,
    })
}

/// Tries until there is an outcome that trying again would not change, or the run is interrupted.
fn persist<T>(context: &Context, mut attempt: impl FnMut() -> io::Result<T>) -> Option<io::Result<T>> {
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(PAUSE),
            outcome => return Some(outcome),
        }
        if context.is_interrupted() {
            return None;
        }
    }
}
