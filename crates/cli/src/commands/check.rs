//! `quintet check`.

use std::path::PathBuf;

use quintet::stages::Goal;

use crate::failure::Outcome;
use crate::input::{Input, SourceOptions};
use crate::messages::MessageOptions;

#[derive(clap::Args)]
pub struct Check {
    /// The source files or folders of them, or `-` for standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    messages: MessageOptions,
}

impl Check {
    pub fn execute(self) -> Outcome {
        self.source.each_input(&self.files, |_| true, &self.messages, |input| self.check(input))
    }

    fn check(&self, input: &Input) -> Outcome {
        let (compiler, source) = self.source.open(input)?;
        self.messages.translate(&compiler, source, Goal::Check).map(|_| 0)
    }
}
