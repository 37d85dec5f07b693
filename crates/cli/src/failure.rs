//! The ways in which a command fails, and the exit status of each.

use std::fmt::Display;
use std::io;
use std::path::Path;

use quintet::Error;

use crate::{command, terminal};

/// A command's exit status, or why it failed.
pub type Outcome = Result<u8, Failure>;

pub enum Failure {
    /// The source has errors, which have been shown.
    Source,
    /// The command line is wrong, or names a file that cannot be used.
    Call(String),
    /// A run-time error, as its whole line.
    Run(String),
    /// The program in this file ran out of time.
    Timeout(String),
    /// The system refused memory to the command itself.
    OutOfMemory,
    /// A fault in the command.
    Internal(String),
}

impl Failure {
    pub fn call(message: impl Display) -> Failure {
        Failure::Call(message.to_string())
    }

    /// `verb` is "read" or "write".
    pub fn file(verb: &str, path: &Path, error: io::Error) -> Failure {
        let cause = error.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Failure::Call(format!("cannot {verb} `{}`: {cause}", path.display()))
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self) -> u8 {
        let (status, message) = match self {
            Failure::Source => return 1,
            Failure::OutOfMemory => {
                // There is no memory to build a message in.
                ["error: out of memory: the system gives ", command::name(), " no more\n"]
                    .into_iter()
                    .for_each(terminal::tell);
                return 70;
            }
            Failure::Call(message) => (2, format!("error: {}", terminal::printable(&message))),
            Failure::Run(line) => (70, line),
            Failure::Internal(cause) => {
                let (name, version) = (command::name(), command::version());
                let note = format!("this is {name}'s fault, not your program's; please report it with the source file");
                (101, format!("error: internal error in {name} {version}: {cause}\nnote: {note}"))
            }
            Failure::Timeout(file) => (124, terminal::printable(&format!("{file}: error: time limit exceeded"))),
        };
        terminal::tell(&(message + "\n"));
        status
    }

    pub fn exit(self) -> ! {
        // Holding the lock to the end keeps a second thread that fails from saying so too.
        let _last_word = io::stderr().lock();
        std::process::exit(self.report().into())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        match error {
            Error::Compile(_) => Failure::Source,
            Error::Run(error) => Failure::Run(error.to_string()),
            Error::Internal(cause) => Failure::Internal(cause),
            error => Failure::call(error),
        }
    }
}
