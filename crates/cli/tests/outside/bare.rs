//! A language with no hooks. A program is any number of dots, and prints how many.

use quintet::core::{Builder, Op, Program, Type};
use quintet::lang::{Analysis, Entry, Language, WrongEntry};
use quintet::source::{Diagnostic, Diagnostics, Source, Span, codes};

pub struct Bare;

struct Dots(i64);

impl Language for Bare {
    fn name(&self) -> &'static str {
        "dots"
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        if source.text().contains(|character| character != '.') {
            diagnostics.report(Diagnostic::new(codes::SYNTAX, source.span(), "expected only dots"));
        }
        Box::new(Dots(source.text().len() as i64))
    }
}

impl Analysis for Dots {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        entry.unnamed("dots")?;
        let mut core = Builder::new();
        let (main, count) = (core.function("main", &[], Type::UNIT, Span::NONE), core.int(self.0));
        let body = core.op(Op::Print, &[count], Span::NONE);
        core.define(main, body);
        Ok(core.finish(Some(main)))
    }
}
