//! What holds of a front end's answers, whatever the source. The fuzz targets include this file too.

use quintet_core::Program;
use quintet_lang::{Entry, FormatError, Language, analyse, format};
use quintet_source::{Encoding, Source, Span};

/// Gives the program, if the source has no errors.
pub fn assert_sound(language: &dyn Language, source: &Source) -> Option<Program> {
    let (analysis, diagnostics) = analyse(language, source);
    let (tokens, outline, names) = (analysis.tokens(), analysis.outline(), analysis.names());
    let text = source.text();

    let mut spans: Vec<Span> = tokens.iter().map(|token| token.span).collect();
    assert!(spans.windows(2).all(|pair| pair[0].end <= pair[1].start), "tokens overlap in:\n{text}");
    spans.extend(outline.nodes().iter().map(|node| node.span));
    spans.extend(names.occurrences().map(|name| name.span));
    for diagnostic in &diagnostics {
        spans.extend(diagnostic.secondary.iter().chain([&diagnostic.primary]).map(|label| label.span));
        spans.extend(diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.0));
    }
    for span in spans {
        assert!(text.get(span.range()).is_some(), "{span:?} is not in:\n{text}");
    }
    for name in names.occurrences() {
        assert_eq!(source.slice(name.span), names.definitions[name.definition].name, "in:\n{text}");
    }

    assert!(!diagnostics.render(source, false).contains(|c: char| c.is_control() && c != '\n'), "in:\n{text}");
    match format(language, source) {
        Ok(once) => assert_eq!(format(language, &Source::new("once", &once)).unwrap(), once),
        Err(FormatError::Syntax(_)) => assert!(diagnostics.has_errors(), "only the formatter refuses:\n{text}"),
        Err(FormatError::Unfaithful) if is_guesswork(source) => {}
        Err(error) => assert!(matches!(error, FormatError::NoLayout(_)), "{error} in:\n{text}"),
    }
    (!diagnostics.has_errors()).then(|| {
        let program = analysis.lower(Entry::Optional).unwrap();
        assert!(quintet_core::check(&program).is_ok(), "ill-formed core from:\n{text}");
        program
    })
}

/// Whether a change of layout could change the guess at how the source is encoded.
fn is_guesswork(source: &Source) -> bool {
    source.encoding() != Encoding::Utf8 || source.text().contains(|c: char| c.is_control() && !c.is_whitespace())
}
