//! `quintet build`.

use std::path::PathBuf;

use quintet::stages::backend::native::{self, Architecture};
use quintet::stages::{self, Goal};

use crate::failure::{Failure, Outcome};
use crate::input::SourceOptions;
use crate::messages::MessageOptions;
use crate::options::CodeOptions;
use crate::{command, files};

#[derive(clap::Args)]
pub struct Build {
    /// The source file, or `-` for standard input
    file: Option<PathBuf>,

    /// The file to write, or `-` for standard output [default: named after the source, in this folder]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    source: SourceOptions,

    /// What the program will run on [default: this machine]
    #[arg(long)]
    target: Option<Target>,

    /// Which processors a Linux executable runs on
    #[arg(long, default_value = "baseline")]
    cpu: Cpu,

    #[command(flatten)]
    code: CodeOptions,

    #[command(flatten)]
    messages: MessageOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// A static executable for Linux on Intel and AMD processors
    #[value(name = "x86_64-linux")]
    X86_64Linux,
    /// A static executable for Linux on Arm processors
    Aarch64Linux,
    /// A WASI preview 1 command
    Wasm,
    /// One C11 file for POSIX systems
    C,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Cpu {
    /// Every processor of the family
    Baseline,
    /// Those that can do all that this machine's can
    Native,
}

impl Build {
    pub fn execute(self) -> Outcome {
        let target = self.target()?;
        let input = self.source.input(&self.file)?;
        let (compiler, source) = self.source.open(&input)?;
        let output = files::choose_output(self.output.as_deref(), input.path(), ending(target))?;
        let bytes = self.messages.translate(&self.code.apply(compiler), source, Goal::Build(target))?.into_bytes();
        files::replace(&output, &bytes, matches!(target, stages::Target::Linux(_)))?;
        Ok(0)
    }

    fn target(&self) -> Result<stages::Target, Failure> {
        let cpu = if self.cpu == Cpu::Native { native::Cpu::Native } else { native::Cpu::Baseline };
        let linux = |architecture| Ok(stages::Target::Linux(native::Target { architecture, cpu }));
        match (self.target, Architecture::HOST) {
            (Some(Target::X86_64Linux), _) => linux(Architecture::X86_64),
            (Some(Target::Aarch64Linux), _) => linux(Architecture::Aarch64),
            (Some(_), _) if self.cpu == Cpu::Native => Err(Failure::call("`--cpu native` is only for Linux targets")),
            (Some(Target::Wasm), _) => Ok(stages::Target::Wasm),
            (Some(Target::C), _) => Ok(stages::Target::C),
            (None, Some(host)) if cfg!(target_os = "linux") => linux(host),
            (None, _) => Err(Failure::Call(format!(
                "{} writes executables only for Linux on x86-64 and aarch64. For another POSIX system, build with \
                 `--target c` and compile the result with `cc -std=c11 -O2 -pthread`; or use `--target wasm`",
                command::name()
            ))),
        }
    }
}

fn ending(target: stages::Target) -> &'static str {
    match target {
        stages::Target::Linux(_) => "",
        stages::Target::Wasm => "wasm",
        stages::Target::C => "c",
    }
}
