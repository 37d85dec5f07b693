//! The formatter. Each file in `layouts/LANG/` has a snapshot beside it: the same file, formatted.
//!
//! The seed is fixed. For a longer search: `PROPTEST_CASES=100000 PROPTEST_RNG_SEED=7 cargo test -p quintet-lang format`.

use std::hash::{DefaultHasher, Hasher};

use proptest::prelude::*;
use proptest::sample::Index;
use quintet_lang::{Analysis, Entry, FormatError, Gap, LANGUAGES, Language, Layout, analyse, by_name, format};
use quintet_source::{Diagnostics, Source, Token, TokenClass};

/// What may stand between two tokens: `C` is a comment with its line's end, and `B` a comment that ends by itself.
const GAPS: &[&str] =
    &[" C", "\nC", "\n\nC\n", " C   C", "\nCC\nC", " B ", "BB", " B\n", "\nB ", " BC", " B\nB ", "M", "\nM\n", "\n\n"];

fn formatted(language: &dyn Language, text: &str) -> String {
    format(language, &Source::new("test", text)).unwrap_or_else(|error| panic!("{error:?} in:\n{text}"))
}

/// Each language that has a formatter, with the files of these folders.
fn programs(folders: &[&str]) -> Vec<(&'static dyn Language, Source)> {
    let mut programs = Vec::new();
    for &language in LANGUAGES {
        let owner = by_name(language.name().trim_end_matches("-table")).unwrap();
        let files = folders.iter().flat_map(|folder| crate::sources(folder, owner));
        programs.extend(files.map(|(_, source)| (language, source)));
    }
    assert!(!programs.is_empty());
    programs
}

/// The program's tokens without its comments, and around them the gaps that `choose` gives.
fn with_gaps(language: &dyn Language, source: &Source, mut choose: impl FnMut() -> &'static str) -> String {
    let mut tokens = analyse(language, source).0.tokens();
    tokens.retain(|token| token.class != TokenClass::Comment);
    let mut text = String::new();
    for token in tokens.iter().map(|token| source.slice(token.span)).chain([""]) {
        for part in choose().chars() {
            let number = text.len();
            text += &match (part, language.name()) {
                ('B', "lama") => format!("(* {number} *)"),
                ('M', "lama") => format!("(* {number}\n more *)"),
                ('C', "lama") => format!("(* {number} *)\n"),
                ('B' | 'C' | 'M', "calc") => format!("; {number}\n"),
                ('B' | 'C' | 'M', "nx") => format!("# {number}\n"),
                ('B' | 'C' | 'M', _) => format!("// {number}\n"),
                _ => part.to_string(),
            };
        }
        text += token;
        if token == "/" {
            // Or it would join the `//` of a comment.
            text += " ";
        }
    }
    text
}

/// The tokens and comments in order, the tree, and the program in core if there is one.
fn meaning(language: &dyn Language, text: &str) -> (Vec<String>, Vec<(u32, String)>, Option<String>) {
    let source = Source::new("test", text);
    let (analysis, diagnostics) = analyse(language, &source);
    let spell = |token: &Token| source.slice(token.span).trim_end().to_owned();
    // In core, white space does not matter between the signs that close types.
    let split = |text: String| match text.starts_with('>') && language.name() == "qir" {
        true => text.chars().map(String::from).collect(),
        false => vec![text],
    };
    let tokens = analysis.tokens().iter().map(spell).flat_map(split).collect();
    let tree = analysis.outline().nodes().iter().map(|node| (node.depth, node.label.clone())).collect();
    let core = (!diagnostics.has_errors()).then(|| analysis.lower(Entry::Optional).unwrap());
    (tokens, tree, core.map(|program| quintet_core::text::print(&program)))
}

fn assert_faithful_and_settled(language: &dyn Language, text: &str) {
    let once = formatted(language, text);
    assert!(meaning(language, &once) == meaning(language, text), "this:\n{text}\nbecame:\n{once}");
    let twice = formatted(language, &once);
    assert!(twice == once, "this:\n{text}\nbecame:\n{once}\nand then:\n{twice}");
    assert!(!once.starts_with([' ', '\n']) && !once.ends_with("\n\n"), "in:\n{once}");
}

#[test]
fn layouts_match_their_snapshots() {
    for &language in LANGUAGES {
        for (path, source) in crate::sources("tests/layouts", language) {
            crate::snapshots::assert_beside(&path, &formatted(language, source.text()));
        }
    }
}

#[test]
fn every_program_keeps_its_meaning_and_settles() {
    for (language, source) in programs(&["tests/layouts", "../../examples", "../../tests/programs"]) {
        if !matches!(format(language, &source), Err(FormatError::Syntax(_))) {
            assert_faithful_and_settled(language, source.text());
        } else {
            assert!(analyse(language, &source).1.has_errors(), "{} is refused", source.name());
        }
    }
}

#[test]
fn the_examples_are_formatted() {
    for (language, source) in programs(&["../../examples"]).iter().filter(|it| it.0.name() != "fnc-table") {
        assert!(formatted(*language, source.text()) == source.text(), "run `quintet fmt` on {}", source.name());
    }
}

#[test]
fn spaces_and_single_line_breaks_make_no_difference() {
    for (language, source) in programs(&["tests/layouts", "../../examples"]) {
        let [one_line, exploded] =
            [" ", "\t\n\u{a0}"].map(|gap| formatted(language, &with_gaps(language, &source, || gap)));
        assert_eq!(one_line, exploded);
        assert!(one_line.lines().all(|line| line.chars().count() <= 100 && !line.ends_with(' ')), "in:\n{one_line}");
    }
}

#[test]
fn a_comment_may_stand_in_every_gap_at_once() {
    for (language, source) in programs(&["tests/layouts"]) {
        GAPS.iter().for_each(|gap| assert_faithful_and_settled(language, &with_gaps(language, &source, || gap)));
    }
}

#[test]
fn comments_may_stand_in_any_gaps() {
    let programs = programs(&["tests/layouts", "../../examples"]);
    let cases = (any::<Index>(), 1..40usize, any::<u64>().no_shrink());
    let outcome = crate::seeded_runner().run(&cases, |(program, rarity, seed)| {
        let (language, source) = program.get(&programs);
        let mut dice = DefaultHasher::new();
        let choose = || {
            dice.write_u64(seed);
            GAPS.get(dice.finish() as usize % (GAPS.len() * rarity)).copied().unwrap_or(" ")
        };
        assert_faithful_and_settled(*language, &with_gaps(*language, source, choose));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn edges_of_files_and_comments() {
    for (language, text, expected) in [
        ("nx", "", ""),
        ("nx", " \n\n", ""),
        ("nx", "\n # only\n\n\n# this", "# only\n\n# this\n"),
        ("lama", "(* only *) (* this *)", "(* only *) (* this *)\n"),
        ("lama", "type t=()(* last *)", "type t = () (* last *)\n"),
        ("fnc", "echo 1;// ends here\x0cecho 2;", "echo 1; // ends here\necho 2;\n"),
        ("fnc", "echo\"a  \n\n\n\tb\"  ;", "echo \"a  \n\n\n\tb\";\n"),
    ] {
        assert_eq!(formatted(by_name(language).unwrap(), text), expected);
    }
}

#[test]
fn only_syntax_errors_stand_in_the_way() {
    let lama = by_name("lama").unwrap();
    assert_eq!(formatted(lama, "define f:int=true+nowhere"), "define f : int = true + nowhere\n");
    let Err(FormatError::Syntax(errors)) = format(lama, &Source::new("test", "define f:int=true define g:int=(1"))
    else {
        panic!("an unclosed bracket is formatted");
    };
    assert_eq!(errors.iter().map(|error| error.code).collect::<Vec<_>>(), [quintet_source::codes::UNCLOSED]);
    assert!(matches!(format(by_name("nx").unwrap(), &Source::too_large("test")), Err(FormatError::Syntax(_))));
}

#[test]
fn core_is_formatted_despite_unknown_names_but_not_despite_a_syntax_error_behind_one() {
    let qir = by_name("qir").unwrap();
    assert_eq!(formatted(qir, "quintet-core 2 fn f(p:P){g(p.x)}"), "quintet-core 2\nfn f(p: P) { g(p.x) }\n");
    let Err(FormatError::Syntax(errors)) = format(qir, &Source::new("test", "quintet-core 2 fn f() { g(1 2) }")) else {
        panic!("a call without its comma is formatted");
    };
    assert_eq!(errors.iter().map(|error| &*error.message).collect::<Vec<_>>(), ["expected `,`, found `2`"]);
}

#[test]
fn deep_and_long_core_is_formatted() {
    let (nest, chain) = (format!("{}1{}", "-({".repeat(9_000), "})".repeat(9_000)), " + t.0".repeat(30_000));
    let once =
        formatted(by_name("qir").unwrap(), &format!("quintet-core 2 fn f(t: (int,)) -> int {{ {nest}{chain} }}"));
    assert_eq!(once.matches("+ t.0\n").count(), 30_000);
}

/// calc without its layout.
struct Unlaid;

impl Language for Unlaid {
    fn name(&self) -> &'static str {
        "unlaid"
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        by_name("calc").unwrap().analyse(source, diagnostics)
    }
}

#[test]
fn a_language_without_a_layout_is_refused() {
    assert_eq!(format(&Unlaid, &Source::new("test", "")).unwrap_err().to_string(), "unlaid has no formatter");
}

/// calc with a layout of the test's choosing.
struct Relaid(fn(&mut Layout));

impl Language for Relaid {
    fn name(&self) -> &'static str {
        "relaid"
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        by_name("calc").unwrap().analyse(source, diagnostics)
    }

    fn layout<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        let mut layout = Layout::new(source, self.analyse(source, diagnostics).tokens());
        self.0(&mut layout);
        Some(layout)
    }
}

#[test]
fn a_layout_that_fuses_or_drops_tokens_is_caught() {
    let run = |layout| format(&Relaid(layout), &Source::new("test", "(+ 1 2 3)"));
    assert_eq!(run(|out| _ = out.words(5).gap(Gap::Break).token()).unwrap(), "( + 1 2 3\n)\n");
    assert!(matches!(run(|out| _ = out.words(2).token().words(2).token()), Err(FormatError::Unfaithful)));
    assert!(matches!(run(|out| _ = out.words(5)), Err(FormatError::Unfaithful)));
}

#[test]
fn a_change_that_would_alter_the_guess_at_the_encoding_is_refused() {
    // Only the no-break space keeps these bytes from being UTF-8, in which the string is another.
    let source = Source::decode("test", b"echo\xa0\"\xc3\xa9\";".to_vec());
    assert!(matches!(format(by_name("fnc").unwrap(), &source), Err(FormatError::Unfaithful)));
}
