//! Runs an entry's core through the compiler's pipeline, and collects the values that it hands over.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::Arc;

use quintet::lang::prompt::Value;
use quintet::lang::{Analysis, Entry, Language, WrongEntry};
use quintet::source::{Diagnostics, Source};
use quintet::stages::{self, Goal};
use quintet::{Canceller, Compiler, Error, core};

use super::Settings;
use super::console::{Keyboard, Screen};
use super::draft::Draft;
use super::interrupt::Watch;
use crate::process;

/// The names and values that a run leaves. A run-time error has a place in the draft's source.
pub fn execute(
    program: &Arc<core::Program>,
    draft: &Draft,
    settings: &Settings,
    keyboard: &mut Keyboard,
    screen: &Screen,
) -> Result<Vec<(String, Value)>, Error> {
    let (watch, language) = (Watch::start(), Lowered(program.clone()));
    let compiler = settings.machine.apply(Compiler::new(&language)).engine(settings.engine).cancellable(true);
    let program = stages::translate(&compiler, draft.source.clone(), Goal::Run, &mut ())?.into_program();
    let mut runner = if screen.is_terminal() { program.interactive_runner() } else { program.runner() }?;
    if !watch.arm(runner.canceller()?) {
        return Err(Error::Cancelled);
    }
    let input = Data { keyboard, screen, canceller: runner.canceller()? };
    let mut output = Output { screen, marker: draft.handover.marker(), withheld: Vec::new() };
    let outcome = process::coping_with_refusals(|| runner.run(&[], input, &mut output));
    keyboard.finish_data(outcome.is_err());
    let records = output.finish();
    outcome.map(|_| draft.handover.take(&records))
}

/// A front end whose work is done already.
#[derive(Clone)]
struct Lowered(Arc<core::Program>);

impl Language for Lowered {
    fn name(&self) -> &'static str {
        "entry"
    }

    fn analyse<'s>(&self, _: &'s Source, _: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        Box::new(self.clone())
    }
}

impl Analysis for Lowered {
    fn lower(&self, _: Entry) -> Result<core::Program, WrongEntry> {
        Ok(core::Program::clone(&self.0))
    }
}

struct Data<'a> {
    keyboard: &'a mut Keyboard,
    screen: &'a Screen,
    canceller: Canceller,
}

impl Read for Data<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // To the line editor Ctrl-C is a key, and no signal.
        let count = self.keyboard.read_data(buffer, self.screen);
        if count.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
            self.canceller.cancel();
        }
        count
    }
}

/// Passes a program's output on as it comes, up to the first marker.
struct Output<'a> {
    screen: &'a Screen,
    marker: &'a [u8],
    /// The start of what may be a marker; or the first one, and all that has followed.
    withheld: Vec<u8>,
}

impl Output<'_> {
    /// The records.
    fn finish(mut self) -> Vec<u8> {
        if self.withheld.len() < self.marker.len() {
            _ = self.screen.write_all(&std::mem::take(&mut self.withheld));
        }
        self.withheld
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let awaited = self.marker.get(self.withheld.len()..).unwrap_or_default();
        if bytes.iter().zip(awaited).all(|(byte, wanted)| byte == wanted) {
            self.withheld.try_reserve(bytes.len())?;
            self.withheld.extend(bytes);
            return Ok(bytes.len());
        }
        self.screen.write_all(&std::mem::take(&mut self.withheld))?;
        let plain = bytes.iter().skip(1).position(|&byte| byte == self.marker[0]).map_or(bytes.len(), |at| at + 1);
        if awaited.len() < self.marker.len() { self.write(bytes) } else { self.screen.write(&bytes[..plain]) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.screen.flush()
    }
}
