//! Following a message leads to the program that the writer meant.
//!
//! Each file in `diagnostics/LANG/` that gets a fix has an entry in `meant.txt` beside it. The test applies the fixes,
//! starting from each in turn, and runs the result. An entry's first line names the file and counts its fixes:
//!
//! ```text
//! at_most: 1 fix
//!   edit n <= 5 ==> !(n > 5)
//!   given 3 prints 1\n
//! ```
//!
//! | line | meaning |
//! |---|---|
//! | `prints TEXT` | what the writer meant the program to print, with `\n` and `\t`; any last newline is left out |
//! | `given WORDS prints TEXT` | the same, with these as the lines of input, or in dsl as the arguments |
//! | `edit OLD ==> NEW` | a change that no fix makes: to follow a hint, or to call code that nothing calls |
//! | `warns CODE` | the result still gets this warning. Only unused names need no such line |
//! | `other choice` | the lines after it are for a message's second fix |

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use quintet_core::interpreter;
use quintet_lang::{Entry, LANGUAGES, Language, analyse};
use quintet_source::{Fix, Source, codes};

/// What the writer of one file meant.
#[derive(Default)]
struct Meant {
    fixes: usize,
    /// For a message's first fix, its second, and so on.
    choices: Vec<Outcome>,
}

#[derive(Default)]
struct Outcome {
    edits: Vec<(String, String)>,
    warnings: Vec<String>,
    /// The words that each run is given, and what it prints.
    runs: Vec<(String, String)>,
}

#[test]
fn every_fix_leads_to_what_was_meant() {
    let mut failures = Vec::new();
    for &language in LANGUAGES {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/diagnostics").join(language.name());
        let mut entries = parse(&fs::read_to_string(folder.join("meant.txt")).unwrap_or_default());
        for (path, source) in crate::sources("tests/diagnostics", language) {
            let meant = entries.remove(path.file_stem().unwrap().to_str().unwrap());
            if let Err(problem) = check(language, source.text(), meant.as_ref()) {
                failures.push(format!("{}: {problem}", source.name()));
            }
        }
        failures.extend(entries.keys().map(|name| format!("{}: `{name}` has no file", language.name())));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_fix_with_another_meaning_or_with_none_is_refused() {
    let nx = quintet_lang::by_name("nx").unwrap();
    let verdict = |entry: &str| check(nx, "print 1_0;", parse(entry).get("file"));
    assert_eq!(verdict("file: 1 fix\n  prints 10"), Ok(()));
    for entry in ["", "file: 1 fix", "file: 0 fixes\n  prints 10", "file: 1 fix\n  prints 1"] {
        assert!(verdict(entry).is_err(), "{entry}");
    }
}

fn check(language: &dyn Language, text: &str, meant: Option<&Meant>) -> Result<(), String> {
    let offered = fixes(language, text);
    let Some(meant) = meant else {
        return if offered.is_empty() { Ok(()) } else { Err("say in meant.txt what it is meant to do".to_owned()) };
    };
    if offered.len() != meant.fixes {
        return Err(format!("it gets {} fixes, and meant.txt knows of {}", offered.len(), meant.fixes));
    }
    if offered.is_empty() {
        return compare(language, text.to_owned(), &meant.choices[0]);
    }
    for (choice, fix) in offered {
        let outcome = meant.choices.get(choice).ok_or(format!("what does \"{}\" mean?", fix.title))?;
        compare(language, apply(text, &fix), outcome)
            .map_err(|problem| format!("after \"{}\", {problem}", fix.title))?;
    }
    Ok(())
}

/// Finishes mending a program, and runs it.
fn compare(language: &dyn Language, text: String, outcome: &Outcome) -> Result<(), String> {
    let mut text = apply_all(language, text)?;
    for (old, new) in &outcome.edits {
        if !text.contains(old) {
            return Err(format!("there is no `{old}` in:\n{text}"));
        }
        text = apply_all(language, text.replace(old, new))?;
    }
    let source = Source::new("mended", &text);
    let (analysis, diagnostics) = analyse(language, &source);
    let remaining = diagnostics.iter().filter(|diagnostic| diagnostic.code != codes::UNUSED);
    if !remaining.map(|diagnostic| diagnostic.code.id).eq(&outcome.warnings) {
        return Err(format!("this is left:\n{text}\n{}", diagnostics.short(&source)));
    }
    if outcome.runs.is_empty() {
        return Err("no run says what it prints".to_owned());
    }
    let program = analysis.lower(Entry::Default).map_err(|wrong| wrong.0)?;
    for (given, wanted) in &outcome.runs {
        let words = given.split_whitespace();
        let takes_arguments = language.name() == "dsl";
        let arguments: Vec<i64> = words.clone().filter(|_| takes_arguments).map(|word| word.parse().unwrap()).collect();
        let input: String = words.map(|word| format!("{word}\n")).collect();
        let (output, end) = interpreter::capture(&program, &arguments, input.as_bytes());
        if output.strip_suffix('\n').unwrap_or(&output) != wanted || end.is_err() {
            return Err(format!("given `{given}`, this prints {output:?}, not {wanted:?}, and ends {end:?}:\n{text}"));
        }
    }
    Ok(())
}

/// Each fix that a text gets, with its place among those of its message.
fn fixes(language: &dyn Language, text: &str) -> Vec<(usize, Fix)> {
    let source = Source::new("mended", text);
    let (_, diagnostics) = analyse(language, &source);
    diagnostics.iter().flat_map(|diagnostic| diagnostic.fixes.iter().cloned().enumerate()).collect()
}

/// Takes the first fix on offer until there is none, as someone in an editor would.
fn apply_all(language: &dyn Language, mut text: String) -> Result<String, String> {
    const MAX_FIXES: usize = 20;
    for _ in 0..MAX_FIXES {
        let Some((_, fix)) = fixes(language, &text).into_iter().next() else { return Ok(text) };
        text = apply(&text, &fix);
    }
    Err(format!("the fixes never end:\n{text}"))
}

fn apply(text: &str, fix: &Fix) -> String {
    let (mut text, mut edits) = (text.to_owned(), fix.edits.clone());
    edits.sort_by_key(|(span, _)| *span);
    edits.iter().rev().for_each(|(span, replacement)| text.replace_range(span.range(), replacement));
    text
}

fn parse(text: &str) -> BTreeMap<String, Meant> {
    let unescape =
        |text: &str| text.replace("\\\\", "\0").replace("\\n", "\n").replace("\\t", "\t").replace('\0', "\\");
    let mut entries: Vec<(String, Meant)> = Vec::new();
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let Some(line) = line.strip_prefix("  ") else {
            let (name, count) = line.split_once(": ").expect("a name and a count of fixes");
            let fixes = count.split(' ').next().unwrap().parse().unwrap();
            entries.push((name.to_owned(), Meant { fixes, choices: vec![Outcome::default()] }));
            continue;
        };
        let choices = &mut entries.last_mut().expect("a file's name first").1.choices;
        let outcome = choices.last_mut().unwrap();
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        let halves = |middle: &str| {
            let (left, right) = rest.split_once(middle).unwrap_or_else(|| panic!("no `{middle}` in `{line}`"));
            (unescape(left), unescape(right.strip_prefix(' ').unwrap_or(right)))
        };
        match word {
            "prints" => outcome.runs.push((String::new(), unescape(rest))),
            "given" => outcome.runs.push(halves(" prints")),
            "edit" => outcome.edits.push(halves(" ==>")),
            "warns" => outcome.warnings.push(rest.to_owned()),
            _ if line == "other choice" => choices.push(Outcome::default()),
            _ => panic!("`{line}` means nothing"),
        }
    }
    entries.into_iter().collect()
}
