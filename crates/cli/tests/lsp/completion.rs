//! Completion, in text as it is while someone types.

use serde_json::json;

use crate::editor::{Editor, list, string};

const KEYWORD: u8 = 14;

#[test]
fn the_names_are_those_in_scope_and_the_nearest_comes_first() {
    let mut editor = Editor::new();
    for (language, text, expected) in [
        ("dsl", "f(a) { return a }\ng(b, f) {\n  return ‸", "b f f g"),
        ("dsl", "f(a) { return a } ‸\ng(b) { return b }", "f g"),
        ("dsl", "f(a) {\n  if a < g(‸\n}\ng(b) { return b }", "a f g"),
        ("nx", "let a be 1; rep a { let b be 2; } let c be 3; print ‸; let d be 4;", "c a"),
        ("nx", "let a be 1; let b be ‸", "a"),
        ("nx", "let total be 1;\nrep 2 {\n  let b be 2;\n  set to‸\n", "b total"),
        ("fnc", "a = 1; function f(p) { var q; echo ‸ } b = 2;", "q p a f b"),
        ("fnc", "a = 1; echo ‸; function f() echo b; b = 2;", "a f"),
        ("fnc", "for (i = 1 to 3) { var i2; } for (j = 1 to 3) ec‸", "j"),
        ("fnc", "count = 1;\ncou‸ = 2;", "count"),
        (
            "lama",
            "define f (index: int) : int = let y = in‸\ndefine g : int = 1",
            "index f g read print_int print_bool int bool",
        ),
        ("lama", "define f (f: int) : int = (let a = 1 in a) + ‸", "f read print_int print_bool int bool"),
        ("lama", "define f (a: int) : int = let b = a in if else b + ‸", "b a f read print_int print_bool int bool"),
        ("lama", "type t = int\ndefine f (a: int) (b: ‸", "t int bool"),
    ] {
        let completions = editor.open(language, text).ask("completion");
        let mut names: Vec<_> = list(&completions["items"]).iter().filter(|item| item["kind"] != KEYWORD).collect();
        names.sort_by_key(|item| string(&item["sortText"]));
        assert_eq!(names.iter().map(|item| string(&item["label"])).collect::<Vec<_>>().join(" "), expected, "{text}");
    }
}

#[test]
fn keywords_are_offered_but_nothing_in_comments_strings_and_numbers() {
    let mut editor = Editor::new();
    for (language, keyword) in [("dsl", "return"), ("nx", "rep"), ("fnc", "while"), ("lama", "define")] {
        assert!(editor.open(language, "").completions().contains(&keyword.to_owned()), "{language}");
    }
    for (language, text) in [
        ("nx", "let a be 1; # a‸"),
        ("nx", "let a be 1‸"),
        ("fnc", "a = \"a ‸\";"),
        ("fnc", "a = \"a ‸"),
        ("lama", "(* ‸ *)"),
        ("calc", "(+ 1 ‸"),
    ] {
        assert_eq!(editor.open(language, text).completions(), [""; 0], "{text}");
    }
    assert!(!editor.open("lama", "(* *)‸").completions().is_empty());
}

#[test]
fn an_item_has_its_type_and_replaces_what_is_typed() {
    let mut editor = Editor::with("lama", "define f (größe'n: bool) : bool = größe'‸ ");
    let item = editor.ask("completion")["items"][0].take();
    assert_eq!(item["detail"], "größe'n: bool");
    editor.apply(&json!([item["textEdit"]]));
    assert_eq!(editor.text, "define f (größe'n: bool) : bool = größe'n ");
}
