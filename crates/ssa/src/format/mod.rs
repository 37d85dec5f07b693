//! SSA outside the compiler: as text for people, and as JSON for programs. `docs/ssa.md` describes both forms.
//!
//! ```text
//!            text/print             text/parser
//! Module ──┬────────────► text ──────────────────┬─► Document ── resolve ──► Module
//!          └────────────► JSON ──────────────────┘
//!            json/write             json/read
//! ```
//!
//! Reading stops at the first mistake. Most SSA is written by a program, whose one mistake would be reported many times.

pub mod codes;
mod document;
mod json;
mod names;
mod places;
mod resolve;
mod scope;
mod spelling;
mod subjects;
mod text;

use std::sync::Arc;

use quintet_source::{Diagnostic, Severity, Source};

pub(crate) use self::document::Document;
use self::names::Names;
pub use self::places::Places;
pub(crate) use self::resolve::resolve;
pub use self::text::{Line, Listings};
use crate::analysis::CallGraph;
use crate::ir::{FunctionId, GlobalId, Module, Origin};

/// What both forms call themselves.
const FORMAT: &str = "quintet-ssa";
/// The version of both forms. It goes up when something that could be read before would be refused or misread.
const VERSION: i64 = 1;

/// What was read, or the first mistake.
pub type Reading<T> = Result<T, Box<Diagnostic>>;

/// A way to write SSA down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// For people.
    Text,
    /// For programs.
    Json,
}

/// Writes the functions that the roots reach, and the runtime's among them only if `runtime` is set.
pub fn write(module: &Module, form: Form, runtime: bool, places: Option<&Places>) -> String {
    let contents = Contents::new(module, runtime);
    match form {
        Form::Text => text::print(module, &contents, places),
        Form::Json => json::write(module, &contents, places),
    }
}

/// Reads a module of any phase in either form, and verifies it. Its spans point into `source`.
///
/// It may reach raw memory, so this is for tests of single passes. What is to be run goes through [`admit`](crate::admit()).
pub fn read(source: &Arc<Source>) -> Reading<(Module, Places)> {
    resolve(&parse(source)?, source)
}

/// Reads either form, without looking at what its names mean.
pub(crate) fn parse(source: &Source) -> Reading<Document<'_>> {
    if let Some(problem) = source.problem().filter(|problem| problem.severity() == Severity::Error) {
        return Err(problem.into());
    }
    if source.text().trim_start().starts_with(['{', '[']) {
        json::read(source.text())
    } else {
        text::parse(source.text())
    }
}

/// The parts of a module that are written.
struct Contents {
    functions: Vec<FunctionId>,
    /// Those that these functions use.
    globals: Vec<GlobalId>,
}

impl Contents {
    fn new(module: &Module, runtime: bool) -> Contents {
        let graph = CallGraph::new(module);
        let is_shown =
            |&id: &FunctionId| graph.is_reached(id) && (runtime || module.functions[id].origin == Origin::Program);
        let functions: Vec<FunctionId> = module.functions.ids().filter(is_shown).collect();
        let values = functions.iter().flat_map(|&id| module.functions[id].values.items());
        let mut globals: Vec<GlobalId> = values.filter_map(|inst| spelling::global_in(module, inst.op)).collect();
        globals.sort_unstable();
        globals.dedup();
        Contents { functions, globals }
    }
}
