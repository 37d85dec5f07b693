//! The `quintet` command. Only this crate touches files, the terminal or the environment.

mod commands;
mod diff;
mod explore;
mod failure;
mod files;
mod input;
mod lsp;
mod memory;
mod messages;
mod options;
mod process;
mod repl;
mod terminal;

use clap::Parser;

/// An optimising compiler for calc, dsl, nx, fnc and lama
#[derive(Parser)]
#[command(name = "quintet", bin_name = "quintet", version, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() {
    process::prepare();
    memory::measure_stack();
    match Cli::parse().command.execute() {
        Ok(status) => std::process::exit(status.into()),
        Err(failure) => failure.exit(),
    }
}
