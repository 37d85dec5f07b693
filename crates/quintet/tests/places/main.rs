//! Each instruction knows the place in the source that it came from, and each statement keeps its instructions.

mod cases;
mod examples;

use quintet::lang::{self, Entry};
use quintet::source::{Position, Source, Span};
use quintet::stages::ssa::ir::{Block, Function, Inst, Module};
use quintet::stages::ssa::{self, Environment, Observer, Options};
use quintet::{Level, core};

const LEVELS: [Level; 3] = [Level::O0, Level::O1, Level::O2];

/// A program that has no errors.
struct Sample {
    source: Source,
    core: core::Program,
}

impl Sample {
    /// The name's ending picks the language.
    fn new(name: &str, text: &str) -> Sample {
        let source = Source::new(name, text);
        let language = lang::by_ending(name.rsplit('.').next().unwrap()).unwrap();
        let (analysis, diagnostics) = lang::analyse(language, &source);
        assert!(!diagnostics.has_errors(), "{name}: {diagnostics:?}");
        let core = analysis.lower(Entry::Default).unwrap();
        drop(analysis);
        core::check(&core).unwrap();
        Sample { source, core }
    }

    /// The module that a back end gets.
    fn finished(&self, level: Level) -> Module {
        self.compile(level, &mut ())
    }

    /// The module as the first run of a pass leaves it.
    fn after(&self, pass: &'static str, level: Level) -> Module {
        let mut snapshot = Snapshot { pass, module: None };
        self.compile(level, &mut snapshot);
        snapshot.module.unwrap_or_else(|| panic!("`{pass}` does not run at {level:?}"))
    }

    fn compile(&self, level: Level, observer: &mut dyn Observer) -> Module {
        let locate = |span: Span| {
            let Position { line, column } = self.source.position(span.start);
            (line, column)
        };
        let environment = Environment::Standalone { file: self.source.name(), locate: &locate };
        ssa::compile(&self.core, &Options { level, environment, ..Options::default() }, observer)
    }

    /// The line on which a span starts, or 0 for none.
    fn line(&self, span: Span) -> u32 {
        if span == Span::NONE { 0 } else { self.source.position(span.start).line }
    }
}

struct Snapshot {
    pass: &'static str,
    module: Option<Module>,
}

impl Observer for Snapshot {
    fn after(&mut self, pass: &'static str, module: &Module) {
        if pass == self.pass {
            self.module.get_or_insert_with(|| module.clone());
        }
    }
}

/// Whether the source has the function, or the one that it is a copy of. The compiler's own have no place to point at.
fn is_written(function: &Function) -> bool {
    function.span != Span::NONE
}

fn instructions(module: &Module) -> impl Iterator<Item = &Inst> {
    module.functions.items().iter().flat_map(Function::instructions)
}

fn blocks(module: &Module) -> impl Iterator<Item = &Block> {
    module.functions.items().iter().flat_map(|function| function.blocks.items())
}
