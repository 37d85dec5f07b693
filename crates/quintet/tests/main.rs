//! The library as a host meets it, on both engines.

use std::io::{self, empty, sink};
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

/// [`FUNCTIONS`] under small limits, in each way that it can be compiled.
fn programs() -> impl Iterator<Item = Program> {
    let compiler = Compiler::for_language("qir").unwrap().max_heap(8 << 20).max_stack(1 << 20).cancellable(true);
    let compilers = [compiler.clone().level(Level::O0), compiler.clone().engine(Engine::Interpreter), compiler];
    compilers.into_iter().map(|compiler| compiler.compile("host.qir", FUNCTIONS).unwrap())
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
        assert_eq!(std::thread::spawn(move || ratio.call([6, 3]).unwrap()).join().unwrap(), 2);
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
        assert!(matches!(spin.call([1]), Err(Error::Cancelled)));
        drop(deadline);
        drop(canceller.cancel_after(Duration::ZERO).unwrap());
        let _distant = canceller.cancel_after(Duration::MAX).unwrap();
        assert_eq!(spin.call([0]).unwrap(), 0);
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
