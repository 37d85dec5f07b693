//! `quintet run`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use quintet::stages::Goal;
use quintet::{Canceller, Error};

use crate::failure::{Failure, Outcome};
use crate::input::SourceOptions;
use crate::messages::MessageOptions;
use crate::options::{CodeOptions, Engine};
use crate::{languages, process, streams};

#[derive(clap::Args)]
pub struct Run {
    /// The source file, or `-` for standard input
    #[arg(allow_negative_numbers = true)]
    file: Option<PathBuf>,

    #[arg(help = format!("The integers that {} program's entry takes", if languages::has_dsl() { "a dsl" } else { "the" }))]
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    args: Vec<OsString>,

    #[command(flatten)]
    source: SourceOptions,

    /// What runs the program
    #[arg(long, default_value = "jit")]
    engine: Engine,

    /// Stop the program after this long, with status 124
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,

    /// Make the program fail after this many steps, each a call or an iteration of a loop
    #[arg(long, value_name = "N", value_parser = parse_steps, allow_negative_numbers = true)]
    fuel: Option<u64>,

    #[command(flatten)]
    code: CodeOptions,

    #[command(flatten)]
    messages: MessageOptions,
}

impl Run {
    pub fn execute(mut self) -> Outcome {
        if self.source.has_text() {
            // With no FILE, the first word is an argument too.
            self.args.splice(..0, self.file.take().map(PathBuf::into_os_string));
        }
        let input = self.source.input(&self.file)?;
        let (compiler, source) = self.source.open(&input)?;
        let compiler =
            self.code.apply(compiler).engine(self.engine.into()).cancellable(self.timeout.is_some()).fuel(self.fuel);
        let program = self.messages.translate(&compiler, source, Goal::Run)?.into_program();

        let args = program.parse_arguments(&self.args)?;
        let runner = if io::stdout().is_terminal() { program.interactive_runner() } else { program.runner() };
        // The process is about to end, which frees the code, the stack and the heap faster.
        let mut runner = ManuallyDrop::new(runner?);
        if let Some(limit) = self.timeout {
            enforce(limit, runner.canceller()?, input.name())?;
        }
        let (stdin, stdout) = (io::stdin().lock(), streams::output());
        process::coping_with_refusals(|| runner.run(&args, stdin, stdout)).map_err(|error| match error {
            Error::Cancelled => Failure::Timeout(input.name()),
            error => error.into(),
        })
    }
}

/// Cancels the run when its time is up, so that it flushes its output. A program that is waiting on a stream cannot
/// notice that, and ends with the process.
fn enforce(limit: Duration, canceller: Canceller, file: String) -> Result<(), Failure> {
    const GRACE: Duration = Duration::from_millis(250);
    let watchdog = thread::Builder::new().spawn(move || {
        thread::sleep(limit);
        canceller.cancel();
        thread::sleep(GRACE);
        Failure::Timeout(file).exit()
    });
    watchdog.map(drop).map_err(|error| Failure::Call(format!("cannot start a thread for `--timeout`: {error}")))
}

fn parse_steps(text: &str) -> Result<u64, &'static str> {
    text.parse().map_err(|_| "fuel is a whole number of steps that fits in 64 bits, such as 1000000")
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("a time is a number of seconds above 0, such as 2 or 0.5")
}
