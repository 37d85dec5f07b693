//! The example `mincaml`, as a library and as a command.
//!
//! Each file in `programs` has its output beside it, and each in `errors` its messages. `INSTA_UPDATE=always` records
//! the messages anew, as it does the other snapshots.

#[path = "../../examples/mincaml/main.rs"]
mod mincaml;

mod command;
mod generator;
mod language;
mod ocaml;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use libtest_mimic::{Arguments, Trial};
use quintet::source::Source;
use quintet::{Compiler, Engine, Level};

use self::mincaml::MinCaml;

/// Set when a test starts this executable as the command, which `cargo test --test mincaml` would not build.
const AS_COMMAND: &str = "MINCAML_TEST_IS_THE_COMMAND";

type Test = (&'static str, fn());

fn main() -> ExitCode {
    if env::var_os(AS_COMMAND).is_some() {
        mincaml::main();
        return ExitCode::SUCCESS;
    }
    let mut trials = Vec::new();
    let mut add = |name: String, test: Box<dyn FnOnce() + Send>| {
        trials.push(Trial::test(name, || {
            test();
            Ok(())
        }));
    };
    for (folder, test) in [("programs", program as fn(&Path)), ("errors", errors)] {
        for path in sources(folder) {
            add(format!("{folder}::{}", path.file_stem().unwrap().display()), Box::new(move || test(&path)));
        }
    }
    for (module, tests) in [("language", language::TESTS), ("ocaml", ocaml::TESTS), ("command", command::TESTS)] {
        tests.iter().for_each(|&(name, test)| add(format!("{module}::{name}"), Box::new(test)));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn sources(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mincaml").join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "ml"));
    paths.sort();
    paths
}

fn program(path: &Path) {
    let text = fs::read_to_string(path).unwrap();
    let expected = fs::read_to_string(path.with_extension("out")).unwrap();
    assert_eq!(outcome(&text, ""), expected);
    assert_eq!(interpreted(&formatted(&text)), expected);
}

fn errors(path: &Path) {
    let messages = interpreted(&fs::read_to_string(path).unwrap()) + "\n";
    if env::var("INSTA_UPDATE").as_deref() == Ok("always") {
        fs::write(path.with_extension("err"), &messages).unwrap();
    }
    assert!(messages == fs::read_to_string(path.with_extension("err")).unwrap(), "the messages are now:\n{messages}");
}

/// The output, and then any error.
fn run(compiler: Compiler, text: &[u8], input: &str) -> String {
    let mut output = Vec::new();
    let ending = compiler.compile("a.ml", text).and_then(|program| program.run(&[], input.as_bytes(), &mut output));
    String::from_utf8(output).unwrap() + &ending.map_or_else(|error| error.to_string(), |_| String::new())
}

fn interpreted(text: &str) -> String {
    run(Compiler::new(&MinCaml).engine(Engine::Interpreter), text.as_bytes(), "")
}

/// What every engine and level must agree on. The stack is small, so that a tail call which takes any is found.
fn outcome(text: impl AsRef<[u8]>, input: &str) -> String {
    let compiler = Compiler::new(&MinCaml).max_stack(1 << 20).audit_memory(true);
    let compilers = [compiler.clone().engine(Engine::Interpreter), compiler.clone().level(Level::O0), compiler];
    let [expected, others @ ..] = compilers.map(|compiler| run(compiler, text.as_ref(), input));
    assert_eq!(others, [&*expected; 2], "{}", String::from_utf8_lossy(text.as_ref()));
    expected
}

/// The text in its layout, which formatting again must leave alone.
fn formatted(text: &str) -> String {
    let format = |text: &str| quintet::lang::format(&MinCaml, &Source::new("a.ml", text)).unwrap();
    let once = format(text);
    assert_eq!(format(&once), once);
    once
}
