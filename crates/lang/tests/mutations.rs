//! Damages every language's test programs at random. Whatever comes out, the front end gives sound answers.
//!
//! The seed is fixed. For a longer search: `PROPTEST_CASES=100000 PROPTEST_RNG_SEED=7 cargo test -p quintet-lang mutations`.

use proptest::prelude::*;
use proptest::sample::Index;
use quintet_lang::{Entry, FormatError, LANGUAGES, Language, analyse, format};
use quintet_source::{Source, Span, TokenClass};

const NOISE: &[&str] = &[
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ";",
    ",",
    "=",
    "-",
    "*",
    "!",
    "\"",
    "\\",
    "\n",
    "(*",
    "/*",
    "//",
    "#",
    "0",
    "x",
    "é",
    "−",
    "“",
    "\u{a0}",
    "\u{1b}",
    "𝛑",
    "1.5",
    "9223372036854775808",
    "if",
    "else",
    "let",
    "return",
];

#[derive(Clone, Debug)]
enum Edit {
    Delete,
    Truncate,
    Insert(Index),
    /// Puts a copy of another token before this one.
    Copy(Index),
    /// Puts another token of its class in this one's place, which often leaves a valid program.
    Replace(Index),
}

fn edit() -> impl Strategy<Value = (Index, Edit)> {
    let kind = prop_oneof![
        3 => Just(Edit::Delete),
        1 => Just(Edit::Truncate),
        3 => any::<Index>().prop_map(Edit::Insert),
        3 => any::<Index>().prop_map(Edit::Copy),
        8 => any::<Index>().prop_map(Edit::Replace),
    ];
    (any::<Index>(), kind)
}

fn apply(language: &dyn Language, source: Source, (place, edit): &(Index, Edit)) -> Source {
    let mut tokens = analyse(language, &source).0.tokens();
    tokens.retain(|token| token.class != TokenClass::Comment);
    if tokens.is_empty() {
        return source;
    }
    let token = *place.get(&tokens);
    let (span, replacement) = match edit {
        Edit::Delete => (token.span, ""),
        Edit::Truncate => (token.span.to(source.span()), ""),
        Edit::Insert(noise) => (token.span.before(), *noise.get(NOISE)),
        Edit::Copy(other) => (token.span.before(), source.slice(other.get(&tokens).span)),
        Edit::Replace(other) => {
            tokens.retain(|other| other.class == token.class);
            (token.span, source.slice(other.get(&tokens).span))
        }
    };
    let mut text = source.text().to_owned();
    text.replace_range(span.range(), replacement);
    Source::new("mutant", text)
}

fn assert_sound(language: &dyn Language, source: &Source) {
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
        Err(error) => assert!(matches!(error, FormatError::NoLayout(_)), "{error} in:\n{text}"),
    }
    if !diagnostics.has_errors() {
        let program = analysis.lower(Entry::Optional).unwrap();
        assert!(quintet_core::check(&program).is_ok(), "ill-formed core from:\n{text}");
    }
}

#[test]
fn damaged_programs_get_sound_answers() {
    for &language in LANGUAGES {
        let folders = ["../../tests/programs", "../../examples", "tests/diagnostics"];
        let seeds: Vec<Source> =
            folders.iter().flat_map(|folder| crate::sources(folder, language)).map(|file| file.1).collect();
        seeds.iter().for_each(|seed| assert_sound(language, seed));
        if seeds.is_empty() {
            continue;
        }
        let cases = (any::<Index>(), prop::collection::vec(edit(), 1..4));
        let outcome = crate::seeded_runner().run(&cases, |(seed, edits)| {
            let mutant = edits.iter().fold(seed.get(&seeds).clone(), |source, edit| apply(language, source, edit));
            assert_sound(language, &mutant);
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("{}: {failure}", language.name()));
    }
}
