//! Finds out whether a program really makes a cycle. The search says little about the collector if few do.

use std::cell::Cell;
use std::io;

use quintet::source::Source;
use quintet::stages::ssa::Observer;
use quintet::stages::{Goal, Watcher, translate};
use quintet::{Compiler, Engine};
use quintet_core::interpreter::{self, Host};

use crate::generate::Program;

/// Whether the interpreter's collector frees anything, in the run or at its end. A cycle that the program breaks again
/// does not count.
pub fn are_made(compiler: &Compiler, source: Source, program: &Program) -> bool {
    let mut run = Run { program, made_a_cycle: Cell::new(false) };
    translate(&compiler.clone().engine(Engine::Interpreter), source, Goal::Run, &mut run).unwrap();
    run.made_a_cycle.get()
}

struct Run<'a> {
    program: &'a Program,
    made_a_cycle: Cell<bool>,
}

impl Observer for Run<'_> {}

impl Watcher for Run<'_> {
    fn lowered(&mut self, core: &quintet_core::Program) {
        let (mut input, mut output) = (self.program.input.as_bytes(), io::sink());
        let host = Host { made_a_cycle: Some(&self.made_a_cycle), ..Host::new(&mut input, &mut output) };
        _ = interpreter::call(core, core.entry.expect("a run has an entry"), &self.program.arguments, host);
    }
}
