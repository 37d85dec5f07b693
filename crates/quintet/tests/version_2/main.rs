//! Core's version 2 as a host meets it.

mod built;
mod heap;

use std::io::{self, empty};

use quintet::{Compiler, Engine, Error, Level, Position, Program, Target};

/// A compiler for each level of machine code, and one for the interpreter.
fn in_every_way(compiler: Compiler) -> [Compiler; 4] {
    let at = |level| compiler.clone().level(level);
    [at(Level::O0), at(Level::O1), at(Level::O2), compiler.engine(Engine::Interpreter)]
}

fn compilers() -> [Compiler<'static>; 4] {
    in_every_way(Compiler::for_language("qir").unwrap())
}

fn programs(items: &str) -> [Program; 4] {
    compilers().map(|compiler| compiler.compile("host.qir", format!("quintet-core 2\n{items}")).unwrap())
}

#[test]
fn an_error_names_the_file_of_its_at() {
    let text = r#"export fn f(a: int, b: int) -> int { 1 / a + at "x\u{1b}.tig":12:5 { 1 / b } }"#;
    for program in programs(text) {
        let mut function = program.function("f").unwrap();
        let errors = [[0, 1], [1, 0]].map(|args| match function.call(args) {
            Err(Error::Run(error)) => error,
            other => panic!("{other:?}"),
        });
        assert_eq!((errors[0].file(), errors[0].position()), ("host.qir", Some(Position { line: 2, column: 40 })));
        assert_eq!(errors[1].file(), quintet::source::Source::new("x\u{1b}.tig", "").shown_name());
        assert_eq!(errors[1].to_string(), format!("{}:12:5: error: division by zero", errors[1].file()));
    }
}

#[test]
fn the_line_end_after_an_integer_stays_whole_for_a_raw_read() {
    for program in programs("entry fn main() { print(read_int()); print(read_raw()); print(read_byte()); }") {
        let mut output = Vec::new();
        program.run(&[], &b"7\r\n"[..], &mut output).unwrap();
        assert_eq!(output, b"71310");
    }
}

#[test]
fn the_empty_array_of_a_global_is_none_that_the_program_makes() {
    for (item, value) in [("int", "0"), ("float", "0.0"), ("bool", "true"), ("string", "\"\""), ("fn()", "idle")] {
        let text = format!(
            "global a: array<{item}> global b: array<{item}> fn idle() {{}}
            entry fn main() -> int {{ 10 * to_int(a == b) + to_int(a == new_array(0, {value})) }}"
        );
        for program in programs(&text) {
            assert_eq!(program.run(&[], empty(), io::sink()).unwrap(), 10, "{item}");
        }
    }
}

const LEAVING: &str = r#"
    global calls: int
    export fn leave(status: int) -> int { calls += 1; if status < 0 { return calls; } print("bye"); exit(status) }
    entry fn main(status: int) { leave(status); }"#;

#[test]
fn exit_gives_a_run_its_status() {
    for program in programs(LEAVING) {
        let (mut runner, mut output) = (program.runner().unwrap(), Vec::new());
        assert_eq!([259, 0, -1].map(|status| runner.run(&[status], empty(), &mut output).unwrap()), [3, 0, 0]);
        assert_eq!(output, b"byebye");
    }
}

#[test]
fn exit_fails_a_call_and_the_next_starts_afresh() {
    for program in programs(LEAVING) {
        let (mut leave, mut output) = (program.function("leave").unwrap(), Vec::new());
        assert!(matches!(leave.call_with([259], empty(), &mut output), Err(Error::Exit(3))));
        assert_eq!(output, b"bye");
        assert!(matches!(leave.call([0]), Err(Error::Exit(0))));
        assert_eq!(leave.call([-1]).unwrap(), 1);

        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let error = leave.call_with([0], empty(), writer).unwrap_err();
        assert_eq!(error.to_string(), "host.qir: error: cannot write to standard output");
    }
}

#[test]
fn only_webassembly_and_c_take_imports() {
    let text = "quintet-core 2 import fn never_called(x: float) -> int; entry fn main() {}";
    let is_refused = |error| matches!(error, Some(Error::Usage(message)) if message.contains("`never_called`"));
    for compiler in compilers() {
        assert!(is_refused(compiler.compile("host.qir", text).err()));
        assert!(is_refused(compiler.build("host.qir", text, Target::X86_64Linux).err()));
        assert!(is_refused(compiler.build("host.qir", text, Target::Aarch64Linux).err()));
        for target in [Target::Wasm, Target::C] {
            compiler.build("host.qir", text, target).unwrap();
            assert!(is_refused(compiler.build("host.qir", text.replace("-> int", "-> string"), target).err()));
        }
    }
}
