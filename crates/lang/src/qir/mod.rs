//! qir: core's own text form. `quintet_core::text` does the work, and this makes a language of it.

mod codes;
mod describe;

use quintet_core::{Mistake, MistakeKind, Program, text};
use quintet_source::{Code, Diagnostic, Diagnostics, Source, Span, Token};

use crate::{Analysis, Entry, Language, Outline, WrongEntry};

pub struct Qir;

impl Language for Qir {
    fn name(&self) -> &'static str {
        "qir"
    }

    fn endings(&self) -> &'static [&'static str] {
        &["qir"]
    }

    fn codes(&self) -> &'static [&'static Code] {
        codes::ALL
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        let program = text::parse(source.text()).unwrap_or_else(|mistakes| {
            mistakes.iter().for_each(|mistake| diagnostics.error(|| diagnose(mistake)));
            Program::default()
        });
        Box::new(Analysed { source, program })
    }
}

/// A mistake in core as a diagnostic. One that has no place is put at the start of the source.
pub fn diagnose(Mistake { kind, span, message }: &Mistake) -> Diagnostic {
    let code = match kind {
        MistakeKind::Syntax => codes::SYNTAX,
        MistakeKind::Name => codes::NAME,
        MistakeKind::Type => codes::TYPE,
        MistakeKind::Jump => codes::JUMP,
        MistakeKind::Declaration => codes::DECLARATION,
        MistakeKind::MissingBody | MistakeKind::Malformed => codes::MALFORMED,
    };
    Diagnostic::new(code, if *span == Span::NONE { Span::default() } else { *span }, message)
}

struct Analysed<'s> {
    source: &'s Source,
    program: Program,
}

impl Analysis for Analysed<'_> {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        entry.unnamed("qir")?;
        if entry == Entry::Default && self.program.entry.is_none() {
            return Err(WrongEntry("this program has nowhere to start: mark a function as `entry fn`".to_owned()));
        }
        Ok(self.program.clone())
    }

    fn tokens(&self) -> Vec<Token> {
        text::classify(self.source.text()).collect()
    }

    fn outline(&self) -> Outline {
        describe::outline(&self.program)
    }
}
