//! The reference interpreter: what a core program means.
//!
//! It shares nothing with the optimiser or the runtime, so that it can judge them. Each tree is flattened to code for
//! a stack machine, whose calls take none of the host's stack.

mod code;
mod console;
mod machine;
mod ops;
mod quote;
mod value;

use std::io::{Read, Write};
use std::sync::atomic::AtomicBool;

use quintet_source::Span;

use crate::{FunctionId, Program};

#[doc(hidden)]
pub use quote::{QUOTED_BYTES, quote};

/// Calls a function of a [checked](crate::check) program with fresh globals, and gives its result, or 0 for `()`.
///
/// # Panics
/// If the function does not take exactly these integers, or the program would not pass the checker.
pub fn call(program: &Program, function: FunctionId, args: &[i64], host: Host) -> Result<i64, Stop> {
    assert_eq!(args.len(), program.functions[function].params.len(), "the number of arguments");
    machine::call(program, function, args, host)
}

/// Runs the entry of a [checked](crate::check) program, and gives its output and how it ended.
///
/// This is for tests of front ends.
pub fn capture(program: &Program, args: &[i64], mut input: &[u8]) -> (String, Result<i64, Stop>) {
    let mut output = Vec::new();
    let result = program.entry.map_or(Ok(0), |entry| call(program, entry, args, Host::new(&mut input, &mut output)));
    (String::from_utf8_lossy(&output).into_owned(), result)
}

/// The world that a run sees.
pub struct Host<'a> {
    /// Standard input.
    pub input: &'a mut dyn Read,
    /// Standard output. The interpreter buffers it.
    pub output: &'a mut dyn Write,
    /// Whether to flush the output at the end of each line.
    pub is_terminal: bool,
    /// The most bytes of strings, arrays, tuples, closures and remembered results.
    pub max_heap: u64,
    /// The most bytes of stack. However many, calls nest at most [`MAX_DEPTH`] deep.
    pub max_stack: u64,
    /// Stops the run when it becomes true.
    pub cancelled: Option<&'a AtomicBool>,
}

impl<'a> Host<'a> {
    /// A host with these streams, and no limits but the system's.
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write) -> Host<'a> {
        Host { input, output, is_terminal: false, max_heap: u64::MAX, max_stack: u64::MAX, cancelled: None }
    }
}

/// The deepest that calls may nest. It is low enough for endless recursion to end soon.
pub const MAX_DEPTH: usize = 1 << 21;

/// Why a run gave no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A run-time error.
    Error {
        /// What went wrong.
        message: String,
        /// Where, or [`Span::NONE`] if a limit or the output is at fault.
        span: Span,
    },
    /// The reader of the output has gone away.
    OutputClosed,
    /// The host asked for it.
    Cancelled,
}

impl Stop {
    fn error(message: &str, span: Span) -> Stop {
        Stop::Error { message: message.to_owned(), span }
    }

    fn out_of_memory() -> Stop {
        Stop::error("out of memory", Span::NONE)
    }
}
