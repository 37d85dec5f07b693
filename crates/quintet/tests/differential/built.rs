//! Builds a program for a target, and runs it as a process.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::time::{Duration, Instant};
use std::{env, thread};

use quintet::Compiler;
use quintet::source::Source;
use quintet::stages::backend::native::{self, Architecture, Cpu};
use quintet::stages::{Goal, Target, translate};

use crate::compare::Outcome;
use crate::generate::Program;

/// Less than the worker is given, so that no process outlives it.
const PATIENCE: Duration = Duration::from_secs(20);
const WASI_LAUNCHER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/differential/wasi.mjs");

/// The targets whose programs can be run here. A missing tool is a failure where `CI=true`.
pub fn available_targets() -> Vec<&'static str> {
    let is_linux = cfg!(target_os = "linux") && Architecture::HOST.is_some();
    let mut targets = Vec::from_iter(is_linux.then_some("native"));
    let cc = c_compiler();
    let cc = cc.split_whitespace().next().expect("`CC` names a program");
    for (target, tool) in [("aarch64", "qemu-aarch64"), ("wasm", "node"), ("c", cc)] {
        if Command::new(tool).arg("--version").output().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            assert_ne!(env::var("CI").as_deref(), Ok("true"), "`{tool}` is not installed");
            // The test harness would swallow `eprintln!`.
            _ = writeln!(io::stderr(), "skipping the mode `{target}`: `{tool}` is not installed");
        } else {
            targets.push(target);
        }
    }
    targets
}

fn c_compiler() -> String {
    env::var("CC").unwrap_or_else(|_| "cc -O1".to_owned())
}

/// What a program does on a target: `native`, `aarch64`, `wasm` or `c`.
pub fn run(compiler: &Compiler, target: &str, source: Source, program: &Program) -> Outcome {
    let linux = |architecture| Target::Linux(native::Target { architecture, cpu: Cpu::Baseline });
    let (goal, launcher): (_, &[&str]) = match target {
        "native" => (linux(Architecture::HOST.unwrap()), &[]),
        "aarch64" => (linux(Architecture::Aarch64), &["qemu-aarch64"]),
        "wasm" => (Target::Wasm, &["node", "--no-warnings", WASI_LAUNCHER]),
        "c" => (Target::C, &[]),
        _ => panic!("there is no mode called {target}"),
    };
    let bytes = translate(compiler, source, Goal::Build(goal), &mut ()).unwrap().into_bytes();
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("differential-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("input"), &program.input).unwrap();

    let refusal = if goal == Target::C {
        fs::write(folder.join("program.c"), bytes).unwrap();
        let cc = c_compiler();
        let command = format!("{cc} -std=c11 -Wall -Wextra -Werror -pthread program.c -o program");
        Some(execute(&folder, command.split_whitespace())).filter(|outcome| outcome.status != Some(0))
    } else {
        fs::write(folder.join("program"), bytes).unwrap();
        #[cfg(unix)]
        fs::set_permissions(folder.join("program"), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
        None
    };
    let (file, arguments) = (folder.join("program"), Vec::from_iter(program.arguments.iter().map(i64::to_string)));
    let words = launcher.iter().copied().chain(file.to_str()).chain(arguments.iter().map(String::as_str));
    let outcome = refusal.unwrap_or_else(|| execute(&folder, words));
    fs::remove_dir_all(&folder).unwrap();
    outcome
}

/// Runs a command in a folder, on the file `input` there.
fn execute<'a>(folder: &Path, mut words: impl Iterator<Item = &'a str>) -> Outcome {
    let [input, output, errors] = ["input", "output", "errors"].map(|name| folder.join(name));
    let mut command = Command::new(words.next().unwrap());
    command.args(words).current_dir(folder).stdin(File::open(input).unwrap());
    command.stdout(File::create(&output).unwrap()).stderr(File::create(&errors).unwrap());
    let (mut child, start) = (command.spawn().unwrap(), Instant::now());
    while child.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
        thread::sleep(Duration::from_millis(1));
    }
    _ = child.kill();
    let status = child.wait().unwrap().code();
    let errors = String::from_utf8_lossy(&fs::read(errors).unwrap()).into_owned();
    Outcome { output: fs::read(output).unwrap(), errors, status }
}
