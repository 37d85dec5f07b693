//! Tests of the checker, the text form and the interpreter. Whole programs are in `tests/programs/qir`.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::atomic::AtomicBool;

use quintet_core::interpreter::{self, Host, Stop};
use quintet_core::{Builder, ExprId, MistakeKind, Op, Program, Type, check, text};
use quintet_source::{Id, Span};

fn parse(items: &str) -> Program {
    text::parse(&format!("quintet-core 1\n{items}")).unwrap_or_else(|mistakes| panic!("{mistakes:?}"))
}

/// The program's output, which must survive printing and parsing.
fn output(items: &str) -> String {
    let program = parse(items);
    let (output, result) = interpreter::capture(&program, &[], b"");
    assert_eq!(result, Ok(0));
    let reread = text::parse(&text::print(&program)).expect("printed core parses");
    assert_eq!(interpreter::capture(&reread, &[], b""), (output.clone(), result));
    output
}

fn run(items: &str, host: Host) -> Result<i64, Stop> {
    let program = parse(items);
    interpreter::call(&program, program.entry.unwrap(), &[], host)
}

/// The first mistake in a program whose entry has this body.
fn built_mistake(body: impl FnOnce(&mut Builder) -> ExprId) -> MistakeKind {
    let mut builder = Builder::new();
    let main = builder.function("main", &[], Type::UNIT, Span::NONE);
    let body = body(&mut builder);
    builder.define(main, body);
    check(&builder.finish(Some(main))).unwrap_err()[0].kind
}

#[test]
fn mistakes_in_text_are_named_and_placed() {
    for (items, culprit, message) in [
        ("fn f() -> int { true }", "true", "expected `int`, found `bool`"),
        ("fn f() { 1 + \"\"; }", "+", "`+` takes `(int, int)`, not `(int, string)`"),
        ("fn f() { f(1) }", "f(1)", "expected 0 arguments, found 1"),
        ("fn f() { (1, 2).2; }", "(1, 2).2", "`(int, int)` has no field 2"),
        ("fn f() { let (a, b) = 1; }", "(a, b)", "this does not match `int`"),
        ("fn f() { break; }", "break", "`break` and `continue` must stand in a loop"),
        ("fn f() { { let x = 1; } x; }", "x", "`x` is not defined"),
        ("fn f() { become g() } fn g() -> int { 1 }", "become g()", "a tail call must give `()` as its caller"),
        ("fn f() -> never { loop { break; } }", "loop", "expected `never`, found `()`"),
        ("memo fn f(a: bool) -> int { 1 }", "f", "`f` is memoised"),
        ("entry fn f() -> bool { true }", "f", "`f` is the entry"),
        ("export fn f() -> int { 1 } export fn f#2() -> int { 2 }", "f#2", "`f` is exported twice"),
        ("extern fn load(address: int) -> int", "extern", "expected `fn`"),
        ("const A = B const B = A", "A", "`A` is defined by way of itself"),
        ("const A = 9223372036854775808", "9223372036854775808", "this is not a decimal integer"),
        ("fn f() { \"\\q\"; }", "\\", "unknown escape"),
        ("fn f() { 1 < 2 == true; }", "==", "comparisons do not chain"),
        ("fn f() { if true {", "{", "this `{` is never closed"),
    ] {
        let source = format!("quintet-core 1\n{items}");
        let mistakes = text::parse(&source).expect_err(items);
        assert!(mistakes[0].message.starts_with(message), "{items}: {mistakes:?}");
        assert_eq!((&source[mistakes[0].span.range()], mistakes.len()), (culprit, 1), "{items}");
    }
}

#[test]
fn a_global_must_have_a_first_value() {
    for ty in ["never", "fn()", "(int, (never,))"] {
        let mistakes = text::parse(&format!("quintet-core 1 global g: {ty}")).unwrap_err();
        assert_eq!(mistakes[0].kind, MistakeKind::Declaration);
    }
}

#[test]
fn the_checker_refuses_what_text_cannot_say() {
    assert_eq!(built_mistake(|_| ExprId::new(99)), MistakeKind::Malformed);
    let shared = |builder: &mut Builder| {
        let one = builder.int(1);
        builder.op(Op::Add, &[one, one], Span::NONE)
    };
    assert_eq!(built_mistake(shared), MistakeKind::Malformed);
    let undeclared = |builder: &mut Builder| {
        let local = builder.local("x", Type::UNIT);
        builder.get(local)
    };
    assert_eq!(built_mistake(undeclared), MistakeKind::Name);
    let not_endless = |builder: &mut Builder| {
        let body = builder.break_();
        builder.endless_loop(body, Span::NONE)
    };
    assert_eq!(built_mistake(not_endless), MistakeKind::Type);
}

#[test]
fn only_the_runtime_declares_externs() {
    let runtime =
        text::parse_runtime("fn first() -> int { load(BASE) }  extern fn load(at: int) -> int  const BASE = 8");
    assert_eq!(runtime.functions.items().iter().map(|it| it.body.is_some()).collect::<Vec<_>>(), [true, false]);
    assert!(runtime.exprs.items().iter().all(|expr| expr.span == Span::NONE));
}

#[test]
fn printed_text_reads_back_as_itself() {
    let printed = r#"quintet-core 1

global `a b`: (int, string)

entry fn main(n: int) -> int {
    let #1: fn(int) -> int = closure print#2("\"\n\xff");
    while n > 0 {
        n = (n - 1) * -(2 - n) - (1 - 2);
    }
    if (n < 1) == true {
        become #1(`a b`.0);
    } else {
        -9223372036854775808
    }
}

export memo fn `if`() -> int {
    loop {}
}

fn print#2(x: string, x#2: int) -> int {
    fail x;
}
"#;
    assert_eq!(text::print(&text::parse(printed).unwrap()), printed);
}

#[test]
fn long_and_deep_programs_take_no_more_than_their_size() {
    let sum = " + 1".repeat(30_000);
    let nest = format!("{}7{}", "-({".repeat(9_000), "})".repeat(9_000));
    assert_eq!(output(&format!("entry fn main() {{ print(0{sum}); print({nest}); }}")), "300007");

    let doubling = parse(&format!("fn f() {{ let x = 1; {} }}", "let x = (x, x);".repeat(100)));
    assert!(text::print(&doubling).len() < 10_000);

    let too_deep = text::parse(&format!("quintet-core 1 const A = {}1", "-".repeat(60_000))).unwrap_err();
    assert!(too_deep[0].message.contains("50,000"));
}

#[test]
fn recursion_takes_none_of_the_hosts_stack() {
    let depth = "fn depth(n: int) -> int { if n == 0 { 0 } else { depth(n - 1) + 1 } }";
    assert_eq!(output(&format!("{depth} entry fn main() {{ print(depth(1_000_000)); }}")), "1000000");
    let (_, result) = interpreter::capture(&parse("entry fn main() { main() }"), &[], b"");
    assert_eq!(result, Err(Stop::Error { message: "stack overflow".to_owned(), span: Span::NONE }));
}

#[test]
fn a_run_can_be_cancelled() {
    let (mut input, mut output, cancelled) = (io::empty(), io::sink(), AtomicBool::new(true));
    let host = Host { cancelled: Some(&cancelled), ..Host::new(&mut input, &mut output) };
    assert_eq!(run("entry fn main() { loop {} }", host), Err(Stop::Cancelled));
}

struct Broken(ErrorKind);

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_failed_write_ends_the_run() {
    let chatter = "entry fn main() { loop { print(1); } }";
    assert_eq!(run(chatter, Host::new(&mut io::empty(), &mut Broken(ErrorKind::BrokenPipe))), Err(Stop::OutputClosed));
    let full = Stop::Error { message: "cannot write to standard output".to_owned(), span: Span::NONE };
    assert_eq!(run(chatter, Host::new(&mut io::empty(), &mut Broken(ErrorKind::StorageFull))), Err(full));
}

#[test]
fn marks_and_line_ends_may_be_split_across_reads() {
    let mut input = b"\xef".chain(&b"\xbb\xbfa\r"[..]).chain(&b"\nb"[..]);
    let mut output = Vec::new();
    let echo = "entry fn main() { loop { let byte = read_byte(); if byte < 0 { break; } print_byte(byte); } }";
    assert_eq!(run(echo, Host::new(&mut input, &mut output)), Ok(0));
    assert_eq!(output, b"a\nb");
}
