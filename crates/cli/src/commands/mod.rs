//! The commands, one a file.

mod build;
mod check;
mod completions;
mod emit;
mod explain;
mod explore;
mod fmt;
mod lsp;
mod repl;
mod run;

use crate::failure::Outcome;

// Only the command that is called has its options built.
#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Compile a program to machine code in memory, and run it
    Run(run::Run),
    /// Write a program that runs without quintet
    Build(build::Build),
    /// Report errors and warnings, and run nothing
    Check(check::Check),
    /// Print one stage of compilation
    Emit(emit::Emit),
    /// Lay source files out in their language's one style
    Fmt(fmt::Fmt),
    /// Run definitions, statements and expressions as they are entered
    Repl(repl::Repl),
    /// Write one web page that shows every stage
    Explore(explore::Explore),
    /// Serve an editor: a language server on standard input and output
    Lsp(lsp::Lsp),
    /// Explain the code of an error or a warning
    Explain(explain::Explain),
    /// Print a shell's script for completing quintet's commands
    Completions(completions::Completions),
}

impl Command {
    pub fn execute(self) -> Outcome {
        match self {
            Command::Run(command) => command.execute(),
            Command::Build(command) => command.execute(),
            Command::Check(command) => command.execute(),
            Command::Emit(command) => command.execute(),
            Command::Fmt(command) => command.execute(),
            Command::Repl(command) => command.execute(),
            Command::Explore(command) => command.execute(),
            Command::Lsp(command) => command.execute(),
            Command::Explain(command) => command.execute(),
            Command::Completions(command) => command.execute(),
        }
    }
}
