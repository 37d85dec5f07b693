//! Runs a program, and calls its functions, on either engine.

use std::fmt;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use quintet_backend::native::{self, Instance, Settings};
use quintet_core::interpreter::{self, Host};
use quintet_source::Span;

use crate::cancel::Switch;
use crate::program::{Body, Compiled};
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
    program: Program,
    state: State,
    canceller: Option<Canceller>,
}

enum State {
    Machine(Instance),
    Interpreted { cancelled: Arc<AtomicBool>, is_terminal: bool },
}

/// How a call ends if it gives no value.
enum Ending {
    /// It called `exit`. When the reader of the output has gone away, the status is 0.
    Exit(u8),
    Failed(Error),
}

impl Runner {
    pub(crate) fn new(program: Program, is_terminal: bool) -> Result<Runner, Error> {
        let Compiled { body, max_stack, warnings, cancellable, .. } = &*program.0;
        let state = match body {
            Body::Machine(code) => {
                let instance =
                    Instance::new(code.clone(), Settings { max_stack: *max_stack, max_heap: None, is_terminal });
                State::Machine(instance.map_err(|error| Error::native(&warnings.source, error))?)
            }
            Body::Interpreted { .. } => State::Interpreted { cancelled: Arc::default(), is_terminal },
        };
        let canceller = cancellable.then(|| {
            Canceller::new(match &state {
                State::Machine(instance) => Switch::Machine(instance.interrupter()),
                State::Interpreted { cancelled, .. } => Switch::Interpreted(cancelled.clone()),
            })
        });
        Ok(Runner { program, state, canceller })
    }

    /// Runs the program from its start, as [`Program::run`] does.
    pub fn run(&mut self, args: &[i64], mut input: impl Read, mut output: impl Write) -> Result<u8, Error> {
        match self.program.0.arity {
            None => return Err(Error::Usage("the program has nowhere to start: it has no `main`".to_owned())),
            Some(arity) if arity != args.len() => return Err(Error::Usage(self.program.usage().to_owned())),
            Some(_) => {}
        }
        match self.enter(None, args, &mut input, &mut output) {
            Ok(status) => Ok(status as u8),
            Err(Ending::Exit(status)) => Ok(status),
            Err(Ending::Failed(error)) => Err(error),
        }
    }

    /// A handle that stops this runner from another thread. The program must be
    /// [`cancellable`](crate::Compiler::cancellable).
    pub fn canceller(&self) -> Result<Canceller, Error> {
        self.canceller.clone().ok_or_else(|| Error::Usage("the program was not compiled to be cancellable".to_owned()))
    }

    /// Calls an export, or else the entry.
    #[inline]
    fn enter(
        &mut self,
        export: Option<usize>,
        args: &[i64],
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<i64, Ending> {
        let program = &*self.program.0;
        let outcome = match &mut self.state {
            State::Machine(instance) => match export {
                Some(export) => instance.call(export, args, input, output),
                None => instance.run(args, input, output),
            }
            .or_else(|stop| match stop {
                native::Stop::Exit(status) if export.is_none() => Ok(status),
                stop => Err(machine_ending(program, stop)),
            }),
            State::Interpreted { cancelled, is_terminal } => {
                let (max_heap, max_stack, is_terminal) = (program.max_heap, program.max_stack, *is_terminal);
                let cancelled = Some(&**cancelled);
                let host = Host { is_terminal, max_heap, max_stack, cancelled, ..Host::new(input, output) };
                interpret(program, export, args, host)
            }
        };
        outcome.inspect_err(|ending| self.recover(ending))
    }

    /// Gives back a failed call's memory at once, and counts a request to cancel as met.
    #[cold]
    fn recover(&mut self, ending: &Ending) {
        if let State::Machine(instance) = &mut self.state {
            instance.reset();
        }
        if let (Ending::Failed(Error::Cancelled), Some(canceller)) = (ending, &self.canceller) {
            canceller.withdraw();
        }
    }
}

#[cold]
fn machine_ending(program: &Compiled, stop: native::Stop) -> Ending {
    match stop {
        native::Stop::Exit(status) => Ending::Exit(status as u8),
        native::Stop::Abort { span, message } => Ending::Failed(Error::run_at(&program.places, span, message)),
        native::Stop::Interrupted(_) => Ending::Failed(Error::Cancelled),
    }
}

#[inline(never)]
fn interpret(program: &Compiled, export: Option<usize>, args: &[i64], host: Host) -> Result<i64, Ending> {
    let Body::Interpreted { core, exports } = &program.body else { unreachable!("a runner's state suits its program") };
    let function = export.map(|export| exports[export]).or(core.entry).expect("a run has an entry");
    interpreter::call(core, function, args, host).map_err(|stop| match stop {
        interpreter::Stop::OutputClosed => Ending::Exit(0),
        interpreter::Stop::Exit(status) => Ending::Exit(status),
        interpreter::Stop::Error { message, span } => Ending::Failed(Error::run_at(&program.places, span, message)),
        interpreter::Stop::Cancelled => Ending::Failed(Error::Cancelled),
    })
}

/// One function of a [`Program`], from `N` integers to an integer, with a stack and a heap of its own.
///
/// Look it up once for each thread that calls it. What it has remembered lasts from call to call, until one fails.
/// One that calls core's `exit` fails with [`Error::Exit`].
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
    pub fn call_with(&mut self, args: [i64; N], mut input: impl Read, output: impl Write) -> Result<i64, Error> {
        let mut output = Watched { output, is_closed: false };
        self.runner.enter(Some(self.export), &args, &mut input, &mut output).map_err(|ending| match ending {
            Ending::Failed(error) => error,
            Ending::Exit(status) if !output.is_closed => Error::Exit(status),
            Ending::Exit(_) => {
                Error::run(self.runner.program.warnings().source(), Span::NONE, "cannot write to standard output")
            }
        })
    }

    /// A handle that stops this function's calls from another thread. The program must be
    /// [`cancellable`](crate::Compiler::cancellable).
    pub fn canceller(&self) -> Result<Canceller, Error> {
        self.runner.canceller()
    }
}

/// An output that notes when its reader has gone away, which ends a call just as `exit(0)` does.
struct Watched<W> {
    output: W,
    is_closed: bool,
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes).inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush().inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Runner").field("program", &self.program).finish_non_exhaustive()
    }
}
