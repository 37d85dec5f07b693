//! Runs an entry's core through the compiler's pipeline, and collects the values that it hands over.

use std::io::{self, ErrorKind, Read};
use std::sync::Arc;

use quintet::lang::{Analysis, Entry, Language, WrongEntry};
use quintet::source::{Diagnostics, Source};
use quintet::stages::{self, Goal};
use quintet::{Canceller, Compiler, Error, core};

use super::Settings;
use super::console::{Keyboard, Screen};
use super::draft::Draft;
use super::handover::{Handed, Receiver};
use super::interrupt::Watch;
use crate::process;

/// What a run leaves. A run-time error has a place in the draft's source.
pub fn execute(
    program: &Arc<core::Program>,
    draft: &Draft,
    settings: &Settings,
    keyboard: &mut Keyboard,
    screen: &Screen,
) -> Result<Handed, Error> {
    let (watch, language) = (Watch::start(), Lowered(program.clone()));
    let compiler = settings.machine.apply(Compiler::new(&language)).engine(settings.engine).cancellable(true);
    let receiver = Receiver::default();
    let compiler = receiver.supply(compiler);
    let program = stages::translate(&compiler, draft.source.clone(), Goal::Run, &mut ())?.into_program();
    let mut runner = if screen.is_terminal() { program.interactive_runner() } else { program.runner() }?;
    if !watch.arm(runner.canceller()?) {
        return Err(Error::Cancelled);
    }
    let input = Data { keyboard, screen, canceller: runner.canceller()? };
    let outcome = process::coping_with_refusals(|| runner.run(&[], input, screen));
    keyboard.finish_data(outcome.is_err());
    outcome.map(|_| receiver.take())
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
