//! Prints a program as SSA, for the mode that reads that back.

use quintet::source::Source;
use quintet::stages::ssa::Observer;
use quintet::stages::ssa::format::{self, Form, Places};
use quintet::stages::ssa::ir::Module;
use quintet::stages::{Goal, Watcher, translate};
use quintet::{Compiler, Level};

/// The SSA after `lower`. It keeps the places of the source, so a run-time error reads the same.
pub fn lowered(compiler: &Compiler, source: Source, form: Form) -> Source {
    let mut printer = Printer { form, places: None, text: String::new() };
    translate(&compiler.clone().level(Level::O0), source, Goal::Module, &mut printer).unwrap();
    Source::new("lowered.ssa", printer.text)
}

struct Printer {
    form: Form,
    places: Option<Places>,
    text: String,
}

impl Observer for Printer {
    fn after(&mut self, pass: &'static str, module: &Module) {
        if pass == "lower" {
            self.text = format::write(module, self.form, false, self.places.as_ref());
        }
    }
}

impl Watcher for Printer {
    fn located(&mut self, places: &Places) {
        self.places = Some(places.clone());
    }
}
