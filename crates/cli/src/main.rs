//! The `quintet` command. Only this crate touches files, the terminal or the environment.
#![cfg_attr(all(unix, not(test)), no_main)]

mod commands;
mod diff;
mod explore;
mod failure;
mod files;
mod folders;
mod input;
mod lsp;
mod memory;
mod messages;
mod options;
mod process;
mod repl;
mod streams;
mod terminal;
#[cfg(all(unix, not(test)))]
mod unix_main;

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use clap::Parser;

/// An optimising compiler for calc, dsl, nx, fnc and lama
#[derive(Parser)]
#[command(name = "quintet", bin_name = "quintet", version, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

#[cfg(any(not(unix), test))]
fn main() {
    start(std::env::args_os().collect())
}

/// Carries out a command line, whose first word is the program's name.
fn start(words: Vec<OsString>) -> ! {
    process::prepare();
    memory::measure_stack();
    match Cli::try_parse_from(words).map_or_else(|answer| show_usage(&answer), |cli| cli.command.execute()) {
        Ok(status) => std::process::exit(status.into()),
        Err(failure) => failure.exit(),
    }
}

/// Shows the help, the version, or what is wrong with the call. clap could, but would not notice a failure to write.
fn show_usage(answer: &clap::Error) -> failure::Outcome {
    let text = |in_colour| if in_colour { answer.render().ansi().to_string() } else { answer.render().to_string() };
    if answer.use_stderr() {
        terminal::tell(&text(terminal::wants_colour()));
        return Ok(2);
    }
    terminal::print(text(io::stdout().is_terminal() && terminal::allows_colour()).as_bytes())?;
    Ok(0)
}
