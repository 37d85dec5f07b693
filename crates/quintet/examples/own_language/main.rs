//! Runs a language of its own, which is in the folder `brainfuck`, with only the library.
//!
//! Run it with `cargo run -p quintet --example own_language`, and add a file's name to run that file.

use std::{env, fs, io, process};

use quintet::Compiler;

use brainfuck::Brainfuck;

mod brainfuck;
#[cfg(test)]
mod tests;

const ALPHABET: &str = "
    ++++++++ [>++++++++++++<-] >+   the second cell holds the letter a
    <+++++ [>>+++++<<-] >>+         and the third counts 26 letters
    [<.+>-] ++++++++++.";

fn main() {
    if let Err(error) = run(env::args().nth(1)) {
        eprintln!("{error}");
        process::exit(1);
    }
}

fn run(file: Option<String>) -> Result<u8, Box<dyn std::error::Error>> {
    let text = file.as_ref().map_or(Ok(ALPHABET.into()), fs::read)?;
    let program = Compiler::new(&Brainfuck).compile(file.as_deref().unwrap_or("alphabet.b"), text)?;
    if !program.warnings().diagnostics().is_empty() {
        eprintln!("{}", program.warnings());
    }
    Ok(program.run(&[], io::stdin(), io::stdout())?)
}
