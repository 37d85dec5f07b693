//! `quintet fmt`.

use std::path::PathBuf;

use quintet::lang::{self, FormatError};

use crate::failure::{Failure, Outcome};
use crate::input::{Input, SourceOptions};
use crate::messages::MessageOptions;
use crate::{diff, files, terminal};

#[derive(clap::Args)]
// Nothing is compiled, so these would have nothing to say.
#[command(mut_arg("remarks", |it| it.hide(true)), mut_arg("timings", |it| it.hide(true)))]
pub struct Fmt {
    /// The source files, or `-` for standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Change nothing: show what would change, and exit with 1 if anything would
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    messages: MessageOptions,
}

impl Fmt {
    pub fn execute(self) -> Outcome {
        self.source.each_input(&self.files, |input| self.format(input))
    }

    fn format(&self, input: &Input) -> Outcome {
        let (compiler, source) = self.source.open(input)?;
        let text = lang::format(compiler.language(), &source).map_err(|error| match error {
            FormatError::Syntax(diagnostics) => {
                self.messages.show_diagnostics(&diagnostics, &source);
                Failure::Source
            }
            error => Failure::Call(format!("cannot format `{}`: {error}", source.name())),
        })?;
        let differs = text != source.text();
        // A pipe with a name, as from `<(...)`, cannot take the result back.
        match input.path().filter(|path| path.is_file()) {
            _ if self.check && differs => diff::show(source.name(), source.text(), &text)?,
            _ if self.check => {}
            Some(path) if differs => files::rewrite(path, &source.encode(&text))?,
            Some(_) => {}
            None => terminal::print(&source.encode(&text))?,
        }
        Ok(u8::from(self.check && differs))
    }
}
