//! Runs a module under Node.js and C compilers, where they are installed.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::{Command, Output};

use quintet_ssa::ir::Module;

/// C compilers, with their flags. The third would fuse what it could, and the fourth has none of GNU C.
pub const COMPILERS: [&str; 4] = [
    "gcc -O0 -std=c11 -pedantic -Wall -Wextra -Werror",
    "clang -O2 -std=c11 -pedantic -Wall -Wextra -Werror",
    "gcc -O3 -march=native -ffp-contract=fast -Wall -Wextra -Werror",
    "tcc -w",
];

/// Checks the words that a module writes, on both targets.
pub fn expect_everywhere(module: &Module, expected: &[i64]) {
    expect_in_wasm(module, expected);
    expect_in_c(module, expected);
}

pub fn expect_in_wasm(module: &Module, expected: &[i64]) {
    expect(run_wasm(module, None), expected, "Node.js");
}

pub fn expect_in_c(module: &Module, expected: &[i64]) {
    for compiler in COMPILERS {
        expect(run_c(module, compiler, None), expected, compiler);
    }
}

fn expect(output: Option<Output>, expected: &[i64], tool: &str) {
    let Some(output) = output else { return };
    assert_clean(&output, tool);
    let words = words(&output.stdout);
    let difference = words.iter().zip(expected).enumerate().find(|(_, (word, expected))| word != expected);
    assert_eq!((difference, words.len()), (None, expected.len()), "under {tool}");
}

/// Runs a module with the imports that a script makes.
pub fn run_wasm(module: &Module, host: Option<&str>) -> Option<Output> {
    let bytes = quintet_backend::wasm::compile(module);
    wasmparser::validate(&bytes).unwrap();
    let launcher = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/portable/wasi.mjs");
    let (file, host) = (written("wasm", bytes), host.map(|host| written("mjs", host)));
    run(Command::new("node").args(["--no-warnings", launcher]).arg(file).args(host))
}

/// Runs a module with the imports that a C file defines.
pub fn run_c(module: &Module, compiler: &str, host: Option<&str>) -> Option<Output> {
    let (program, build) = build_c(module, compiler, host)?;
    assert_clean(&build, compiler);
    run(&mut Command::new(program))
}

/// Where the program is, and what the compiler said.
pub fn build_c(module: &Module, compiler: &str, host: Option<&str>) -> Option<(PathBuf, Output)> {
    let (name, flags) = compiler.split_once(' ').unwrap();
    let max_stack = module.imports.is_empty().then_some(1 << 30);
    let (source, program) = (written("c", quintet_backend::c::compile(module, max_stack)), scratch_file("out"));
    let object = host.map(|_| scratch_file("o"));
    if let (Some(host), Some(object)) = (host, &object) {
        let host = written("host.c", host);
        assert_clean(&run(Command::new(name).args(["-w", "-fno-builtin", "-c", "-o"]).args([object, &host]))?, name);
    }
    let build =
        run(Command::new(name).args(flags.split(' ')).args(["-pthread", "-o"]).args([&program, &source]).args(object))?;
    Some((program, build))
}

/// Little-endian words.
pub fn words(bytes: &[u8]) -> Vec<i64> {
    bytes.chunks(8).map(|word| i64::from_le_bytes(word.try_into().unwrap())).collect()
}

fn assert_clean(output: &Output, tool: &str) {
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && errors.is_empty(), "{tool}: {}\n{errors}", output.status);
}

/// The output of a command, or nothing if it is not installed. CI must have all but tcc.
fn run(command: &mut Command) -> Option<Output> {
    let is_needed = std::env::var("CI").as_deref() == Ok("true") && command.get_program() != "tcc";
    match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound && !is_needed => {
            // The test harness would swallow `eprintln!`.
            _ = writeln!(std::io::stderr(), "skipped: {} is not installed", command.get_program().display());
            None
        }
        result => Some(result.unwrap()),
    }
}

fn written(ending: &str, contents: impl AsRef<[u8]>) -> PathBuf {
    let file = scratch_file(ending);
    fs::write(&file, contents).unwrap();
    file
}

/// A file named after the running test.
fn scratch_file(ending: &str) -> PathBuf {
    let test = std::thread::current().name().unwrap().replace("::", "-");
    PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{test}.{ending}"))
}
