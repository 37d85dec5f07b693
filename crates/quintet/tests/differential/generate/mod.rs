//! Generators of valid programs that end soon, biased toward what the optimiser looks for.

mod calc;
mod closed_form;
mod count;
mod counted_recursion;
mod dialect;
mod dice;
mod divisions;
mod dsl;
mod fnc;
mod lama;
mod loops;
mod nx;
mod passes;
mod qir;
mod recursion;

use std::fmt::{self, Display, Formatter};

use dialect::State;
pub use dice::Part;

/// A program, and what to run it on.
#[derive(Default)]
pub struct Program {
    pub source: String,
    pub input: String,
    pub arguments: Vec<i64>,
    /// What the mode `passes` runs.
    pub passes: Vec<&'static str>,
    /// What the mode `skip` leaves out.
    pub skipped: Vec<&'static str>,
}

impl Program {
    /// What shrinking makes smaller.
    pub fn size(&self) -> usize {
        self.source.len() + self.passes.len() + self.skipped.len()
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "arguments: {:?}\ninput: {:?}\n{}", self.arguments, self.input, self.source)
    }
}

/// The program of a seed with some parts pruned, and the parts that it still has.
pub fn generate(language: &str, seed: u64, pruned: &[Part]) -> (Program, Vec<Part>) {
    let mut state = State::new(dice::Dice::new(seed, pruned));
    let program = match language {
        "calc" => calc::program(&mut state),
        "dsl" => dsl::program(&mut state),
        "nx" => nx::program(&mut state),
        "fnc" => fnc::program(&mut state),
        "lama" => lama::program(&mut state),
        // Seven shares no factor with the numbers by which seeds pick their levels and modes.
        "qir" => qir::program(&mut state, seed % 7 >= 2),
        _ => panic!("there is no generator for {language}"),
    };
    let (passes, skipped) = (passes::list(&mut state.dice), passes::skipped(&mut state.dice));
    (Program { passes, skipped, ..program }, state.dice.parts)
}

/// Statements, one a line, between braces.
fn braces(statements: &[String]) -> String {
    let lines = statements.iter().flat_map(|statement| statement.lines());
    format!("{{\n{}}}", String::from_iter(lines.map(|line| format!("  {line}\n"))))
}

/// Items, one a line. A pruned one is empty and takes no line.
fn lines(items: &[String]) -> String {
    items.iter().flat_map(|item| item.lines()).map(|line| format!("{line}\n")).collect()
}
