//! A function's CLIF and machine code as text, each line with the source that it came from.

mod assembly;
mod clif;
mod decode;

use cranelift_codegen::ir::{self, SourceLoc};
use quintet_source::Span;
use quintet_ssa::Level;
use quintet_ssa::ir::{FunctionId, Line, Module};

use super::builder::Builder;
use super::compile::Compiler;
use super::error::refuse_imports;
use super::link::Symbol;
use super::names::Names;
use super::target::Machine;
use super::translate::{Origins, translate};
use super::{Error, Target};

/// Shows what the back end makes of a module's functions. Each is translated when it is asked for.
pub struct Listings<'a> {
    module: &'a Module,
    machine: Machine,
    names: Names,
}

impl<'a> Listings<'a> {
    /// The listings of a module that is ready for a back end.
    pub fn new(module: &'a Module, level: Level, target: Target) -> Result<Listings<'a>, Error> {
        refuse_imports(module)?;
        Ok(Listings { module, machine: Machine::linux(target, level)?, names: Names::new(module) })
    }

    /// The CLIF that Cranelift is given, with the source's names in comments.
    pub fn clif(&self, function: FunctionId) -> Vec<Line> {
        let (mut translated, mut origins) = (ir::Function::new(), Origins::default());
        let mut builder = Builder::new(&self.machine, &mut translated);
        translate(&mut builder, self.module, function, Some(&mut origins));
        let symbols = builder.symbols;
        clif::lines(self, function, &translated, &symbols, &origins)
    }

    /// The machine code that Cranelift gives back, disassembled.
    pub fn assembly(&self, function: FunctionId) -> Result<Vec<Line>, Error> {
        let (mut compiler, mut origins) = (Compiler::new(&self.machine), Origins::default());
        let write = |clif: &mut Builder| translate(clif, self.module, function, Some(&mut origins));
        let piece = compiler.compile(Symbol::Function(function), write)?;
        let span_at = |offset| span(&origins, compiler.location(offset));
        let table_at = |offset| origins.tables.get(&(compiler.location(offset).bits() as usize)).copied();
        let items = decode::items(self.machine.architecture, &piece, table_at);
        let heading = self.heading(function, format!("{}:", self.names.of(piece.symbol)));
        let lines = assembly::lines(self, items, heading.span, span_at);
        Ok([heading].into_iter().chain(lines).collect())
    }

    fn heading(&self, function: FunctionId, text: String) -> Line {
        Line { text, span: self.module.functions[function].span }
    }
}

/// The source of what Cranelift has at this location, or `None` for code that no SSA instruction asked for.
fn span(origins: &Origins, location: SourceLoc) -> Option<Span> {
    origins.spans.get(location.bits() as usize).copied()
}

fn unlinked(text: String) -> Line {
    Line { text, span: Span::NONE }
}
