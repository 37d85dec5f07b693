//! Runs a program and calls its functions, alike as machine code and in the interpreter.

use std::cell::Cell;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use quintet_backend::native::{self, Settings};
use quintet_core::interpreter::{self, Host};
use quintet_core::{Word, Words};
use quintet_source::Span;

use crate::cancel::Switch;
use crate::program::{Body, Compiled};
use crate::{Canceller, Error, Program};

pub type Streams<'a> = (&'a mut dyn Read, &'a mut dyn Write);

/// The interpreter's globals and heap, if it has any so far. Machine code has its own in the engine.
pub type Session = Option<Box<interpreter::Session>>;

/// A program with a stack and a heap.
pub struct Engine {
    program: Program,
    state: State,
    canceller: Option<Canceller>,
    fuel: Option<Fuel>,
}

enum State {
    Machine(native::Instance),
    Interpreted { cancelled: Arc<AtomicBool>, is_terminal: bool },
}

#[derive(Clone, Copy)]
struct Fuel {
    /// What each call starts with.
    given: i64,
    /// What the last call left, or -1 if it wanted more.
    left: i64,
    used: u64,
}

/// Why a call gave no value.
enum Ending {
    /// It called `exit`. When the reader of the output has gone away, the status is 0.
    Exit(u8),
    Error(Span, String),
    Cancelled,
}

impl Engine {
    pub fn new(program: Program, is_terminal: bool) -> Result<Engine, Error> {
        let Compiled { body, max_stack, warnings, cancellable, fuel, supplied, .. } = &*program.0;
        let state = match body {
            Body::Machine(code) => {
                let settings = Settings { max_stack: *max_stack, max_heap: None, is_terminal };
                let instance = native::Instance::new(code.clone(), settings);
                let mut instance = instance.map_err(|error| Error::native(&warnings.source, error))?;
                instance.supply(supplied.0.clone());
                State::Machine(instance)
            }
            Body::Interpreted { .. } => State::Interpreted { cancelled: Arc::default(), is_terminal },
        };
        let canceller = cancellable.then(|| {
            Canceller::new(match &state {
                State::Machine(instance) => Switch::Machine(instance.interrupter()),
                State::Interpreted { cancelled, .. } => Switch::Interpreted(cancelled.clone()),
            })
        });
        let fuel = fuel.map(|steps| Fuel { given: as_fuel(steps), left: 0, used: 0 });
        Ok(Engine { program, state, canceller, fuel })
    }

    #[inline]
    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn canceller(&self) -> Result<Canceller, Error> {
        self.canceller.clone().ok_or_else(|| Error::Usage("the program was not compiled to be cancellable".to_owned()))
    }

    pub fn set_fuel(&mut self, steps: u64) -> Result<(), Error> {
        let fuel =
            self.fuel.as_mut().ok_or_else(|| Error::Usage("the program was not compiled with fuel".to_owned()))?;
        fuel.given = as_fuel(steps);
        Ok(())
    }

    pub fn fuel_used(&self) -> Option<u64> {
        self.fuel.map(|fuel| fuel.used)
    }

    /// Runs the entry afresh, and gives the exit status. With a session to keep it in, its state stays.
    pub fn run(&mut self, kept: Option<&mut Session>, args: &[i64], streams: Streams) -> Result<u8, Error> {
        let program = &*self.program.0;
        match program.arity {
            None => return Err(Error::Usage("the program has nowhere to start: it has no `main`".to_owned())),
            Some(arity) if arity != args.len() => return Err(Error::Usage(program.usage.clone())),
            Some(_) => {}
        }
        let outcome = match &mut self.state {
            State::Machine(instance) => {
                if kept.is_some() {
                    instance.reset();
                }
                let run = if kept.is_some() { native::Instance::start } else { native::Instance::run };
                refuel(instance, &self.fuel);
                let outcome = run(instance, args, streams.0, streams.1);
                settle(instance, &mut self.fuel, outcome)
            }
            State::Interpreted { .. } => {
                let mut unkept = None;
                let session = kept.unwrap_or(&mut unkept);
                *session = None;
                let args = Words::from_iter(args.iter().map(|&arg| Word::Int(arg)));
                self.interpret(session, None, &args, streams, |words| words.first().map_or(0, |word| word.int()))
            }
        };
        match outcome {
            Ok(status) => Ok(status as u8),
            Err(Ending::Exit(status)) => Ok(status),
            Err(ending) => Err(self.recover(ending, false)),
        }
    }

    /// Calls the export at that index with words that fit it, and lends those of its result.
    #[inline(always)]
    pub fn call<T>(
        &mut self,
        session: &mut Session,
        export: usize,
        args: &[Word],
        (input, output): Streams,
        take: impl FnOnce(&[Word]) -> T,
    ) -> Result<T, Error> {
        let mut output = Watched { output, is_closed: false };
        // Inside a `Result`, it would be taken apart and put together again along the fields of each error, which is slow.
        let mut result = None;
        let take = |words: &[Word]| result = Some(take(words));
        let outcome = match &mut self.state {
            State::Machine(instance) => {
                refuel(instance, &self.fuel);
                let outcome = instance.call_with_words(export, args, (input, &mut output), take);
                settle(instance, &mut self.fuel, outcome)
            }
            State::Interpreted { .. } => self.interpret(session, Some(export), args, (input, &mut output), take),
        };
        match outcome {
            Ok(()) => Ok(result.expect("a call that ends well has a result")),
            Err(ending) => Err(self.recover(ending, output.is_closed)),
        }
    }

    /// The same for integers alone, which machine code takes as they are. The interpreter keeps nothing.
    #[inline]
    pub fn call_with_integers(&mut self, export: usize, args: &[i64], (input, output): Streams) -> Result<i64, Error> {
        let State::Machine(instance) = &mut self.state else {
            let args = Words::from_iter(args.iter().map(|&arg| Word::Int(arg)));
            return self.call(&mut None, export, &args, (input, output), |words| words[0].int());
        };
        let mut output = Watched { output, is_closed: false };
        refuel(instance, &self.fuel);
        let outcome = instance.call(export, args, input, &mut output);
        settle(instance, &mut self.fuel, outcome).map_err(|ending| self.recover(ending, output.is_closed))
    }

    /// Calls an export, or else the entry. The session is put back only after a success.
    #[inline(never)]
    fn interpret<T>(
        &mut self,
        session: &mut Session,
        export: Option<usize>,
        args: &[Word],
        (input, output): Streams,
        take: impl FnOnce(&[Word]) -> T,
    ) -> Result<T, Ending> {
        let Compiled { body, exports: signatures, supplied, max_heap, max_stack, .. } = &*self.program.0;
        let (Body::Interpreted { core, exports }, State::Interpreted { cancelled, is_terminal }) = (body, &self.state)
        else {
            unreachable!("an engine's state suits its program")
        };
        let function = match export {
            Some(export) => (exports[export], &signatures[export]),
            None => {
                let entry = core.entry.expect("a run has an entry");
                (entry, &core.signature(entry).expect("an entry takes and gives integers"))
            }
        };
        let left = self.fuel.map(|fuel| Cell::new(fuel.given));
        let host = Host {
            is_terminal: *is_terminal,
            max_heap: *max_heap,
            max_stack: *max_stack,
            imports: &supplied.0,
            fuel: left.as_ref(),
            cancelled: Some(cancelled),
            ..Host::new(input, output)
        };
        let own = session.take().map_or_else(|| interpreter::Session::new(core, &host).map(Box::new), Ok);
        let outcome = own.and_then(|mut own| {
            let result = own.call(function, args, host, take)?;
            *session = Some(own);
            Ok(result)
        });
        self.fuel.iter_mut().zip(left).for_each(|(fuel, left)| fuel.note(left.get()));
        outcome.map_err(|stop| match stop {
            interpreter::Stop::OutputClosed => Ending::Exit(0),
            interpreter::Stop::Exit(status) => Ending::Exit(status),
            interpreter::Stop::Error { message, span } => Ending::Error(span, message),
            interpreter::Stop::Cancelled => Ending::Cancelled,
        })
    }

    /// Gives back a failed call's memory at once, and counts a request to cancel as met.
    #[cold]
    fn recover(&mut self, ending: Ending, output_is_closed: bool) -> Error {
        if let State::Machine(instance) = &mut self.state {
            instance.reset();
        }
        let error = |span, message| Error::run_at(&self.program.0.places, span, message);
        match ending {
            Ending::Exit(_) if output_is_closed => error(Span::NONE, "cannot write to standard output".to_owned()),
            Ending::Exit(status) => Error::Exit(status),
            Ending::Error(span, message) => error(span, message).with_fuel(self.fuel.map(|fuel| fuel.left)),
            Ending::Cancelled => {
                self.canceller.iter().for_each(Canceller::withdraw);
                Error::Cancelled
            }
        }
    }
}

#[inline]
fn refuel(instance: &mut native::Instance, fuel: &Option<Fuel>) {
    if let Some(fuel) = fuel {
        instance.refuel(fuel.given);
    }
}

/// Notes the fuel that machine code has left, and how it has ended.
#[inline(always)]
fn settle<T>(
    instance: &native::Instance,
    fuel: &mut Option<Fuel>,
    outcome: Result<T, native::Stop>,
) -> Result<T, Ending> {
    if let Some(fuel) = fuel {
        fuel.note(instance.fuel());
    }
    outcome.map_err(|stop| match stop {
        native::Stop::Exit(status) => Ending::Exit(status as u8),
        native::Stop::Abort { span, message } => Ending::Error(span, message),
        native::Stop::Interrupted(_) => Ending::Cancelled,
    })
}

impl Fuel {
    #[inline]
    fn note(&mut self, left: i64) {
        (self.left, self.used) = (left, self.given.abs_diff(left.max(0)));
    }
}

/// No run lives to tell a greater number from the greatest.
fn as_fuel(steps: u64) -> i64 {
    steps.try_into().unwrap_or(i64::MAX)
}

/// An output that notes when its reader has gone away, which ends a call just as `exit(0)` does.
struct Watched<'a> {
    output: &'a mut dyn Write,
    is_closed: bool,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes).inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush().inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }
}
