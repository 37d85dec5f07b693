//! `quintet emit`.

use std::path::PathBuf;

use quintet::lang::{Hooks, Language};
use quintet::stages::ssa::format::{self, Form, Places};
use quintet::stages::ssa::ir::Module;
use quintet::stages::ssa::{Observer, Pass};
use quintet::stages::{self, Goal, Watcher};

use crate::failure::{Failure, Outcome};
use crate::input::SourceOptions;
use crate::messages::MessageOptions;
use crate::options::CodeOptions;
use crate::{command, terminal};

#[derive(clap::Args)]
pub struct Emit {
    /// The stage to print
    stage: Stage,

    /// The source file, or `-` for standard input
    file: Option<PathBuf>,

    #[command(flatten)]
    source: SourceOptions,

    /// Print SSA as this pass leaves it, each time that it runs
    #[arg(long, value_name = "PASS")]
    after: Option<String>,

    /// Print SSA as this pass finds it, each time that it runs
    #[arg(long, value_name = "PASS", conflicts_with = "after")]
    before: Option<String>,

    /// Print SSA as JSON. With a pass, that is the last time that the pass runs
    #[arg(long)]
    json: bool,

    /// Print the runtime's functions too
    #[arg(long)]
    runtime: bool,

    #[command(flatten)]
    code: CodeOptions,

    #[command(flatten)]
    messages: MessageOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    /// The source's words and signs
    Tokens,
    /// The syntax tree
    Ast,
    /// The typed language that all front ends target, as a `.qir` file
    Core,
    /// What the optimiser works on
    Ssa,
    /// What Cranelift is given
    Clif,
    /// Machine code for this machine
    Asm,
    /// The functions that `build --target c` writes
    C,
}

impl Stage {
    /// Fails if the language never shows this stage.
    fn require_hook(self, language: &dyn Language) -> Result<(), Failure> {
        let missing = match self {
            Stage::Tokens if !Hooks::of(language).tokens => "tokens",
            Stage::Ast if !Hooks::of(language).outline => "syntax tree",
            _ => return Ok(()),
        };
        let (language, command) = (language.name(), command::name());
        Err(Failure::Call(format!("{language} does not show its {missing}; `{command} emit core` shows what it makes")))
    }
}

impl Emit {
    pub fn execute(self) -> Outcome {
        let stage = match self.stage {
            Stage::Tokens => stages::Stage::Tokens,
            Stage::Ast => stages::Stage::Ast,
            Stage::Core => stages::Stage::Core,
            Stage::Ssa if self.json => stages::Stage::SsaJson,
            Stage::Ssa => stages::Stage::Ssa,
            Stage::Clif => stages::Stage::Clif,
            Stage::Asm => stages::Stage::Asm,
            Stage::C => stages::Stage::C,
        };
        if (self.pass().is_some() || self.json) && !matches!(self.stage, Stage::Ssa) {
            return Err(Failure::call("`--after`, `--before` and `--json` go with `emit ssa`"));
        }
        let (compiler, source) = self.source.open(&self.source.input(&self.file)?)?;

        let mut watcher = Snapshots {
            emit: &self,
            places: None,
            latest: Module::default(),
            passes: Vec::new(),
            snapshots: Vec::new(),
        };
        let goal = Goal::Show { stage, runtime: self.runtime };
        let language = compiler.language();
        let text =
            self.messages.translate_watching(&self.code.apply(compiler), source, goal, &mut watcher)?.into_bytes();
        if text.is_empty() {
            self.stage.require_hook(language)?;
        }
        let Snapshots { passes, snapshots, .. } = watcher;

        match self.pass() {
            None => terminal::print(&text)?,
            Some(_) if !snapshots.is_empty() => terminal::print(snapshots.join("\n").as_bytes())?,
            Some(pass) => return Err(Failure::Call(format!("no pass `{pass}` ran; these did: {}", passes.join(", ")))),
        }
        Ok(0)
    }

    fn pass(&self) -> Option<&str> {
        self.after.as_deref().or(self.before.as_deref())
    }
}

/// Keeps the text of the program at each run of the pass that `--after` or `--before` names.
struct Snapshots<'a> {
    emit: &'a Emit,
    places: Option<Places>,
    /// For `--before`, the module as the last pass left it.
    latest: Module,
    /// Each pass that ran, once.
    passes: Vec<&'static str>,
    snapshots: Vec<String>,
}

impl Watcher for Snapshots<'_> {
    fn located(&mut self, places: &Places) {
        self.places = Some(places.clone());
    }
}

impl Observer for Snapshots<'_> {
    fn after(&mut self, pass: &'static str, module: &Module) {
        if !self.passes.contains(&pass) {
            self.passes.push(pass);
        }
        if self.emit.pass().and_then(Pass::named).is_some_and(|wanted| wanted.name == pass) {
            let (when, shown) = if self.emit.before.is_some() { ("before", &self.latest) } else { ("after", module) };
            let write = |form| format::write(shown, form, self.emit.runtime, self.places.as_ref());
            if self.emit.json {
                // Whoever reads JSON expects one value.
                self.snapshots = vec![write(Form::Json)];
            } else {
                self.snapshots.push(format!("// {when} {pass}\n{}", write(Form::Text)));
            }
        }
        if self.emit.before.is_some() {
            self.latest = module.clone();
        }
    }
}
