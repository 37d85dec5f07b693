//! What the optimiser does to a loop or a recursion does not depend on how it is spelt.
//!
//! Each kernel here is written out in many ways and in several languages. Every spelling must draw the same remark, and
//! print what the first prints in the interpreter.

mod loops;
mod recursions;

use quintet::source::Source;
use quintet::stages::ssa::{Observer, Remark};
use quintet::stages::{Goal, Watcher, translate};
use quintet::{Compiler, Engine};

/// One way to write a kernel.
struct Program {
    language: &'static str,
    text: String,
}

#[derive(Default)]
struct Remarks(Vec<String>);

impl Watcher for Remarks {}

impl Observer for Remarks {
    fn wants_each_pass(&self) -> bool {
        false
    }

    fn wants_remarks(&self) -> bool {
        true
    }

    fn remark(&mut self, remark: Remark) {
        self.0.push(remark.message);
    }
}

impl Program {
    /// The digits that it prints for the size `n`, which it takes as an argument or as input, and the remarks on it.
    fn run(&self, engine: Engine, n: i64) -> (String, Vec<String>) {
        let compiler = Compiler::for_language(self.language).unwrap().engine(engine);
        let mut remarks = Remarks::default();
        let product = translate(&compiler, Source::new("kernel", self.text.clone()), Goal::Run, &mut remarks);
        let program = product.unwrap_or_else(|error| panic!("{error}\n{}", self.text)).into_program();
        let args = if matches!(self.language, "qir" | "dsl") { vec![n] } else { Vec::new() };
        let mut output = Vec::new();
        program.run(&args, format!("{n}\n").as_bytes(), &mut output).unwrap();
        (String::from_utf8(output).unwrap().trim().to_owned(), remarks.0)
    }
}

/// Each program must draw at least `times` remarks that hold this text.
fn assert_all_alike(programs: &[Program], n: i64, (remark, times): (&str, usize)) {
    let expected = programs[0].run(Engine::Interpreter, n).0;
    let mut missed = Vec::new();
    for program in programs {
        let (output, remarks) = program.run(Engine::default(), n);
        assert_eq!(output, expected, "{}", program.text);
        if remarks.iter().filter(|made| made.contains(remark)).count() < times {
            missed.push(format!("{}\n{remarks:?}\n", program.text));
        }
    }
    assert!(missed.is_empty(), "{} of {} lack \"{remark}\":\n\n{}", missed.len(), programs.len(), missed.join("\n"));
}
