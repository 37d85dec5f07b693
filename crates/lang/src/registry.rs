//! The built-in languages, and what is done for every language around its own analysis.

use std::sync::OnceLock;

use quintet_core::Signature;
use quintet_source::{Code, Diagnostic, Diagnostics, Severity, Source, Token, TokenClass, codes};

use crate::{Analysis, Language, grouped_digits};

/// Every built-in language.
#[rustfmt::skip]
pub static LANGUAGES: &[&dyn Language] = &[
    &crate::calc::Calc,
    &crate::dsl::Dsl,
    &crate::nx::Nx,
    &crate::fnc::Fnc::USUAL,
    &crate::fnc::Fnc::TABLE,
    &crate::lama::Lama::USUAL,
    &crate::qir::Qir,
];

/// The built-in language of this name, in any case.
pub fn by_name(name: &str) -> Option<&'static dyn Language> {
    LANGUAGES.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
}

/// The built-in language whose files have this ending, in any case and without the dot.
pub fn by_ending(ending: &str) -> Option<&'static dyn Language> {
    LANGUAGES.iter().copied().find(|language| language.endings().iter().any(|own| own.eq_ignore_ascii_case(ending)))
}

/// Every diagnostic code of the built-in languages, in order.
pub fn codes() -> Vec<&'static Code> {
    let own = LANGUAGES.iter().flat_map(|language| language.codes());
    let mut all: Vec<&Code> = codes::ALL.iter().chain(own).copied().collect();
    all.sort_by_key(|code| code.id);
    all.dedup();
    all
}

/// The languages of the command that this process is, if it is one.
static OFFERED: OnceLock<&[&dyn Language]> = OnceLock::new();

/// Says which languages `--lang` takes in this process, so that no hint names another. Only the first call counts.
#[doc(hidden)]
pub fn offer_only(languages: &'static [&'static dyn Language]) {
    _ = OFFERED.set(languages);
}

/// Analyses a source, and gives all that is wrong with it, its encoding included.
///
/// Where there are errors the language's warnings are dropped, since they may be mere consequences.
pub fn analyse<'s>(language: &dyn Language, source: &'s Source) -> (Box<dyn Analysis + 's>, Diagnostics) {
    let mut diagnostics = Diagnostics::new();
    let analysis = language.analyse(source, &mut diagnostics);
    (analysis, review(language, source, diagnostics))
}

/// The same, for a host that supplies these functions and may call the source's.
pub fn analyse_for_host<'s>(
    language: &dyn Language,
    source: &'s Source,
    functions: &'s [Signature],
) -> (Box<dyn Analysis + 's>, Diagnostics) {
    let mut diagnostics = Diagnostics::new();
    let analysis = language.analyse_for_host(source, functions, &mut diagnostics);
    (analysis, review(language.hosted().unwrap_or(language), source, diagnostics))
}

/// What a language reported, as a user is to see it.
pub(crate) fn review(language: &dyn Language, source: &Source, mut diagnostics: Diagnostics) -> Diagnostics {
    if diagnostics.has_errors() {
        diagnostics.retain(|diagnostic| diagnostic.severity() == Severity::Error);
        if let Some((other, tokens)) = true_language(language, source) {
            diagnostics = blame_the_language(&diagnostics, language, other, &tokens);
        } else {
            let tokens = || language.analyse(source, &mut Diagnostics::new()).tokens();
            let trial = |source: &Source, diagnostics: &mut Diagnostics| drop(language.analyse(source, diagnostics));
            grouped_digits::explain(source, tokens, &trial, &mut diagnostics);
        }
    }
    if let Some(problem) = source.problem() {
        if problem.severity() == Severity::Error {
            diagnostics = Diagnostics::new();
        }
        diagnostics.report(problem);
    }
    diagnostics
}

/// Another language in which the source is a program, and that program's tokens other than comments.
fn true_language(assumed: &dyn Language, source: &Source) -> Option<(&'static dyn Language, Vec<Token>)> {
    /// Past this many bytes the hint is not worth reading the file five more times.
    const MAX_LENGTH: usize = 256 << 10;
    if source.text().len() > MAX_LENGTH {
        return None;
    }
    // The user of a host with a language of its own may never have heard of ours.
    let offered = OFFERED.get().copied().or_else(|| by_name(assumed.name()).map(|_| LANGUAGES))?;
    offered.iter().filter(|language| !language.endings().is_empty()).find_map(|&language| {
        let mut diagnostics = Diagnostics::new();
        let mut tokens = language.analyse(source, &mut diagnostics).tokens();
        tokens.retain(|token| token.class != TokenClass::Comment);
        (!diagnostics.has_errors() && !tokens.is_empty()).then_some((language, tokens))
    })
}

/// One error in place of all. A lone error may be an honest slip, so it stays and gets a note, unless the language could
/// not even start on a program of some length.
fn blame_the_language(
    errors: &Diagnostics,
    assumed: &dyn Language,
    actual: &dyn Language,
    tokens: &[Token],
) -> Diagnostics {
    /// As in `x = 1;`.
    const TOKENS_IN_A_SLIP: usize = 4;
    let (assumed, name, ending) = (assumed.name(), actual.name(), actual.endings()[0]);
    let cure = format!("give it the ending `.{ending}`, or pass `--lang {name}`");
    let mut blamed = Diagnostics::new();
    match errors.iter().as_slice() {
        [] => {}
        [only] if tokens.len() <= TOKENS_IN_A_SLIP || only.primary.span.start > tokens[0].span.start => {
            blamed.report(only.clone().help(format!("if the file is meant as {name}, {cure}")));
        }
        [first, ..] => {
            let message = format!("this file looks like {name}, but was read as {assumed}");
            let error = Diagnostic::new(codes::OTHER_LANGUAGE, first.primary.span, message).label(&first.message);
            blamed.report(error.help(cure));
        }
    }
    blamed
}
