//! A rename changes names, and nothing that the program means.

use serde_json::{Value, json};

use crate::editor::Editor;

#[test]
fn a_rename_takes_every_use_and_no_namesake() {
    let mut editor = Editor::new();
    for (language, text, name, renamed) in [
        ("dsl", "f(f) { return ‸f(f) } // f", "g", "g(f) { return g(f) } // f"),
        ("dsl", "f(‸n) { return f(n) }", "f", "f(f) { return f(f) }"),
        ("nx", "let ‸a be 1; rep a { let b be a; out b; }", "b", "let b be 1; rep b { let b be b; out b; }"),
        ("nx", "let ‸a be 1; let a be 2; if a { out", "b", "let b be 1; let a be 2; if a { out"),
        ("fnc", "function f() ‸n = n % 2; n = \"n\";", "m", "function f() m = m % 2; m = \"n\";"),
        ("lama", "define ‸f : int = 1 define main : int = f", "ä'", "define ä' : int = 1 define main : int = ä'"),
        (
            "lama",
            "defop ‸% left 1 (a: int) (b: int) : int = a define main : int = 1%2",
            "mod",
            "defop mod left 1 (a: int) (b: int) : int = a define main : int = 1 mod 2",
        ),
    ] {
        assert_eq!(editor.open(language, text).rename(name).as_deref(), Ok(renamed));
    }
}

#[test]
fn a_rename_that_would_do_harm_is_refused_with_the_reason() {
    const LAMA: &str = "defop by left 1 (a: int) (b: int) : int = a define main : int = let ‸n = 1 in n by read";
    const OPERATOR: &str = "defop ‸% left 1 (a: int) (b: int) : int = a define main : int = 1 % 2";
    let mut editor = Editor::new();
    for (language, text, name, reason) in [
        ("nx", "let ‸a be 1;", "rep", "`rep` is a keyword"),
        ("fnc", "‸a = 1;", "while", "`while` is a keyword"),
        ("nx", "let ‸a be 1;", "", "`` is not a name in nx"),
        ("nx", "let ‸a be 1;", "b c", "`b c` is not a name in nx"),
        ("nx", "let ‸a be 1;", "b\n", "`b\\n` is not a name in nx"),
        ("nx", "let ‸a be 1;", "+", "`+` is not a name in nx"),
        ("nx", "let ‸a be 1;", "a1", "a name cannot have `1` in it"),
        ("dsl", "‸f() { }", "2f", "`2f` is not a name in dsl"),
        ("dsl", "f(‸a, b) { }", "b", "the parameter `b` is defined twice"),
        ("nx", "let a be 1;\nrep 1 { let ‸b be 2;\nout a; }", "a", "`a` on line 3 would then mean the one on line 2"),
        ("nx", "let ‸a be 1;\nrep 1 { let b be 2;\nout a; }", "b", "`b` on line 3 would then mean the one on line 2"),
        ("nx", "let ‸a be 1; out b;", "b", "`b` on line 1 would then mean the one on line 1"),
        ("fnc", "function f() ‸own = 1;\nall = 2;", "all", "`all` on line 1 would then mean the one on line 2"),
        ("lama", LAMA, "read", "`read` on line 1 would then mean"),
        ("lama", LAMA, "by", "that would cause the error"),
        ("lama", "define main : int = let ‸n = 1 in 2", "_", "would change its meaning"),
        ("lama", OPERATOR, "+", "`+` is built in"),
        ("lama", "define ‸main : int = 1", "start", "this file has no `main`"),
        ("lama", "define main : int = ‸read", "get", "`read` is built in"),
        ("nx", "‸print 1;", "a", "there is no defined name here"),
        ("nx", &format!("let ‸a be 1; {} out a;", "out;".repeat(60)), "b", "too many errors"),
    ] {
        let refusal = editor.open(language, text).rename(name).expect_err(text);
        assert!(refusal.contains(reason), "{refusal}");
    }
}

#[test]
fn preparing_gives_the_name_if_it_can_be_renamed() {
    let mut editor = Editor::with("lama", "define main : int = let size = read in size‸");
    assert_eq!(editor.ask("prepareRename"), json!({ "range": editor.range(39..43), "placeholder": "size" }));
    editor.cursor = 32;
    assert_eq!(editor.try_ask("prepareRename", json!({}))["error"]["message"], "`read` is built in");
    editor.cursor = 1;
    assert_eq!(editor.ask("prepareRename"), Value::Null);
}
