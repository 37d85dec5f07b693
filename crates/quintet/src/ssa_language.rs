//! SSA as a [`Language`], for the tools that ask a compiler which language it reads.
//!
//! It is no front end, since it makes no core. The pipeline goes round it, and hands the source to `quintet_ssa`.

use std::sync::Arc;

use quintet_lang::{Analysis, Entry, Language, WrongEntry};
use quintet_source::{Code, Diagnostics, Source};

pub struct Ssa;

impl Language for Ssa {
    fn name(&self) -> &'static str {
        "ssa"
    }

    fn endings(&self) -> &'static [&'static str] {
        &["ssa"]
    }

    fn codes(&self) -> &'static [&'static Code] {
        quintet_ssa::format::codes::ALL
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        if let Err(mistake) = quintet_ssa::admit(&Arc::new(source.clone())) {
            diagnostics.report(*mistake);
        }
        Box::new(Ssa)
    }
}

impl Analysis for Ssa {
    fn lower(&self, _: Entry) -> Result<quintet_core::Program, WrongEntry> {
        Err(WrongEntry("SSA cannot be turned into core: compile it with `Compiler::for_language(\"ssa\")`".to_owned()))
    }
}
