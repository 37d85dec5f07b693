//! calc at a prompt, where each entry is a whole program.

use quintet_core::Program;
use quintet_source::{Diagnostics, Source};

use super::{Calc, lexer, parser};
use crate::prompt::{Earlier, Prompt, Reading};
use crate::{Entry, Language};

impl Prompt for Calc {
    fn read(&self, entry: &Source, _: &Earlier, diagnostics: &mut Diagnostics) -> Reading {
        let tokens = lexer::scan(entry, diagnostics);
        parser::parse(entry, &tokens, diagnostics);
        diagnostics.retain(|error| error.code != super::codes::NO_EXPRESSION);
        Reading::new(tokens.classified())
    }

    fn translate(&self, source: &Source, _: &Earlier, diagnostics: &mut Diagnostics) -> Option<Program> {
        let analysis = self.analyse(source, diagnostics);
        if diagnostics.has_errors() { None } else { analysis.lower(Entry::Default).ok() }
    }
}
