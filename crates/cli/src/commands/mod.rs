//! The tools, or subcommands, one a file.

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

use crate::command;
use crate::failure::Outcome;

// Only the tool that is called has its options built.
#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Tool {
    /// Compile a program to machine code in memory, and run it
    Run(run::Run),
    #[command(about = format!("Write a program that runs without {}", command::name()))]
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
    #[command(about = format!("Print a shell's script for completing {}'s commands", command::name()))]
    Completions(completions::Completions),
}

impl Tool {
    pub fn execute(self) -> Outcome {
        match self {
            Tool::Run(tool) => tool.execute(),
            Tool::Build(tool) => tool.execute(),
            Tool::Check(tool) => tool.execute(),
            Tool::Emit(tool) => tool.execute(),
            Tool::Fmt(tool) => tool.execute(),
            Tool::Repl(tool) => tool.execute(),
            Tool::Explore(tool) => tool.execute(),
            Tool::Lsp(tool) => tool.execute(),
            Tool::Explain(tool) => tool.execute(),
            Tool::Completions(tool) => tool.execute(),
        }
    }
}
