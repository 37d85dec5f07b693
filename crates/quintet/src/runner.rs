//! Runs a program afresh, or calls one of its functions of integers.

use std::fmt;
use std::io::{self, Read, Write};

use crate::engine::Engine;
use crate::{Canceller, Error, Program};

/// A [`Program`] with a stack and a heap of its own, which one thread at a time can use.
///
/// Each run starts afresh, and a run that fails leaves nothing behind.
///
/// ```
/// let mut runner = quintet::compile("dsl", "main(a, b) { return a - b }")?.runner()?;
/// let mut output = Vec::new();
/// runner.run(&[5, 3], std::io::empty(), &mut output)?;
/// runner.run(&[3, 5], std::io::empty(), &mut output)?;
/// assert_eq!(output, b"2\n-2\n");
/// # Ok::<(), quintet::Error>(())
/// ```
pub struct Runner {
    engine: Engine,
}

impl Runner {
    pub(crate) fn new(program: Program, is_terminal: bool) -> Result<Runner, Error> {
        Ok(Runner { engine: Engine::new(program, is_terminal)? })
    }

    /// Runs the program from its start, as [`Program::run`] does.
    pub fn run(&mut self, args: &[i64], mut input: impl Read, mut output: impl Write) -> Result<u8, Error> {
        self.engine.run(None, args, (&mut input, &mut output))
    }

    /// The steps that the last run took, also if it ended in an error, if they are [counted](crate::Compiler::fuel).
    pub fn fuel_used(&self) -> Option<u64> {
        self.engine.fuel_used()
    }

    /// A handle that stops this runner from another thread. The program must be
    /// [`cancellable`](crate::Compiler::cancellable).
    pub fn canceller(&self) -> Result<Canceller, Error> {
        self.engine.canceller()
    }
}

/// One function of a [`Program`], from `N` integers to an integer, with a stack and a heap of its own.
///
/// Look it up once for each thread that calls it. What it has remembered lasts from call to call, until one fails.
/// One that calls core's `exit` fails with [`Error::Exit`]. For other types, or for functions that share their globals,
/// use an [`Instance`](crate::Instance).
///
/// ```
/// let program = quintet::compile("lama", "define ratio (a : int) (b : int) : int = a / b")?;
/// let mut ratio = program.function("ratio")?;
/// assert!(ratio.call([1, 0]).is_err());
/// assert_eq!(ratio.call([84, 2])?, 42);
/// # Ok::<(), quintet::Error>(())
/// ```
#[derive(Debug)]
pub struct Function<const N: usize> {
    pub(crate) runner: Runner,
    pub(crate) export: usize,
}

impl<const N: usize> Function<N> {
    /// Calls the function. It finds its input empty, and what it prints is dropped.
    #[inline]
    pub fn call(&mut self, args: [i64; N]) -> Result<i64, Error> {
        self.call_with(args, io::empty(), io::sink())
    }

    /// Calls the function with an input and an output. Input that it reads ahead is kept for its next call.
    #[inline]
    pub fn call_with(&mut self, args: [i64; N], mut input: impl Read, mut output: impl Write) -> Result<i64, Error> {
        self.runner.engine.call_with_integers(self.export, &args, (&mut input, &mut output))
    }

    /// The steps that the last call took, also if it ended in an error, if they are [counted](crate::Compiler::fuel).
    pub fn fuel_used(&self) -> Option<u64> {
        self.runner.fuel_used()
    }

    /// A handle that stops this function's calls from another thread. The program must be
    /// [`cancellable`](crate::Compiler::cancellable).
    pub fn canceller(&self) -> Result<Canceller, Error> {
        self.runner.canceller()
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Runner").field("program", self.engine.program()).finish_non_exhaustive()
    }
}
