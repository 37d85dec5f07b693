//! Where `quintet explore` writes its page. What is on the page is tested in a browser, in `tests/explorer`.

use crate::Desk;

#[test]
fn the_page_is_named_after_the_source_and_is_always_the_same() {
    let desk = Desk::with(&[("half.dsl", "half(n) { if n < 2 { return 0 } else { return 1 + half(n - 2) } }")]);
    desk.call("explore half.dsl").prints("");
    let page = String::from_utf8(desk.read("half.html")).unwrap();
    assert!(page.starts_with("<!doctype html>"));
    desk.call("explore half.dsl -o -").prints(&page);
    desk.call("explore --lang calc -e (+~1~2) -O1 -o -").shows(r#""level":"-O1""#);
}

#[test]
fn a_source_with_errors_gets_a_page_and_status_1() {
    let desk = Desk::with(&[("slip.nx", "print x;")]);
    desk.call("explore slip.nx").fails(1, "slip.nx:1:7");
    assert!(String::from_utf8(desk.read("slip.html")).unwrap().contains("E0020"));
}

#[test]
fn a_wrong_call_writes_nothing() {
    let desk = Desk::with(&[("one.html", "(+ 0 1)"), ("f.dsl", "f() { return 1 }"), ("f.html", "old")]);
    desk.call("explore one.html --lang calc").fails(2, "is the source");
    desk.call("explore f.dsl -o ./f.dsl").fails(2, "is the source");
    desk.call("explore f.dsl --entry g").fails(2, "no function `g`");
    desk.call("explore f.dsl -o nowhere/f.html").fails(2, "cannot write");
    desk.call("explore --lang calc -e (+~1~2)").fails(2, "-o OUT");
    assert_eq!((desk.read("one.html"), desk.read("f.html")), (b"(+ 0 1)".into(), b"old".into()));
}

#[test]
fn a_wide_type_is_not_written_out_at_each_use() {
    let sizes = |width: usize| {
        let (fields, uses) = ("int, ".repeat(width), "let b = a; let g = f; ".repeat(width));
        let items = format!("type T = ({fields}int)\ntype F = fn({fields}int) -> T\nfn wide(a: T, f: F) {{ {uses} }}");
        let desk = Desk::with(&[("a.qir", &format!("quintet-core 1\n{items}\nentry fn main() {{ }}"))]);
        ["emit ast a.qir", "explore a.qir -o -"].map(|line| {
            let outcome = desk.call(line);
            outcome.shows("wide");
            outcome.output.len()
        })
    };
    for (narrow, wide) in sizes(100).into_iter().zip(sizes(400)) {
        assert!(wide < 5 * narrow, "{narrow} bytes, and then {wide}");
    }
}
