//! Deep nesting, long chains and floods of errors in the front ends, on a test thread's small stack.

use quintet_lang::{Entry, analyse, by_name, format};
use quintet_source::{Diagnostics, MAX_NESTING, Source, codes};

/// A language, and a program's parts: the start, what opens a level, the middle, what closes a level, and the end.
type Shape = (&'static str, [&'static str; 5]);

/// Each prints 1.
const NESTED: &[Shape] = &[
    ("calc", ["", "(* 1 ", "1", ")", ""]),
    ("dsl", ["f(x) { return x } main() { return ", "f(", "1", ")", " }"]),
    ("dsl", ["main() { ", "if 1 { ", "return 1", " } else { }", " }"]),
    ("nx", ["", "rep 1 { ", "print 1;", " }", ""]),
    ("nx", ["print ", "?(0 + ", "1", ")", ";"]),
    ("fnc", ["n = 0;", "for (i = 1 to 1) ", "n = n + i;", "", r#"echo n + "\n";"#]),
    ("fnc", ["function f(x) return x; echo ", "f(", "1", ")", r#" + "\n";"#]),
    ("fnc", ["n = 1;", "function f() {", r#"echo n + "\n";"#, "} f();", ""]),
    ("lama", ["define main : () = print_int ", "(let x = ", "1", " in x)", ""]),
    ("lama", ["define main : ", "[] ", "", "", "unit = print_int 1 type unit = ()"]),
];

fn source((_, [start, open, middle, close, end]): Shape, count: u32) -> Source {
    let count = count as usize;
    Source::new("big", [start, &open.repeat(count), middle, &close.repeat(count), end].concat())
}

fn assert_prints_one(shape: Shape, count: u32) {
    let source = source(shape, count);
    let (analysis, diagnostics) = analyse(by_name(shape.0).unwrap(), &source);
    assert!(!diagnostics.has_errors(), "{}", diagnostics.short(&source));
    assert!(analysis.outline().print(&source).len() < 100 * source.text().len());
    assert!(format(by_name(shape.0).unwrap(), &source).unwrap().len() < 100 * source.text().len());
    let program = analysis.lower(Entry::Default).unwrap();
    assert_eq!(quintet_core::interpreter::capture(&program, &[], b"").0, "1\n", "{shape:?}");
}

#[test]
fn nesting_up_to_the_limit_works() {
    // A dsl function's own block is a level.
    NESTED.iter().for_each(|&shape| assert_prints_one(shape, MAX_NESTING - u32::from(shape.0 == "dsl")));
}

#[test]
fn nesting_past_the_limit_is_one_error() {
    for &shape in NESTED {
        let source = source(shape, MAX_NESTING + 1);
        let (_, diagnostics) = analyse(by_name(shape.0).unwrap(), &source);
        assert_eq!(diagnostics.iter().map(|error| error.code).collect::<Vec<_>>(), [codes::TOO_DEEP], "{shape:?}");
    }
}

#[test]
fn repetition_is_not_nesting() {
    for shape in [
        ("calc", ["(+ 1", " 0", "", "", ")"]),
        ("dsl", ["main() { ", "return 2; ", "return 1", "", " }"]),
        ("nx", ["let x be 1; print x", " & x", "", "", ";"]),
        ("nx", ["let x be 1;", "x be x;", "print x;", "", ""]),
        ("fnc", ["x = 1;", "if (x == 0) x = true; else ", r#"echo x + "\n";"#, "", ""]),
        ("lama", ["define main : () = ", "let x = 0 in if x > 0 then () else ", "print_int 1", "", ""]),
        ("fnc", ["input x; echo 1", " + x", "", "", r#" + "\n";"#]),
    ] {
        assert_prints_one(shape, 3 * MAX_NESTING);
    }
}

#[test]
fn a_flood_of_errors_gives_bounded_output() {
    for shape in [
        ("calc", ["", "(- ", "1", ")", ""]),
        ("calc", ["", "(", "", "", ""]),
        ("dsl", ["main() { return ", "(", "1", ")", " }"]),
        ("dsl", ["main() { return ", "-", "1", "", " }"]),
        ("dsl", ["", "f() { return y }", "", "", ""]),
        ("nx", ["", "print y; ", "", "", ""]),
        ("nx", ["", "}\n", "", "{\n", ""]),
        ("nx", ["print ", "y", "", "", ";"]),
        ("fnc", ["", "else if (", "", "", ""]),
        ("fnc", [r#"echo ""#, "\\\";\n", "", "", ""]),
    ] {
        let source = source(shape, 3 * MAX_NESTING);
        let (_, diagnostics) = analyse(by_name(shape.0).unwrap(), &source);
        assert!((1..=Diagnostics::LIMIT).contains(&diagnostics.error_count()), "{shape:?}");
        assert!(diagnostics.render(&source, true).len() < 64 << 10, "{shape:?}");
    }
}
