//! `quintet fmt`.

use std::path::{Path, PathBuf};

use quintet::lang::{self, FormatError, Language};
use quintet::source::Source;

use crate::diff::Version;
use crate::failure::{Failure, Outcome};
use crate::input::{Input, SourceOptions};
use crate::messages::MessageOptions;
use crate::{diff, files, languages, terminal};

#[derive(clap::Args)]
// Nothing is compiled, so these would have nothing to say.
#[command(mut_arg("remarks", |it| it.hide(true)), mut_arg("timings", |it| it.hide(true)))]
pub struct Fmt {
    /// The source files or folders of them, or `-` for standard input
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
        // A folder's sources that cannot be formatted are passed over, unless that is all that the command can read.
        let suits = |language: &dyn Language| has_layout(language) || !languages::own().any(has_layout);
        self.source.each_input(&self.files, suits, &self.messages, |input| self.format(input))
    }

    fn format(&self, input: &Input) -> Outcome {
        let compiler = self.source.compiler(input)?;
        let bytes = input.read_bytes()?;
        let stored = if self.check { bytes.clone().unwrap_or_default() } else { Vec::new() };
        let source = input.decode(bytes);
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
            _ if self.check && differs => {
                let old = Version { text: source.text(), bytes: &stored };
                let new = Version { text: &text, bytes: &source.encode(&text) };
                diff::show(input.path().unwrap_or(Path::new(source.name())), old, new)?;
            }
            _ if self.check => {}
            Some(path) if differs => files::rewrite(path, &source.encode(&text))?,
            Some(_) => {}
            None => terminal::print(&source.encode(&text))?,
        }
        Ok(u8::from(self.check && differs))
    }
}

fn has_layout(language: &dyn Language) -> bool {
    !matches!(lang::format(language, &Source::new("", "")), Err(FormatError::NoLayout(_)))
}
