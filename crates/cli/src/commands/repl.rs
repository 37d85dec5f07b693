//! `quintet repl`.

use quintet::lang::Language;

use crate::failure::{Failure, Outcome};
use crate::messages::FormatOption;
use crate::options::{Engine, MachineOptions};
use crate::repl::{self, Settings};
use crate::{command, languages};

#[derive(clap::Args)]
pub struct Repl {
    /// The language
    #[arg(long, value_name = "NAME", required = languages::sole().is_none())]
    lang: Option<String>,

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
        let language = match lang {
            Some(name) => languages::compiler_for_name(&name)?.language(),
            None => languages::sole().expect("`--lang` is required where there is a choice"),
        };
        let prompt = language.prompt().ok_or_else(|| no_prompt(language))?;
        repl::run(&Settings { language, prompt, fail_fast, engine: engine.into(), machine, format })
    }
}

fn no_prompt(language: &dyn Language) -> Failure {
    let others = Vec::from_iter(languages::all().iter().filter(|it| it.prompt().is_some()).map(|it| it.name()));
    let advice = if others.is_empty() {
        format!(": put the program in a file, and use `{} run`", command::name())
    } else {
        format!("; these can: {}", others.join(", "))
    };
    Failure::Call(format!("{} cannot be used at a prompt{advice}", language.name()))
}
