//! The agreement between compiled code and the back end that runs it.
//!
//! All of a run's state hangs off its *context*: [`Module::context_size`] bytes, aligned to 16, which start as
//! [`Module::data`] followed by zeros. Memory is little-endian, and no access need be aligned.
//!
//! A value that passes to or from a host is one word, or, for a string or an array, two: the address of its bytes or
//! items, and their number.
//!
//! [`Module::context_size`]: crate::ir::Module::context_size
//! [`Module::data`]: crate::ir::Module::data

pub use quintet_core::{HostCall, Word, Words};

/// The context's word that [`Op::StackHasRoom`](crate::ir::Op::StackHasRoom) compares the stack pointer with. The back
/// end sets it, [`STACK_MARGIN`] above the stack's true end. A host stops an interruptible run by storing all ones.
pub const STACK_LIMIT: i32 = 0;
/// The context's word that the back end sets to 1 if standard output is a terminal.
pub const IS_TERMINAL: i32 = 8;
/// The context's word that bounds the bytes of heap in use. It starts as the limit given when compiling.
pub const HEAP_LIMIT: i32 = 16;
/// The context's word that bounds the frames which are kept on the heap. It starts as the limit on the stack given when
/// compiling, and a back end that makes the stack sets it to the size that it got.
pub const STACK_SIZE: i32 = 24;
/// The context's word that holds the fuel that is left, or -1 once a run has wanted more. It starts as the fuel given
/// when compiling.
pub const FUEL: i32 = 32;

/// The stack that compiled code and the system calls below it may use past a check.
pub const STACK_MARGIN: usize = 1 << 20;

/// No function that reaches a back end takes more.
pub const MAX_PARAMS: usize = 12;
/// No function that reaches a back end gives more.
pub const MAX_RESULTS: usize = 6;

/// What [`System::Write`] gives when the reader has gone away.
pub const WRITE_CLOSED: i64 = -1;
/// What [`System::Write`] gives for any other failure.
pub const WRITE_FAILED: i64 = -2;

/// What the runtime asks of the world. Each back end supplies these and nothing else.
///
/// Reads and writes wait until they can make progress: the back end tries again if one is interrupted or would block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum System {
    /// `(address, length) -> count`: reads from standard input. Gives 0 at its end, or if it cannot be read.
    Read,
    /// `(stream, address, length) -> count`: writes at least one byte to stream 1 or, standalone, to stream 2.
    /// Otherwise gives [`WRITE_CLOSED`] or [`WRITE_FAILED`].
    Write,
    /// `(size) -> address`: zeroed memory aligned to 16, or 0. The size is a multiple of 64 KiB.
    Map,
    /// `(address, size) -> anything`: gives back all that one [`Map`](System::Map) gave.
    Unmap,
    /// `(status)`: ends the run.
    Exit,
    /// `(site, address, length)`: ends a hosted run with a run-time error and its message. The site is the span's
    /// start in the high half, and its end in the low half.
    Abort,
    /// `(import, address, site) -> anything`: hosted, calls an import. Its arguments lie at the address, where there is
    /// room for two words at least, and its result replaces them. If it fails, the run ends with an error at the site.
    CallHost,
    /// `() -> count`: how many arguments a standalone program has, not counting its own name.
    ArgumentCount,
    /// `(index) -> address`: one of those arguments, from 0, ended by a zero byte.
    Argument,
}

impl System {
    /// Whether it gives a value. The others do not return.
    pub fn returns(self) -> bool {
        !matches!(self, System::Exit | System::Abort)
    }
}
