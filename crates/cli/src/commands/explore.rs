//! `quintet explore`.

use std::path::PathBuf;

use quintet::stages::{Goal, Product};

use crate::explore::Recorder;
use crate::failure::{Failure, Outcome};
use crate::files;
use crate::input::SourceOptions;
use crate::messages::MessageOptions;
use crate::options::CodeOptions;

#[derive(clap::Args)]
pub struct Explore {
    /// The source file, or `-` for standard input
    file: Option<PathBuf>,

    /// The page to write, or `-` for standard output [default: named after the source, in this folder]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    code: CodeOptions,

    #[command(flatten)]
    messages: MessageOptions,
}

impl Explore {
    pub fn execute(self) -> Outcome {
        let input = self.source.input(&self.file)?;
        let (compiler, source) = self.source.open(&input)?;
        let output = files::choose_output(self.output.as_deref(), input.path(), "html")?;

        let mut recorder = Recorder::new(self.code.machine.level);
        let outcome =
            match self.messages.translate_watching(&self.code.apply(compiler), source, Goal::Module, &mut recorder) {
                Ok(Product::Module(module)) => Ok(recorder.back_ends(&module)?),
                Ok(_) => unreachable!("the goal was a module"),
                // The page shows the errors.
                Err(Failure::Source) => Err(Failure::Source),
                Err(failure) => return Err(failure),
            };
        files::replace(&output, recorder.into_page().as_bytes(), false)?;
        outcome.map(|()| 0)
    }
}
