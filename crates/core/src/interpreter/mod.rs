//! The reference interpreter: what a core program means.
//!
//! It shares nothing with the optimiser or the runtime, so that it can judge them; `math` is the one exception. Each
//! tree is flattened to code for a stack machine, whose calls take none of the host's stack.

mod array;
mod code;
mod console;
mod cycles;
mod flatten;
mod heap;
mod input;
mod machine;
mod math;
mod ops;
mod parse;
mod passing;
mod quote;
mod session;
mod text;
mod value;

use std::cell::Cell;
use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use quintet_source::Span;

pub use self::session::Session;
use crate::{FunctionId, HostCall, Program, Word, Words};

#[doc(hidden)]
pub use quote::{QUOTED_BYTES, quote};

/// Calls a function of a [checked](crate::check) program with fresh globals, and gives its result, or 0 for `()`.
///
/// # Panics
/// If the function does not take exactly these integers, or the program would not pass the checker.
pub fn call(program: &Program, function: FunctionId, args: &[i64], host: Host) -> Result<i64, Stop> {
    assert_eq!(args.len(), program.functions[function].params.len(), "the number of arguments");
    let signature = program.signature(function).expect("the function takes integers");
    let (mut session, made_a_cycle) = (Session::new(program, &host)?, host.made_a_cycle);
    let args = Words::from_iter(args.iter().map(|&arg| Word::Int(arg)));
    let result = session.call((function, &signature), &args, host, |words| words.first().map_or(0, |word| word.int()));
    if session.end()
        && let Some(flag) = made_a_cycle
    {
        flag.set(true);
    }
    result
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
    /// The most bytes of strings, arrays, tuples, structs, cases, closures and remembered results.
    pub max_heap: u64,
    /// The most bytes of stack. However many, calls nest at most [`MAX_DEPTH`] deep.
    pub max_stack: u64,
    /// A function for each import, in the program's order. Calling one that is left out is a run-time error.
    pub imports: &'a [Arc<HostCall>],
    /// How many more calls and passes of loops there may be. A run that wants one more leaves -1, and fails.
    pub fuel: Option<&'a Cell<i64>>,
    /// Stops the run when it becomes true.
    pub cancelled: Option<&'a AtomicBool>,
    /// Set if the run makes a cycle that outlasts all other references to it. This is for tests.
    pub made_a_cycle: Option<&'a Cell<bool>>,
}

impl<'a> Host<'a> {
    /// A host with these streams, and no limits but the system's.
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write) -> Host<'a> {
        let (max_heap, max_stack) = (u64::MAX, u64::MAX);
        Host {
            input,
            output,
            is_terminal: false,
            max_heap,
            max_stack,
            imports: &[],
            fuel: None,
            cancelled: None,
            made_a_cycle: None,
        }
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
    /// The program called `exit`, with this status.
    Exit(u8),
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
