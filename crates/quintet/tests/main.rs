//! The library as a host meets it, on both engines.

use std::io::{self, empty, sink};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::thread;
use std::time::Duration;

use quintet::core::{self, Builder, Type};
use quintet::lang::{Analysis, Entry, Language, WrongEntry};
use quintet::source::{Diagnostics, Source};
use quintet::{Canceller, Compiler, Deadline, Engine, Error, Function, Level, Position, Program, Runner};

const FUNCTIONS: &str = r#"quintet-core 1
export fn ratio(a: int, b: int) -> int { a / b }
export fn depth(n: int) -> int { if n == 0 { 0 } else { depth(n - 1) * 3 + depth(0) ^ n } }
export fn spin(n: int) -> int { while n != 0 { n = n * n | 1; } 0 }
export fn greet(n: int) -> int { print(concat(read_line(), "!")); n }
export fn hoard(bytes: int, divisor: int) -> int {
    let text = "x";
    while length(text) < bytes { text = concat(text, text); }
    1 / divisor + get(text, 0)
}"#;

/// A text under small limits, in each way that it can be compiled.
fn compiled(language: &str, text: &str) -> [Program; 4] {
    let compiler = Compiler::for_language(language).unwrap().max_heap(8 << 20).max_stack(1 << 20).cancellable(true);
    let at = |level| compiler.clone().level(level);
    let compilers = [at(Level::O0), at(Level::O1), at(Level::O2), compiler.engine(Engine::Interpreter)];
    compilers.map(|compiler| compiler.compile(&format!("host.{language}"), text).unwrap())
}

fn programs() -> [Program; 4] {
    compiled("qir", FUNCTIONS)
}

#[track_caller]
fn message<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn handles_can_cross_threads() {
    fn shared<T: Send + Sync>() {}
    fn moved<T: Send>() {}
    let _ = [shared::<Program>, shared::<Error>, shared::<Canceller>, moved::<Deadline>, moved::<Runner>];
    for program in programs() {
        let mut ratio: Function<2> = program.function("ratio").unwrap();
        drop(program);
        assert_eq!(thread::spawn(move || ratio.call([6, 3]).unwrap()).join().unwrap(), 2);
    }
}

#[test]
fn a_function_works_again_after_each_kind_of_error() {
    for program in programs() {
        let (mut depth, mut hoard) = (program.function("depth").unwrap(), program.function("hoard").unwrap());
        assert_eq!(message(depth.call([-1])), "host.qir: error: stack overflow");
        assert_eq!(depth.call([2]).unwrap(), 1);
        assert_eq!(message(hoard.call([1 << 30, 1])), "host.qir: error: out of memory");
        // Were anything kept, these would pass the heap's limit.
        for _ in 0..20 {
            let Err(Error::Run(error)) = hoard.call([1 << 20, 0]) else { panic!("no error") };
            assert_eq!(
                (error.message(), error.position()),
                ("division by zero", Some(Position { line: 9, column: 7 }))
            );
        }
        (0..20).for_each(|_| assert_eq!(hoard.call([1 << 20, 1]).unwrap(), 121));
    }
}

#[test]
fn a_function_has_the_hosts_streams() {
    for program in programs() {
        let (mut greet, mut output) = (program.function("greet").unwrap(), Vec::new());
        assert_eq!(greet.call_with([7], &b"hello\n"[..], &mut output).unwrap(), 7);
        assert_eq!(output, b"hello!");
        assert!(message(greet.call_with([7], empty(), &mut [0; 0][..])).contains("cannot write"));
    }
}

#[test]
fn a_deadline_affects_only_its_own_calls() {
    for program in programs() {
        let mut spin = program.function("spin").unwrap();
        let canceller = spin.canceller().unwrap();
        let deadline = canceller.cancel_after(Duration::from_millis(1)).unwrap();
        (0..3).for_each(|_| assert!(matches!(spin.call([1]), Err(Error::Cancelled))));
        drop(deadline);
        drop(canceller.cancel_after(Duration::ZERO).unwrap());
        let _distant = canceller.cancel_after(Duration::MAX).unwrap();
        assert_eq!(spin.call([0]).unwrap(), 0);
    }
}

#[test]
fn a_request_ends_one_call_whatever_deadlines_do() {
    for program in programs() {
        let mut spin = program.function("spin").unwrap();
        let canceller = spin.canceller().unwrap();
        let deadline = canceller.cancel_after(Duration::ZERO).unwrap();
        assert!(matches!(spin.call([1]), Err(Error::Cancelled)));
        canceller.cancel();
        drop(deadline);
        assert!(matches!(spin.call([1]), Err(Error::Cancelled)));
        assert_eq!(spin.call([0]).unwrap(), 0);
        canceller.cancel();
        canceller.withdraw();
        assert_eq!(spin.call([0]).unwrap(), 0);
    }
}

#[test]
fn a_deadline_stops_every_kind_of_repetition() {
    const ODD: &str = "n * n * 2 + 1";
    let endless = [
        ("nx", "let n be 3; rep 9000000000000000000 { rep 9 { n be n * n + 1; } } print n;".to_owned()),
        ("fnc", "while (true) { }".to_owned()),
        ("fnc", r#"while (true) { var text = ""; for (i = 1 to 9) text = text + i; echo text; }"#.to_owned()),
        ("fnc", "var line = 1; while (true) input line;".to_owned()),
        ("lama", "define main : int = read".to_owned()),
        ("dsl", "main() { return main() }".to_owned()),
        ("dsl", "a(n) { return b(n + 1) } b(n) { return a(n + n) } main() { return a(1) }".to_owned()),
        (
            "lama",
            format!(
                "define tree (d: int) (n: int) : int = if d == 0 then n else tree (d - 1) (tree (d - 1) ({ODD})) + n
                 define main : int = tree 90 1"
            ),
        ),
        (
            "lama",
            format!(
                "define apply (f: [int] int) (n: int) : int = f n
                 define again (k: int) (n: int) : int = apply (if n < k then again n else again k) ({ODD})
                 define main : int = again 0 1"
            ),
        ),
    ];
    for (language, text) in endless {
        for program in compiled(language, &text) {
            let mut runner = program.runner().unwrap();
            let _deadline = runner.canceller().unwrap().cancel_after(Duration::from_millis(2)).unwrap();
            let ending = runner.run(&[], io::repeat(b'\n'), sink());
            assert!(matches!(ending, Err(Error::Cancelled)), "{text}: {ending:?}");
        }
    }
}

#[test]
fn threads_that_share_a_program_share_no_state() {
    for program in compiled("fnc", r#"input word; var text = ""; for (i = 1 to 100) text = text + word; echo text;"#) {
        thread::scope(|threads| {
            for word in ["a", "bb", "ccc", "dddd"] {
                let mut runner = program.runner().unwrap();
                threads.spawn(move || {
                    for _ in 0..20 {
                        let mut output = Vec::new();
                        runner.run(&[], word.as_bytes(), &mut output).unwrap();
                        assert_eq!(output, word.repeat(100).as_bytes());
                    }
                });
            }
        });
    }
}

#[test]
fn a_small_stack_is_enough_for_deep_nesting() {
    let nest = |open: &str, middle: &str, close: &str| [&open.repeat(2000), middle, &close.repeat(2000)].concat();
    let sources = [
        ("calc", nest("(* 1 ", "7", ")")),
        ("dsl", format!("f(n) {{ return n }} main() {{ return {} }}", nest("f(", "7", ")"))),
        ("nx", format!("print {};", nest("(1 * ", "7", ")"))),
        ("fnc", nest("if (true) {", r#"echo 7; echo "\n";"#, "}")),
        ("lama", format!("define main : () = print_int {}", nest("(if true then ", "7", " else 0)"))),
        ("qir", format!(r#"quintet-core 1 entry fn main() {{ print({}); print("\n"); }}"#, nest("{ 1 * ", "7", "}"))),
    ];
    let host = move || {
        for (language, text) in sources {
            for engine in [Engine::Machine, Engine::Interpreter] {
                let (compiler, mut output) = (Compiler::for_language(language).unwrap().engine(engine), Vec::new());
                compiler.compile("deep", &text).unwrap().run(&[], empty(), &mut output).unwrap();
                assert_eq!(output, b"7\n", "{language}");
            }
            assert!(message(quintet::compile(language, &text[..text.len() / 2])).contains("error["));
        }
    };
    thread::Builder::new().stack_size(64 << 10).spawn(host).unwrap().join().unwrap();
}

#[test]
fn lama_needs_no_main_for_a_host() {
    let program = quintet::compile("lama", "define next (n: int) : int = n + 1").unwrap();
    assert!(program.warnings().diagnostics().is_empty());
    assert_eq!(program.function("next").unwrap().call([1]).unwrap(), 2);
    assert!(message(program.run(&[], empty(), sink())).contains("nowhere to start"));
}

#[test]
fn a_panic_in_a_stream_is_the_hosts_and_spoils_nothing() {
    struct Panicky;
    impl io::Read for Panicky {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            resume_unwind(Box::new("the host's own"))
        }
    }
    for program in programs() {
        let (mut greet, mut output) = (program.function("greet").unwrap(), Vec::new());
        let panic = catch_unwind(AssertUnwindSafe(|| greet.call_with([1], Panicky, sink()))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"the host's own"));
        assert_eq!(greet.call([1]).unwrap(), 1);
        greet.call_with([1], &b"again"[..], &mut output).unwrap();
        assert_eq!(output, b"again!");
    }
}

#[test]
fn misuse_is_an_error() {
    let program = quintet::compile("qir", FUNCTIONS).unwrap();
    assert!(message(program.function::<2>("ration")).contains("did you mean `ratio`?"));
    assert_eq!(message(program.function::<1>("ratio")), "`ratio` takes 2 arguments, not 1");
    assert!(message(program.run(&[], empty(), sink())).contains("nowhere to start"));
    assert!(message(program.runner().unwrap().canceller()).contains("cancellable"));
    assert!(message(quintet::compile("calc", "1").unwrap().run(&[1], empty(), sink())).contains("no arguments"));
    assert!(message(quintet::compile("cobol", "")).contains("unknown language"));
}

#[test]
fn a_reader_that_goes_away_ends_the_run() {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let program = quintet::compile("qir", "quintet-core 1 entry fn main() { loop { print(1); } }").unwrap();
    assert_eq!(program.run(&[], empty(), writer).unwrap(), 0);
}

/// A front end that uses an integer as an array.
struct Careless;

impl Language for Careless {
    fn name(&self) -> &'static str {
        "careless"
    }

    fn analyse<'s>(&self, _: &'s Source, _: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        Box::new(Careless)
    }
}

impl Analysis for Careless {
    fn lower(&self, _: Entry) -> Result<core::Program, WrongEntry> {
        let (mut builder, span) = (Builder::new(), Default::default());
        let main = builder.function("main", &[], Type::INT, span);
        let operands = [builder.int(8), builder.int(0)];
        let body = builder.op(core::Op::Get, &operands, span);
        builder.define(main, body);
        Ok(builder.finish(Some(main)))
    }
}

#[test]
fn ill_typed_core_never_becomes_machine_code() {
    assert!(message(Compiler::new(&Careless).compile("any", "x")).contains("E0603"));
}

#[test]
fn each_function_has_globals_of_its_own() {
    let text = "quintet-core 1\nglobal total: int\nexport fn add(n: int) -> int { total += n; total }";
    let program = quintet::compile("qir", text).unwrap();
    let (mut one, mut other) = (program.function("add").unwrap(), program.function("add").unwrap());
    assert_eq!([one.call([1]), other.call([10]), one.call([1])].map(Result::unwrap), [1, 10, 2]);
}
