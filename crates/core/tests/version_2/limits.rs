//! Wide, long and deep texts. At these sizes anything quadratic, or recursive without room, would show.

use quintet_core::text;

use crate::output;

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn refusal(items: &str) -> String {
    text::parse(&format!("quintet-core 2 {items}")).unwrap_err().remove(0).message
}

#[test]
fn a_struct_has_up_to_20_000_fields() {
    let fields = |count| each(count, |n| format!("f{n}: int, "));
    let values = each(20_000, |n| format!("f{}: {n}, ", 19_999 - n));
    let main = format!("entry fn main() {{ print(new S {{ {values} }}.f0); }}");
    assert_eq!(output(&format!("struct S {{ {} }} {main}", fields(20_000))), "19999");
    assert_eq!(refusal(&format!("struct S {{ {} }}", fields(20_001))), "`S` has more than 20000 fields");
}

#[test]
fn an_enum_has_up_to_100_000_cases() {
    let cases = |count| each(count, |n| format!("C{n}, "));
    let arms = each(100_000, |n| format!("E::C{n} => {n}, "));
    crate::parse(&format!("enum E {{ {} }} fn f(e: E) -> int {{ match e {{ {arms} }} }}", cases(100_000)));
    assert_eq!(refusal(&format!("enum E {{ {} }}", cases(100_001))), "`E` has more than 100000 cases");
}

#[test]
fn chains_of_fields_have_no_limit() {
    let links = ".next".repeat(60_000);
    let walk = format!("fn walk(n: N) -> int {{ n{links}.step = walk; become n{links}.step(n) }}");
    let program = crate::parse(&format!("struct N {{ next: N, step: fn(N) -> int }} {walk}"));
    assert!(text::parse(&text::print(&program)).is_ok());
}

#[test]
fn each_new_form_counts_towards_the_limit_of_nesting() {
    for (before, open, inner, close) in [
        ("let _: ", "array<", "int", ">"),
        ("", "match 0 { _ => ", "0", "}"),
        ("", "match ", "0", " { _ => 0 }"),
        ("", "@a: { ", "", "}"),
        ("", "at \"\":1:1 { ", "", "}"),
        ("", "new S { s: ", "s", "}"),
        ("", "s.s = ", "s", ""),
        ("", "E::A(", "e", ")"),
    ] {
        let after = if before.is_empty() { "" } else { " = return" };
        let program = |depth| {
            let nest = format!("{}{inner}{}", open.repeat(depth), close.repeat(depth));
            format!("struct S {{ s: S }} enum E {{ A(E) }} fn f(s: S, e: E) {{ {before}{nest}{after}; }}")
        };
        assert!(refusal(&program(50_001)).contains("50,000"), "{open}");
        if !close.is_empty() {
            assert!(text::parse(&text::print(&crate::parse(&program(10_000)))).is_ok(), "{open}");
        }
    }
}
