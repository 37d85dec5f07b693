//! Each mistake in a text is found at its place. `crates/lang/tests/diagnostics/qir` shows how they look.

use quintet_core::text;

const TYPES: &str = "struct P { left: int, right: int }  enum E { One(int), Two }  enum F { One }";

fn assert_mistake(version: u8, items: &str, culprit: &str, message: &str) {
    let source = format!("quintet-core {version}\n{}\n{items}", if version == 2 { TYPES } else { "" });
    let mistakes = text::parse(&source).expect_err(items);
    assert!(mistakes[0].message.contains(message), "{items}: {mistakes:?}");
    assert_eq!((&source[mistakes[0].span.range()], mistakes.len()), (culprit, 1), "{items}");
}

#[test]
fn in_items() {
    for (items, culprit, message) in [
        ("struct S { x: int, x: bool }", "x", "is defined twice"),
        ("enum G { A, A(int) }", "A", "is defined twice"),
        ("type P = int", "P", "is defined twice"),
        ("struct int {}", "int", "is a built-in type"),
        ("struct S { x: never }", "x", "cannot hold `never`"),
        ("type N = never  global g: array<array<N>>", "N", "an array cannot hold `never`"),
        ("type A = array<A>", "A", "is defined by way of itself"),
        ("global g: array<int", "", "expected `>`"),
        ("const HALF = 0.5", "0.5", "expected a constant integer"),
        ("import fn f() {}", "{", "an import has no body"),
        ("import fn f(p: P);", "f", "is imported, so it must take"),
        ("fn match() {}", "match", "version 2 reserves"),
    ] {
        assert_mistake(2, items, culprit, message);
    }
}

#[test]
fn in_bodies() {
    for (body, culprit, message) in [
        ("1.8e308", "1.8e308", "too large"),
        ("1.5x", "1.5x", "is not a float"),
        ("1. + 2.0", "1.", "digits on both sides"),
        ("new P { left: 1 }", "new P", "lacks `right`"),
        ("new P { left: 1, left: 2 }", "left", "is given twice"),
        ("new P { left: 1, rihgt: 2 }", "rihgt", "did you mean `right`?"),
        ("new P { right: true, left: 2 }", "true", "expected `int`, found `bool`"),
        ("new E {}", "E", "is not a struct"),
        ("P::One", "P", "is not an enum"),
        ("E::One", "E::One", "has 1 value, not 0"),
        ("e.One", "One", "`E` is not a struct"),
        ("p.0", "p.0", "has no field 0"),
        ("p.left = 1.0", "1.0", "expected `int`, found `float`"),
        ("1 + p.left = 2", "+", "an assignment cannot be an operand"),
        ("match e { F::One => 1, _ => 2 }", "F::One", "a case of `F`, but the `match` is on `E`"),
        ("match e { 0 | 1 => 1 }", "0 | 1", "a case of `int`, but"),
        ("match 0 { F::One => 1, _ => 2 }", "F::One", "is on `int`"),
        ("match e { E::One(a, b) => 1, _ => 2 }", "E::One(a, b)", "has 1 value, not 2"),
        ("match e { E::One((a, b)) => 1, _ => 2 }", "(a, b)", "does not match `int`"),
        ("match e { E::One(a) => 1, E::Two => a }", "a", "is not defined"),
        ("match e { E::Two => 1 }", "match", "lacks `E::One`"),
        ("match e { E::Two => 1, _ => 0.5 }", "0.5", "expected `int`"),
        ("match 0 { 1 => 1 _ => 2 }", "_", "expected `,` or `}`"),
        ("match 0 { p => 1, _ => 2 }", "p", "is not a constant"),
        ("let _ = 1; _", "_", "is not defined"),
        ("@a: if true {}", "if", "expected `{`, `loop` or `while`"),
        ("@a: { continue @a; }", "continue @a", "has no next pass"),
        ("@a: loop { break @a#2; }", "break @a#2", "nothing around this has the label"),
        ("at \"f\":2147483648:1 {}", "2147483648", "a line is at most"),
        ("at \"f\":1 {}", "{", "expected `:` and a column"),
    ] {
        assert_mistake(2, &format!("fn f(p: P, e: E) {{ {body}; }}"), culprit, message);
    }
}

#[test]
fn version_1_says_what_needs_version_2() {
    for (items, culprit) in [
        ("enum E {}", "enum"),
        ("import fn f();", "import"),
        ("global g: bytes", "bytes"),
        ("global g: array<bool>", "<"),
        ("global g: fn()", "fn()"),
        ("fn f() { 1e5; }", "1e5"),
        ("fn f() { @a: {} }", "@"),
        ("fn f() { match 1 { _ => 1 } }", "match"),
        ("fn f() { at \"f\":1:1 {} }", "at"),
        ("fn f() { exit(1) }", "exit"),
        ("fn f(n: int) { n.x }", "x"),
        ("fn f() { new_array(1, true); }", "new_array(1, true)"),
    ] {
        assert_mistake(1, items, culprit, "`quintet-core 2`");
    }
}
