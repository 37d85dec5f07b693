//! Diagnostics, fixes, navigation, hover, symbols, colours and formatting.

use serde_json::{Value, json};

use crate::editor::{Editor, URI, list, string};

#[test]
fn a_diagnostic_has_its_code_hints_and_other_places() {
    let editor = Editor::with("nx", "let a be 1;\nlet a be 2;");
    let first = json!({ "location": { "uri": URI, "range": editor.range(4..5) }, "message": "first defined here" });
    let [error] = &editor.diagnostics[..] else { panic!("{:?}", editor.diagnostics) };
    assert_eq!((&error["range"], &error["severity"]), (&editor.range(16..17), &json!(1)));
    assert_eq!(error["code"], quintet::source::codes::REPEATED_DEFINITION.id);
    assert_eq!(error["relatedInformation"], json!([first]));
    assert_eq!(
        error["message"],
        "the variable `a` is defined twice\ndefined again\nhelp: to change it, write `set a to ...;`"
    );
}

#[test]
fn only_what_is_unused_is_tagged_so() {
    let editor = Editor::with("nx", "let a be 1 / 0;");
    let summary: Value = editor.diagnostics.iter().map(|it| json!([it["code"], it["severity"], it["tags"]])).collect();
    assert_eq!(summary, json!([["W0002", 2, [1]], ["W0004", 2, null]]));
}

#[test]
fn quick_fixes_lead_to_the_program_that_was_meant() {
    let mut editor = Editor::new();
    for (language, wrong, meant) in [
        ("calc", "(× 2 (+ 3 4)", "(* 2 (+ 3 4))"),
        ("dsl", "def f(n) { retrun N }", "f(n) { return n }"),
        ("nx", "let a be 1\r\nset a to 2;", "let _a be 1;\r\nset _a to 2;"),
        ("fnc", "total = 1; if totl = 3 echo 'x'", r#"total = 1; if (total == 3) echo "x";"#),
        ("lama", "define mian : () = print_itn 1", "define main : () = print_int 1"),
    ] {
        editor.open(language, wrong);
        for _ in 0..10 {
            let Some(diagnostic) = editor.diagnostics.first().cloned() else { break };
            let actions = editor.ask_with("codeAction", json!({ "range": diagnostic["range"], "context": {} }));
            let action = list(&actions).iter().find(|action| action["diagnostics"][0] == diagnostic);
            let action = action.unwrap_or_else(|| panic!("no fix for {diagnostic}"));
            assert_eq!(action["kind"], "quickfix");
            editor.apply(&action["edit"]["changes"][URI]);
        }
        assert_eq!(editor.text, meant);
    }
}

#[test]
fn fixes_are_for_the_place_and_the_kind_that_are_asked_for() {
    let mut editor = Editor::with("nx", "print true;\nprint false;");
    let mut titles = |span, context: Value| {
        let actions = editor.ask_with("codeAction", json!({ "range": editor.range(span), "context": context }));
        list(&actions).iter().map(|action| string(&action["title"])).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(titles(0..0, json!({ "diagnostics": [] })), "");
    assert_eq!(titles(10..10, json!({ "only": ["quickfix"] })), "write `1`");
    assert_eq!(titles(0..24, json!({})), "write `1`, write `0`");
    assert_eq!(titles(0..24, json!({ "only": ["refactor"] })), "");
    let on_the_line = json!({ "range": editor.range(0..0), "context": { "diagnostics": [editor.diagnostics[0]] } });
    assert_eq!(editor.ask_with("codeAction", on_the_line)[0]["title"], "write `1`");
}

/// The first mark is the definition.
#[test]
fn names_lead_to_their_definitions_and_uses_despite_errors() {
    let mut editor = Editor::new();
    for (language, marked) in [
        ("dsl", "«f»(f) { return g(f) } g(n) { return «f‸»(n) + y }"),
        ("dsl", "«f»(a, b) { return a } g(f) { return «‸f»(f, "),
        ("nx", "let «a» be 1; rep «‸a» { let a be «a»; out a; } «a» = 3; while «a» { out «a» }"),
        ("fnc", "function «f»(a) return a; f = 1; echo «‸f»(f, f) + «f»(1);"),
        ("fnc", "«n» = 1; function f(n) echo n; function g() «n‸» = 2; echo 1 % «n»;"),
        ("lama", "type «t» = int define t (a: «‸t») : «t» = t a"),
        ("lama", "defop «+.» left 2 (a: int) (b: int) : int = a define main : int = 1«‸+.»2 «+.» true"),
        ("lama", "define f («a»: int) : int =\n  let b = = «a» in\n  «a‸» + b\ndefine a : int = a"),
    ] {
        editor.open(language, &marked.replace(['«', '»'], ""));
        let (all, uses) = (editor.ask("references"), json!({ "context": { "includeDeclaration": false } }));
        assert_eq!(editor.marked(list(&all)), marked.replace('‸', ""));
        assert_eq!(editor.ask("definition"), all[0]);
        assert_eq!(list(&editor.ask_with("references", uses)), &list(&all)[1..]);
    }
    assert_eq!(editor.open("lama", "define main : int = ‸read").ask("definition"), Value::Null);
    assert_eq!(editor.open("nx", "print ‸1;").ask("definition"), Value::Null);
}

#[test]
fn highlights_tell_writes_from_reads() {
    for (language, text) in [("nx", "let ‸a be 1; set a to a;"), ("fnc", "var ‸a; input a; echo a;")] {
        let highlights = Editor::with(language, text).ask("documentHighlight");
        assert_eq!(list(&highlights).iter().map(|it| &it["kind"]).collect::<Vec<_>>(), [3, 3, 2]);
    }
}

#[test]
fn hover_shows_types_signatures_and_comments() {
    let mut editor = Editor::new();
    for (language, text, shown) in [
        ("lama", "define main : int = let p = 1, true in ‸p +", "p: int * bool"),
        ("lama", "define main : () = print_int‸ 1", "print_int: [int] ()\n\nbuilt in"),
        ("lama", "(* Halves. *)\ndefine ‸half (n: int) : int = n / 2", "(* Halves. *)\ndefine half (n: int) : int"),
        ("fnc", "input a; b = a == 1; echo ‸b;", "b: boolean"),
        ("fnc", "function f(a) return a; ‸f(1); f(\"\");", "function f(a: integer | string): integer | string"),
        ("dsl", "// File.\n\n// One.\n// Two.\nf(n) [memo] { return ‸f(n) }", "// One.\n// Two.\nf(n) [memo]"),
        ("dsl", "// Same.\nf(n) { return ‸n }", "n\n\nparameter of `f`"),
        ("nx", "print 1; # Not a's.\nlet ‸a be 1;", "let a"),
    ] {
        assert_eq!(
            editor.open(language, text).ask("hover")["contents"],
            json!({ "kind": "plaintext", "value": shown })
        );
    }
    let mut editor = Editor::understanding(json!({ "hover": { "contentFormat": ["markdown"] } }));
    let hover = editor.open("nx", "# ```\nlet ‸a be 1;").ask("hover");
    assert_eq!(hover["contents"], json!({ "kind": "markdown", "value": "````nx\n# ```\nlet a\n````" }));
}

#[test]
fn symbols_nest_for_an_editor_that_can_show_that() {
    fn outline(symbols: &Value) -> String {
        let show = |it: &Value| format!("{}:{}{}", string(&it["name"]), it["kind"], outline(&it["children"]));
        let shown = list(symbols).iter().map(show).collect::<Vec<_>>().join(" ");
        if shown.is_empty() { shown } else { format!("({shown})") }
    }
    let text = "function f(a) { b = a; function g() c = 1; }\nd = f(1) +;";
    assert_eq!(outline(&Editor::with("fnc", text).ask("documentSymbol")), "(f:12(b:13 g:12(c:13)) d:13)");
    let lama = "type t = int defop % left 1 (a: t) (b: t) : t = let c, d = a, b in c";
    assert_eq!(outline(&Editor::with("lama", lama).ask("documentSymbol")), "(t:23 %:25(c:13 d:13))");

    let mut editor = Editor::understanding(json!({}));
    let symbols = editor.open("fnc", text).ask("documentSymbol");
    let flat: Value = list(&symbols).iter().map(|it| json!([it["name"], it["containerName"]])).collect();
    assert_eq!(flat, json!([["f", null], ["b", "f"], ["g", "f"], ["c", "g"], ["d", null]]));
    assert_eq!(symbols[2]["location"], json!({ "uri": URI, "range": editor.range(23..42) }));
}

#[test]
fn colours_follow_what_a_word_means_in_its_place() {
    let mut editor = Editor::new();
    for (language, text, expected) in [
        ("calc", "(+ 1) ; c", "operator number comment"),
        (
            "dsl",
            "f(memo) [memo] { return memo }",
            "function.declaration parameter.declaration keyword keyword parameter",
        ),
        ("nx", "let out be 1; out out;", "keyword variable.declaration keyword number keyword variable"),
        ("fnc", "var var; input var;", "keyword variable.declaration keyword variable.modification"),
        (
            "lama",
            "defop to left 1 (left: int)",
            "keyword operator.declaration keyword number parameter.declaration type.defaultLibrary",
        ),
    ] {
        let colours = editor.open(language, text).colours("semanticTokens/full", json!({}));
        assert_eq!(colours.into_iter().map(|(_, colour)| colour).collect::<Vec<_>>().join(" "), expected);
    }
    editor.open("nx", "out 1;\nout 2;\nout 3;");
    let colours = editor.colours("semanticTokens/range", json!({ "range": editor.range(7..14) }));
    assert_eq!(colours, [(7..10, "keyword".to_owned()), (11..12, "number".to_owned())]);
}

#[test]
fn formatting_edits_only_the_lines_that_change_and_keeps_the_line_ends() {
    let mut editor = Editor::new();
    for (mark, end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
        let dress = |text: &str| format!("{mark}{}", text.replace('\n', end));
        let edits = editor.open("nx", &dress("print  1;\nprint 2;\nprint unknown;print 4; # 😀")).ask("formatting");
        assert_eq!(list(&edits).iter().map(|edit| &edit["range"]["start"]["line"]).collect::<Vec<_>>(), [0, 2]);
        editor.apply(&edits);
        assert_eq!(editor.text, dress("print 1;\nprint 2;\nprint unknown;\nprint 4; # 😀\n"));
        assert_eq!(editor.ask("formatting"), json!([]));
    }
    assert_eq!(editor.open("nx", "print  1 +;").ask("formatting"), Value::Null);
}
