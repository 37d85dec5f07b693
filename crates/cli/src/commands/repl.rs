//! `quintet repl`.

use quintet::Compiler;
use quintet::lang::{self, LANGUAGES};

use crate::failure::{Failure, Outcome};
use crate::messages::FormatOption;
use crate::options::{Engine, MachineOptions};
use crate::repl::{self, Settings};

#[derive(clap::Args)]
pub struct Repl {
    /// The language
    #[arg(long, value_name = "NAME")]
    lang: String,

    /// Stop at the first entry that fails, with the status that `run` would give
    #[arg(long)]
    fail_fast: bool,

    /// What runs the entries
    #[arg(long, default_value = "jit")]
    engine: Engine,

    #[command(flatten)]
    machine: MachineOptions,

    #[command(flatten)]
    format: FormatOption,
}

impl Repl {
    pub fn execute(self) -> Outcome {
        let Repl { lang, fail_fast, engine, machine, format } = self;
        _ = Compiler::for_language(&lang)?;
        let Some((language, prompt)) = lang::by_name(&lang).and_then(|it| Some((it, it.prompt()?))) else {
            let others: Vec<&str> = LANGUAGES.iter().filter(|it| it.prompt().is_some()).map(|it| it.name()).collect();
            return Err(Failure::Call(format!("{lang} cannot be used at a prompt; these can: {}", others.join(", "))));
        };
        repl::run(&Settings { language, prompt, fail_fast, engine: engine.into(), machine, format })
    }
}
