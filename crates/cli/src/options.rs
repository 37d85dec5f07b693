//! The options of the commands that generate code.

use quintet::source::closest;
use quintet::stages::ssa::{PASSES, Pass, Role, Selection};
use quintet::{Compiler, Level};

use crate::languages;

#[derive(clap::Args)]
pub struct CodeOptions {
    #[arg(long, value_name = "NAME")]
    #[arg(help = if languages::has_dsl() { "The dsl function to call" } else { "The function to call" })]
    #[arg(hide = !languages::has_dsl())]
    entry: Option<String>,

    /// Run just these optimising passes, in this order
    #[arg(long, value_name = "A,B,…", value_parser = parse_passes, conflicts_with = "skip")]
    passes: Option<PassList>,

    /// Run the level's passes without these
    #[arg(long, value_name = "A,B,…", value_parser = parse_passes)]
    skip: Option<PassList>,

    #[command(flatten)]
    pub machine: MachineOptions,
}

#[derive(Clone)]
struct PassList(Vec<&'static str>);

#[derive(clap::Args)]
pub struct MachineOptions {
    /// Optimise: 0 not at all, 1 as a C compiler does, 2 also to change a program's growth rate
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", value_parser = parse_level)]
    pub level: Level,

    /// The most heap that the program may use, such as 64M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_heap: Option<u64>,

    /// The most stack that the program may use [default: 2G, or less in a small container]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_stack: Option<u64>,

    /// Make the program fail if the compiler's code leaks memory or frees it twice
    #[arg(long)]
    audit_memory: bool,
}

impl CodeOptions {
    pub fn apply<'a>(&'a self, compiler: Compiler<'a>) -> Compiler<'a> {
        let passes = match (&self.passes, &self.skip) {
            (Some(PassList(names)), _) => Selection::Only(names),
            (None, Some(PassList(names))) => Selection::AllBut(names),
            (None, None) => Selection::AllBut(&[]),
        };
        self.machine.apply(compiler.entry(self.entry.as_deref()).passes(passes))
    }
}

impl MachineOptions {
    pub fn apply<'a>(&self, compiler: Compiler<'a>) -> Compiler<'a> {
        let compiler = compiler.level(self.level).audit_memory(self.audit_memory);
        let compiler = self.max_heap.into_iter().fold(compiler, Compiler::max_heap);
        self.max_stack.into_iter().fold(compiler, Compiler::max_stack)
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Engine {
    /// Machine code
    Jit,
    /// The reference interpreter
    Interp,
}

impl From<Engine> for quintet::Engine {
    fn from(engine: Engine) -> quintet::Engine {
        match engine {
            Engine::Jit => quintet::Engine::Machine,
            Engine::Interp => quintet::Engine::Interpreter,
        }
    }
}

fn parse_level(text: &str) -> Result<Level, &'static str> {
    match text {
        "0" => Ok(Level::O0),
        "1" => Ok(Level::O1),
        "2" => Ok(Level::O2),
        _ => Err("the levels are -O0, -O1 and -O2"),
    }
}

/// Names between commas, of which there may be none.
fn parse_passes(text: &str) -> Result<PassList, String> {
    let optional = || PASSES.iter().filter(|pass| pass.role != Role::Required).map(|pass| pass.name);
    let parse = |name: &str| match Pass::named(name) {
        Some(pass) if pass.role == Role::Required => {
            Err(format!("every program needs `{name}`, so it always runs, in its own place"))
        }
        Some(pass) => Ok(pass.name),
        None => Err(match closest(name, optional()) {
            Some(meant) => format!("there is no pass `{name}`; did you mean `{meant}`?"),
            None => format!("there is no pass `{name}`; the passes are {}", Vec::from_iter(optional()).join(", ")),
        }),
    };
    text.split(',').map(str::trim).filter(|name| !name.is_empty()).map(parse).collect::<Result<_, _>>().map(PassList)
}

/// A number of bytes, with a unit that is a power of 1024.
fn parse_size(text: &str) -> Result<u64, &'static str> {
    const MOST: u64 = 1 << 46;
    let (number, unit) = text.split_at(text.find(|it: char| !it.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let size = shift.and_then(|shift| number.parse::<u64>().ok()?.checked_mul(1 << shift));
    size.filter(|size| (1..=MOST).contains(size))
        .ok_or("a size is a whole number with K, M, G or no unit, from 1 to 64T")
}
