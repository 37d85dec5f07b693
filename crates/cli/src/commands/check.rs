//! `quintet check`.

use std::path::PathBuf;

use quintet::stages::Goal;

use crate::failure::{Failure, Outcome};
use crate::input::{Input, SourceOptions};
use crate::messages::MessageOptions;

#[derive(clap::Args)]
pub struct Check {
    /// The source files, or `-` for standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    messages: MessageOptions,
}

impl Check {
    /// Checks every file, whatever becomes of the others, and gives the gravest status.
    pub fn execute(self) -> Outcome {
        let inputs = self.source.inputs(&self.files)?;
        Ok(inputs.iter().map(|input| self.check(input).unwrap_or_else(Failure::report)).fold(0, u8::max))
    }

    fn check(&self, input: &Input) -> Outcome {
        let (compiler, source) = self.source.open(input)?;
        self.messages.translate(&compiler, source, Goal::Check).map(|_| 0)
    }
}
