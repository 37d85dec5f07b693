//! Runs a module under Node.js and C compilers, where they are installed.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::Command;

use quintet_ssa::ir::Module;

/// Checks the words that a module writes, on both targets.
pub fn expect_everywhere(module: &Module, expected: &[i64]) {
    expect_in_wasm(module, expected);
    expect_in_c(module, expected);
}

pub fn expect_in_wasm(module: &Module, expected: &[i64]) {
    let (bytes, file) = (quintet_backend::wasm::compile(module), scratch_file("wasm"));
    wasmparser::validate(&bytes).unwrap();
    fs::write(&file, bytes).unwrap();
    let launcher = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/portable/wasi.mjs");
    if let Some(output) = run(Command::new("node").args(["--no-warnings", launcher]).arg(&file)) {
        assert_eq!(words(&output), expected, "under Node.js");
    }
}

pub fn expect_in_c(module: &Module, expected: &[i64]) {
    let (source, program) = (scratch_file("c"), scratch_file("out"));
    fs::write(&source, quintet_backend::c::compile(module, Some(1 << 30))).unwrap();
    for (compiler, level) in [("gcc", "-O0"), ("clang", "-O2")] {
        let flags = [level, "-std=c11", "-pedantic", "-Wall", "-Wextra", "-Werror", "-pthread", "-o"];
        if run(Command::new(compiler).args(flags).args([&program, &source])).is_some() {
            assert_eq!(words(&run(&mut Command::new(&program)).unwrap()), expected, "{compiler} {level}");
        }
    }
}

/// Little-endian words.
pub fn words(bytes: &[u8]) -> Vec<i64> {
    bytes.chunks(8).map(|word| i64::from_le_bytes(word.try_into().unwrap())).collect()
}

/// The output of a command that must succeed, or nothing if it is not installed.
fn run(command: &mut Command) -> Option<Vec<u8>> {
    match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound && std::env::var("CI").as_deref() != Ok("true") => {
            // The test harness would swallow `eprintln!`.
            _ = writeln!(std::io::stderr(), "skipped: {} is not installed", command.get_program().display());
            None
        }
        result => {
            let output = result.unwrap();
            let errors = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success() && errors.is_empty(), "{command:?}: {}\n{errors}", output.status);
            Some(output.stdout)
        }
    }
}

/// A file named after the running test.
fn scratch_file(ending: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{}.{ending}", std::thread::current().name().unwrap()))
}
