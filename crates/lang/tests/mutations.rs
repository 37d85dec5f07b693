//! Damages every language's test programs at random. Whatever comes out, the front end gives sound answers.
//!
//! The seed is fixed. For a longer search: `PROPTEST_CASES=100000 PROPTEST_RNG_SEED=7 cargo test -p quintet-lang mutations`.

use proptest::prelude::*;
use proptest::sample::Index;
use quintet_lang::{LANGUAGES, Language, analyse};
use quintet_source::{Source, TokenClass};

use crate::soundness::assert_sound;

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
    ".",
    "::",
    "@",
    ">",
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

#[test]
fn damaged_programs_get_sound_answers() {
    for &language in LANGUAGES {
        let folders = ["../../tests/programs", "../../examples", "tests/diagnostics", "tests/layouts"];
        let seeds: Vec<Source> =
            folders.iter().flat_map(|folder| crate::sources(folder, language)).map(|file| file.1).collect();
        seeds.iter().for_each(|seed| drop(assert_sound(language, seed)));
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
