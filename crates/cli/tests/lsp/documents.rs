//! Keeping a document as the editor has it: its language, changes, line ends and columns.

use serde_json::{Value, json};

use crate::editor::{Editor, URI, list, position, string};

const AT_CURSOR: [&str; 6] = ["hover", "definition", "references", "documentHighlight", "prepareRename", "completion"];

#[test]
fn the_language_comes_from_the_id_and_then_from_the_ending() {
    let mut editor = Editor::new();
    for (uri, id, text) in [
        ("file:///sum.calc", "nx", "print 1;"),
        ("untitled:Untitled-1", "LAMA", "define main : int = 1"),
        ("file:///a.b/SUM.CALC", "plaintext", "(+ 1 2)"),
        ("git:/old.cmp?ref=v1.0", "", "define main : int = 1"),
        ("file:///table.fnc", "fnc-table", "echo 1;"),
    ] {
        editor
            .notify("textDocument/didOpen", json!({ "textDocument": { "uri": uri, "languageId": id, "text": text } }));
        assert_eq!(editor.await_diagnostics(), json!({ "uri": uri, "diagnostics": [] }));
    }
    editor
        .notify("textDocument/didOpen", json!({ "textDocument": { "uri": URI, "languageId": "c", "text": "int a;" } }));
    assert_eq!(editor.receive()["method"], "window/logMessage");
    assert_eq!(editor.ask("documentSymbol"), Value::Null);
}

#[test]
fn diagnostics_follow_each_change_and_leave_with_the_document() {
    let mut editor = Editor::with("nx", "print 1;");
    assert_eq!(editor.diagnostics.len(), 0);
    editor.change(json!([{ "text": "print a;" }]));
    assert_eq!(editor.diagnostics.len(), 1);
    let at = |character| json!({ "start": position(0, character), "end": position(0, character) });
    editor.change(
        json!([{ "text": "print b;" }, { "range": at(0), "text": "let  be 1;" }, { "range": at(4), "text": "b" }]),
    );
    assert_eq!(editor.diagnostics.len(), 0);
    editor.change(json!([{ "text": "?" }]));
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(editor.await_diagnostics(), json!({ "uri": URI, "diagnostics": [] }));
    assert!(editor.try_ask("hover", json!({}))["error"].is_object());
}

#[test]
fn a_burst_of_changes_ends_with_the_diagnostics_of_the_last() {
    let mut editor = Editor::with("nx", "");
    for (version, key) in "print nothing;".chars().enumerate() {
        let change = json!({ "range": { "start": position(0, version), "end": position(0, version) }, "text": key });
        let params = json!({ "textDocument": { "uri": URI, "version": version + 2 }, "contentChanges": [change] });
        editor.notify("textDocument/didChange", params);
    }
    while editor.await_diagnostics()["version"] != 15 {}
    assert!(string(&editor.diagnostics[0]["message"]).starts_with("unknown variable `nothing`"));
}

#[test]
fn columns_count_utf16_whatever_the_line_ends_and_the_mark() {
    let mut editor = Editor::new();
    for (mark, end) in [("", "\n"), ("", "\r\n"), ("", "\r"), ("\u{feff}", "\n"), ("\u{feff}", "\r\n")] {
        let dress = |text: &str| format!("{mark}{}", text.replace('\n', end));
        editor.open("fnc", &dress("echo \"é😀\"; ‸n = 1;\n\necho \"😀\n😀\" + n + m;\n\u{1a}"));
        assert_eq!(
            editor.marked(&editor.diagnostics),
            dress("echo \"é😀\"; n = 1;\n\necho \"😀\n😀\" + n + «m»;\n\u{1a}")
        );
        let strings = editor.colours("semanticTokens/full", json!({})).into_iter().filter(|(_, it)| it == "string");
        assert_eq!(strings.map(|(span, _)| &editor.text[span]).collect::<Vec<_>>(), ["\"é😀\"", "\"😀", "😀\""]);
        assert_eq!(editor.rename("k").unwrap(), dress("echo \"é😀\"; k = 1;\n\necho \"😀\n😀\" + k + m;\n\u{1a}"));
    }
}

/// Each text has colours that show where the server thinks that its tokens are.
#[test]
fn many_small_changes_give_what_the_whole_text_gives() {
    const PIECES: [&str; 10] = ["\r", "\n", "\r\n", "", "\"😀\"", "é", "a = 1;", "echo a;", " ", "// 😀\r"];
    let (mut typist, mut reader, mut state) = (Editor::with("fnc", ""), Editor::new(), 1_usize);
    let mut below = |bound: usize| {
        state = (state * 1103 + 12345) % 65521;
        state % bound
    };
    for _ in 0..300 {
        let is_place = |&at: &usize| {
            typist
                .text
                .split_at_checked(at)
                .is_some_and(|(left, right)| !(left.ends_with('\r') && right.starts_with('\n')))
        };
        let places: Vec<usize> = (0..=typist.text.len()).filter(is_place).collect();
        let first = below(places.len());
        let range = typist.range(places[first]..places[(first + below(4)).min(places.len() - 1)]);
        typist.apply(&json!([{ "range": range, "newText": PIECES[below(PIECES.len())] }]));
        reader.open("fnc", &typist.text);
        assert_eq!(typist.diagnostics, reader.diagnostics, "{:?}", typist.text);
        assert_eq!(typist.ask("semanticTokens/full"), reader.ask("semanticTokens/full"), "{:?}", typist.text);
    }
}

#[test]
fn a_position_out_of_range_counts_as_the_nearest_end() {
    let mut editor = Editor::with("nx", "let a be 1; print a\r\n; print a");
    for (position, marked) in [
        (position(0, 500), "let a be 1; print «a»\r\n; print a"),
        (position(9, 0), "let a be 1; print a\r\n; print «a»"),
        (json!({ "line": 1.79e308, "character": u64::MAX }), "let a be 1; print a\r\n; print «a»"),
    ] {
        let hover = editor.ask_with("hover", json!({ "position": position }));
        assert_eq!(editor.marked(&[hover]), marked);
    }
    let backwards = json!({ "start": position(0, 99), "end": position(0, 18) });
    editor.change(json!([
        { "range": backwards, "text": "2" },
        { "range": { "start": position(7, 7), "end": position(8, 8) }, "text": ";" },
    ]));
    editor.text = "let a be 1; print 2\r\n; print a;".to_owned();
    assert_eq!(editor.diagnostics.len(), 0);
    editor.cursor = 4;
    let references = editor.ask("references");
    assert_eq!(editor.marked(list(&references)), "let «a» be 1; print 2\r\n; print «a»;");
}

#[test]
fn every_request_is_answered_at_every_place_of_a_mangled_text() {
    let mut editor = Editor::new();
    for language in ["calc", "dsl", "nx", "fnc", "lama", "qir"] {
        for text in ["", "\u{feff}", "#!x\nf(a, { let é😀 be ) \"\0\r define (* x", "function (,) var ; defop = in"]
        {
            editor.open(language, text);
            for (line, character) in (0..3).flat_map(|line| (0..26).map(move |character| (line, character))) {
                for method in AT_CURSOR {
                    editor.ask_with(method, json!({ "position": position(line, character) }));
                }
            }
            editor.colours("semanticTokens/full", json!({}));
            assert!(editor.ask("documentSymbol").is_array());
        }
    }
}

#[test]
fn deep_and_long_programs_are_served() {
    let deep = format!("{}echo ‸a;{}", "function f(a) {\n".repeat(9000), "}".repeat(9000));
    let mut editor = Editor::with("fnc", &deep);
    assert_eq!(editor.ask("definition")["range"]["start"], position(8999, 11));
    assert_eq!(editor.ask("documentSymbol").to_string().matches(r#""name":"f""#).count(), 9000);
    assert_eq!(editor.completions()[..2], ["a", "f"]);

    let lets: String = (0..5000).map(|index| format!("let n{index} = n{} in\n", index.max(1) - 1)).collect();
    editor.open("lama", &format!("define main : int =\n{lets}n499‸"));
    let completions = editor.ask("completion");
    assert_eq!((&completions["isIncomplete"], list(&completions["items"]).len()), (&json!(true), 11));
}
