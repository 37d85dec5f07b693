//! Core's text: its names, which include members and labels, and its layout.

use serde_json::{Value, json};

use crate::editor::{Editor, list, string};

const KEYWORD: u8 = 14;

fn file(items: &str) -> String {
    format!("quintet-core 2\n{items}")
}

/// The first mark is the definition.
#[test]
fn names_lead_to_their_definitions_and_uses_despite_errors() {
    let mut editor = Editor::new();
    for items in [
        "fn «f»(f: int) { «‸f»(f); closure «f»(); } fn g() -> fn(int) { «f» }",
        "fn f(«x»: int) { «x» += 1; let x = «‸x»; x; }",
        "global «g»: int  fn f() { «‸g» = «g»; let g = 1; g = 2; }",
        "const «K» = 1  const L = «K» + 1  fn f() { match «‸K» { -«K» => 1, _ => L }; }",
        "enum «E» { A(array<«E»>) }  type T = «‸E»  fn f(e: T) { match e { «E»::A(x) => «E»::A(x) }; }",
        "struct P { «x»: int }  struct Q { x: P }  fn f(q: Q, x: int) { q.x.«‸x» += new P { «x»: x }.«x»; }",
        "enum E { «A» }  enum F { A }  fn f() { match E::«A» { E::«‸A» => F::A }; }",
        "fn f(a: int) { @«a»: loop { @a: { break @a; } if a > 0 { continue @«‸a»; } } }",
        "fn f() { let «`a b`#2» = 1; «‸`a b`#2»; }",
        "struct P { «x»: int, y }  fn g( {}  fn f(p: P, u: Unknown) { let q = p; if ) { let r = q; r.«‸x»; } u.x; p.«x»",
    ] {
        let marked = file(items);
        editor.open("qir", &marked.replace(['«', '»'], ""));
        let all = editor.ask("references");
        assert_eq!(editor.marked(list(&all)), marked.replace('‸', ""));
        assert_eq!(editor.ask("definition"), all[0]);
    }
    let highlights =
        editor.open("qir", &file("struct P { ‸x: int } fn f(p: P) { p.x = p.x; }")).ask("documentHighlight");
    assert_eq!(list(&highlights).iter().map(|it| &it["kind"]).collect::<Vec<_>>(), [3, 3, 2]);
}

#[test]
fn hover_shows_types_values_and_comments() {
    let mut editor = Editor::new();
    for (items, shown) in [
        ("fn f() { let (‸a, b) = (new_array(1, 0.5), 1); }", "a: array<float>"),
        ("// Twice.\nmemo fn ‸f(n: int) -> int { 2 * n }", "// Twice.\nmemo fn f(n: int) -> int"),
        ("import pure fn ‸f(x: float);", "import pure fn f(x: float)"),
        ("fn f(‸n: int) {}", "n: int\n\nparameter of `f`"),
        ("const ‸K = 1 << 4", "const K = 16"),
        ("global ‸g: bytes", "global g: bytes"),
        ("type ‸T = (E, int)  enum E {}", "type T = (E, int)"),
        ("enum ‸E { A, B(int, E) }", "enum E { A, B(int, E) }"),
        ("enum E { A, ‸B(int, E) }", "E::B(int, E)"),
        ("struct P {\n// Across.\nx: float }  fn f(p: P) { p.‸x; }", "// Across.\nP.x: float"),
        ("fn f() { ‸to_int(true); }", "fn to_int(bool) -> int\nfn to_int(float) -> int\n\nbuilt in"),
    ] {
        assert_eq!(editor.open("qir", &file(items)).ask("hover")["contents"]["value"], shown);
    }
}

#[test]
fn completion_offers_what_can_stand_at_the_cursor() {
    const TYPES: &str = "struct P { x: int, y: P }  enum E { A(int), B }";
    let mut editor = Editor::new();
    let mut names = |text: &str| {
        let completions = editor.open("qir", text).ask("completion");
        let items = list(&completions["items"]).iter().filter(|item| item["kind"] != KEYWORD);
        items.map(|item| string(&item["label"])).collect::<Vec<_>>().join(" ")
    };
    for (body, expected) in [
        ("p.y.‸", "x y"),
        ("let n = p.‸ + 1; }", "x y"),
        ("new P { ‸", "x y"),
        ("match E::B { E::‸ }", "A B"),
        ("p.x.‸", ""),
        ("@a: loop { @b: {} @c: { break @‸ } } }", "c a"),
        ("let q: array<‸", "P E int bool string array never float bytes"),
    ] {
        assert_eq!(names(&file(&format!("{TYPES} fn f(p: P) {{ {body}"))), expected, "{body}");
    }
    let in_arm = "fn f(p: P) { { let gone = 1; } @a: loop { let n = match E::B { E::A(value) => ‸ } } }";
    let offered = names(&file(&format!("{TYPES} {in_arm}")));
    assert!(offered.starts_with("value p f below ") && offered.contains(" sqrt "), "{offered}");
    assert!(!names("quintet-core 1 fn f() { ‸").contains("sqrt"));
}

#[test]
fn a_rename_takes_every_use_unless_it_would_do_harm() {
    let mut editor = Editor::new();
    let text = file("struct P { ‸x: int, y: int }  fn f(x: int) { new P { x: x, y: 0 }.x; }");
    let renamed = file("struct P { `a b`: int, y: int }  fn f(x: int) { new P { `a b`: x, y: 0 }.`a b`; }");
    assert_eq!(editor.open("qir", &text).rename("`a b`"), Ok(renamed));
    for (text, name, reason) in [
        (&text, "y", "is defined twice"),
        (&text, "new", "is a keyword"),
        (&file("fn f() { @‸a: loop { @b: loop { break @a; } } }"), "b", "would then mean the one on line 2"),
        (&file("fn ‸f(x: float) -> float { sqrt(x) }"), "sqrt", "would then mean the one on line 2"),
        (&file("global g: ‸int"), "number", "is built in"),
    ] {
        let refusal = editor.open("qir", text).rename(name).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }
}

#[test]
fn symbols_and_colours_tell_the_kinds_of_name_apart() {
    fn outline(symbols: &Value) -> String {
        let show = |it: &Value| format!("{}:{}{}", string(&it["name"]), it["kind"], outline(&it["children"]));
        let shown = list(symbols).iter().map(show).collect::<Vec<_>>().join(" ");
        if shown.is_empty() { shown } else { format!("({shown})") }
    }
    let text = file("const K = 1  struct P { x: E }  enum E { A }  entry fn f(n: int) { @a: { let y = 0.5; } }");
    let mut editor = Editor::with("qir", &text);
    assert_eq!(outline(&editor.ask("documentSymbol")), "(K:14 P:23(x:8) E:23(A:22) f:12(y:13))");
    let colours = editor.colours("semanticTokens/full", json!({}));
    let colour = |word: &str| colours.iter().find(|(span, _)| &text[span.clone()] == word).map(|it| &*it.1);
    for (word, expected) in [
        ("core", "keyword"),
        ("entry", "keyword"),
        ("K", "variable.declaration.readonly"),
        ("x", "property.declaration"),
        ("A", "enumMember.declaration"),
        ("a", "label.declaration"),
        ("int", "type.defaultLibrary"),
        ("0.5", "number"),
    ] {
        assert_eq!(colour(word), Some(expected));
    }
}

#[test]
fn formatting_is_that_of_fmt() {
    let mut editor = Editor::with("qir", &file("fn f(){let x=1;print(x)} // last"));
    let edits = editor.ask("formatting");
    editor.apply(&edits);
    assert_eq!(editor.text, file("fn f() {\n    let x = 1;\n    print(x)\n} // last\n"));
}
