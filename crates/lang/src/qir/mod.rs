//! qir: core's own text form. `quintet_core::text` does the work, and this makes a language of it.

mod codes;
mod describe;
mod format;
mod names;
mod shape;

use quintet_core::{Mistake, MistakeKind, Program, text};
use quintet_source::{Code, Diagnostic, Diagnostics, Source, Span, Token, TokenClass};

use crate::{Analysis, Entry, Language, Layout, Names, Outline, WrongEntry};

pub struct Qir;

impl Language for Qir {
    fn name(&self) -> &'static str {
        "qir"
    }

    fn endings(&self) -> &'static [&'static str] {
        &["qir"]
    }

    #[rustfmt::skip]
    fn keywords(&self) -> &'static [&'static str] {
        &[
            "at", "become", "break", "closure", "const", "continue", "else", "entry", "enum", "export", "fail", "false",
            "fn", "global", "if", "import", "let", "loop", "match", "memo", "new", "pure", "return", "struct", "true",
            "type", "while",
        ]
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

    fn layout<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        let mistakes = text::parse(source.text()).err().unwrap_or_default();
        let of_syntax = mistakes.iter().filter(|mistake| mistake.kind == MistakeKind::Syntax);
        of_syntax.for_each(|mistake| diagnostics.error(|| diagnose(mistake)));
        if diagnostics.has_errors() {
            return None;
        }
        // Core's parser leaves a function at its first unknown name, so there may be a syntax error still.
        shape::read(source).map_err(|error| diagnostics.report(*error)).ok().map(|shapes| format::file(source, shapes))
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
        let mut tokens: Vec<Token> = text::classify(self.source.text()).collect();
        // The words of the first line name nothing.
        let code = tokens.iter_mut().filter(|token| token.class != TokenClass::Comment);
        let opening =
            code.zip(["quintet", "-", "core"]).take_while(|(token, word)| self.source.slice(token.span) == *word);
        opening.for_each(|(token, _)| token.class = TokenClass::Keyword);
        tokens
    }

    fn outline(&self) -> Outline {
        describe::outline(&self.program)
    }

    fn names(&self) -> Names {
        names::names(self.source)
    }
}
