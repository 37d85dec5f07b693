//! Every feature, on every example of every language.

use std::fs;
use std::ops::Range;
use std::path::Path;

use quintet::lang::{Entry, analyse, by_name, format};
use quintet::source::Source;
use serde_json::{Value, json};

use crate::editor::{Editor, URI, list, string};

/// Calls `check` with each example open, and its language.
fn each_example(check: impl Fn(&mut Editor, &str)) {
    let mut editor = Editor::new();
    for language in ["calc", "dsl", "nx", "fnc", "lama"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").join(language);
        let files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert!(!files.is_empty(), "{language} has no examples");
        for file in files {
            println!("{}", file.display());
            check(editor.open(language, &fs::read_to_string(file).unwrap()), language);
        }
    }
}

/// The place and colour of each name.
fn names(editor: &mut Editor) -> Vec<(Range<usize>, String)> {
    let mut colours = editor.colours("semanticTokens/full", json!({}));
    colours.retain(|(span, colour)| match colour.split('.').next().unwrap() {
        "function" | "parameter" | "variable" | "type" => true,
        "operator" => editor.text[span.clone()].starts_with(char::is_alphabetic) || colour.ends_with("declaration"),
        _ => false,
    });
    colours
}

/// The program in core, but for its words.
fn shape(language: &str, text: &str) -> String {
    let source = Source::new("example", text);
    let program = analyse(by_name(language).unwrap(), &source).0.lower(Entry::Optional).unwrap();
    program.exprs.items().iter().map(|expr| format!("{:?}\n", expr.kind)).collect()
}

#[test]
fn examples_are_clean_and_coloured_but_for_their_punctuation() {
    each_example(|editor, _| {
        assert_eq!(editor.diagnostics, [Value::Null; 0]);
        let (colours, mut rest) = (editor.colours("semanticTokens/full", json!({})), editor.text.clone());
        colours.into_iter().rev().for_each(|(span, _)| rest.replace_range(span, ""));
        assert!(rest.chars().all(|it| it.is_whitespace() || "()[]{},;:=".contains(it)), "{rest}");
    });
}

#[test]
fn every_name_has_a_hover_a_definition_and_references() {
    each_example(|editor, language| {
        let names = names(editor);
        assert_eq!(names.is_empty(), language == "calc");
        for (span, colour) in names {
            editor.cursor = span.start;
            let (name, range) = (editor.text[span.clone()].to_owned(), editor.range(span));
            assert!(string(&editor.ask("hover")["contents"]["value"]).contains(&name), "{name}");

            let (references, highlights) = (editor.ask("references"), editor.ask("documentHighlight"));
            assert_eq!(editor.marked(list(&references)), editor.marked(list(&highlights)));
            assert!(list(&references).iter().any(|it| it["range"] == range), "{name}");
            assert!(list(&references).iter().all(|it| editor.text[editor.span(&it["range"])] == name), "{name}");

            let definition = editor.ask("definition");
            assert_eq!(list(&references).contains(&definition), !colour.ends_with("defaultLibrary"), "{name}");
            assert_eq!(definition["range"] == range, colour.ends_with("declaration"), "{name}");
        }
    });
}

#[test]
fn the_symbols_are_the_definitions_other_than_parameters() {
    fn collect(editor: &Editor, symbols: &Value, outer: Range<usize>, found: &mut Vec<Range<usize>>) {
        for symbol in list(symbols) {
            let (whole, name) = (editor.span(&symbol["range"]), editor.span(&symbol["selectionRange"]));
            assert!([outer.start, whole.start, name.start, name.end, whole.end, outer.end].is_sorted(), "{symbol}");
            assert_eq!(editor.text[name.clone()], symbol["name"]);
            found.push(name);
            collect(editor, &symbol["children"], whole, found);
        }
    }
    each_example(|editor, _| {
        let (symbols, mut found) = (editor.ask("documentSymbol"), Vec::new());
        collect(editor, &symbols, 0..editor.text.len(), &mut found);
        let listed =
            names(editor).into_iter().filter(|(_, it)| it.ends_with("declaration") && !it.starts_with("param"));
        assert_eq!(found, listed.map(|(span, _)| span).collect::<Vec<_>>());
    });
}

#[test]
fn every_definition_can_be_renamed_and_the_program_stays_the_same() {
    each_example(|editor, language| {
        let original = editor.text.clone();
        for (span, _) in names(editor).into_iter().filter(|(_, colour)| colour.ends_with("declaration")) {
            if &original[span.clone()] != "main" {
                editor.open(language, &original).cursor = span.start;
                assert_eq!(editor.ask("prepareRename")["placeholder"], original[span]);
                let renamed = editor.rename("_another_name").unwrap();
                assert!(editor.diagnostics.is_empty() && renamed.contains("_another_name"), "{renamed}");
                assert_eq!(shape(language, &renamed), shape(language, &original));
            }
        }
    });
}

/// Each use is typed anew: with the rest of its line yet to come, and if it is defined above, the rest of the file.
#[test]
fn every_use_is_offered_while_it_is_typed() {
    each_example(|editor, language| {
        let original = editor.text.clone();
        for (span, _) in names(editor).into_iter().filter(|(_, colour)| !colour.ends_with("declaration")) {
            editor.open(language, &original).cursor = span.start;
            let definition = editor.ask("definition");
            let defined_at = if definition.is_null() { 0 } else { editor.span(&definition["range"]).start };
            let (before, name, after) = (&original[..span.start], &original[span.clone()], &original[span.end..]);
            let later_lines = after.find('\n').map_or("", |end| &after[end..]);
            let first_letter = name.chars().next().unwrap();

            let mut texts = vec![format!("{before}‸{after}"), format!("{before}{first_letter}‸{later_lines}")];
            texts.extend((defined_at < span.start).then(|| format!("{before}‸")));
            for text in texts {
                assert!(editor.open(language, &text).completions().iter().any(|it| it == name), "{name} in:\n{text}");
            }
        }
    });
}

#[test]
fn a_pasted_sign_or_a_slip_of_case_is_reported_and_fixed() {
    each_example(|editor, language| {
        let (original, colours) = (editor.text.clone(), editor.colours("semanticTokens/full", json!({})));
        let (span, slip) = (colours.into_iter().rev())
            .find_map(|(span, colour)| match (&original[span.clone()], colour.as_str()) {
                ("*", "operator") if language == "calc" => Some((span, "×".to_owned())),
                (name, "variable" | "parameter") => Some((span, name.to_uppercase())),
                _ => None,
            })
            .unwrap();
        editor.apply(&json!([{ "range": editor.range(span.clone()), "newText": slip }]));
        assert_eq!(editor.diagnostics.len(), 1);
        let actions = editor.ask_with("codeAction", json!({ "range": editor.range(span.start..span.start) }));
        editor.apply(&actions[0]["edit"]["changes"][URI]);
        assert_eq!((&editor.text, editor.diagnostics.len()), (&original, 0));
    });
}

#[test]
fn formatting_gives_what_the_formatter_gives() {
    each_example(|editor, language| {
        let untidy = editor.text.replace("\n  ", "\n").replace("\n\n", "\n\n\n");
        let edits = editor.open(language, &untidy).ask("formatting");
        assert!(!list(&edits).is_empty());
        editor.apply(&edits);
        assert_eq!(editor.text, format(by_name(language).unwrap(), &Source::new("example", untidy)).unwrap());
    });
}
