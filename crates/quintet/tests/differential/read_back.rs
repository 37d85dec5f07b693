//! Prints a program as core or as SSA, for the modes that read those back.

use quintet::source::Source;
use quintet::stages::ssa::Observer;
use quintet::stages::ssa::format::{self, Form, Places};
use quintet::stages::ssa::ir::Module;
use quintet::stages::{Goal, Stage, Watcher, translate};
use quintet::{Compiler, Level};

const PRINTED_CORE: &str = "printed.qir";

/// What `emit core` prints.
pub fn core(compiler: &Compiler, source: Source) -> Source {
    let goal = Goal::Show { stage: Stage::Core, runtime: false };
    Source::decode(PRINTED_CORE, translate(compiler, source, goal, &mut ()).unwrap().into_bytes())
}

/// An error of printed [`core`], moved to the place of the `original` one if each is in its own source. A place that
/// `at` names must be the same already.
pub fn placed_as(error: &str, original: &str, source: &str) -> String {
    const AFTER_PLACE: &str = ": error: ";
    match (error.split_once(AFTER_PLACE), original.split_once(AFTER_PLACE)) {
        (Some((own, message)), Some((place, _))) if own.starts_with(PRINTED_CORE) && place.starts_with(source) => {
            format!("{place}{AFTER_PLACE}{message}")
        }
        _ => error.to_owned(),
    }
}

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
