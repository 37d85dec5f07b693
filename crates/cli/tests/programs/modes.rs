//! The ways to run a test program.

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output};
use std::thread;
use std::time::{Duration, Instant};

use crate::expectations::Expectations;

/// Only a program that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Mode {
    pub name: &'static str,
    /// The name by which `skip:` knows it.
    family: &'static str,
    way: Way,
}

enum Way {
    Run(&'static [&'static str]),
    /// Prints core, and interprets that.
    RoundTrip,
    /// Prints SSA after `lower` with these options, and runs that.
    ReadBack(&'static [&'static str]),
    Native,
    Aarch64,
    Wasm,
    C,
}

pub const MODES: &[Mode] = &[
    Mode { name: "interp", family: "interp", way: Way::Run(&["--engine", "interp"]) },
    Mode { name: "round-trip", family: "interp", way: Way::RoundTrip },
    Mode { name: "O0", family: "O0", way: Way::Run(&["-O0"]) },
    Mode { name: "O1", family: "O1", way: Way::Run(&["-O1"]) },
    Mode { name: "O2", family: "O2", way: Way::Run(&["-O2"]) },
    Mode { name: "audit-O0", family: "O0", way: Way::Run(&["-O0", "--audit-memory"]) },
    Mode { name: "audit-O1", family: "O1", way: Way::Run(&["-O1", "--audit-memory"]) },
    Mode { name: "audit-O2", family: "O2", way: Way::Run(&["-O2", "--audit-memory"]) },
    Mode { name: "cancellable", family: "O2", way: Way::Run(&["--timeout", "1000"]) },
    Mode { name: "ssa-text", family: "O2", way: Way::ReadBack(&[]) },
    Mode { name: "ssa-json", family: "O2", way: Way::ReadBack(&["--json"]) },
    Mode { name: "native", family: "native", way: Way::Native },
    Mode { name: "aarch64", family: "aarch64", way: Way::Aarch64 },
    Mode { name: "wasm", family: "wasm", way: Way::Wasm },
    Mode { name: "c", family: "c", way: Way::C },
];

impl Mode {
    pub fn is_skipped_by(&self, program: &Expectations) -> bool {
        program.skip.iter().any(|family| family == self.family)
    }

    pub fn missing_tool(&self) -> Option<&'static str> {
        let tool = match self.way {
            Way::Native if OS != "linux" => return Some("Linux"),
            Way::Aarch64 if (OS, ARCH) != ("linux", "aarch64") => "qemu-aarch64",
            Way::Wasm => "node",
            Way::C => "cc",
            _ => return None,
        };
        Command::new(tool).arg("--version").output().is_err().then_some(tool)
    }

    pub fn test(&self, program: &Expectations) -> Result<(), String> {
        let folder = tempfile::tempdir().unwrap();
        let outcome = self
            .prepare(program, folder.path())
            .map(|mut command| execute(command.args(&program.args), &program.input, folder.path()));
        // A step that fails is the outcome, as it would be for `run`.
        program.judge(&outcome.unwrap_or_else(|failed_step| failed_step), !matches!(self.way, Way::RoundTrip))
    }

    /// Builds what is needed, and gives the command that runs it.
    fn prepare(&self, program: &Expectations, folder: &Path) -> Result<Command, Output> {
        let quintet = |words: &[&str], file: &Path| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_quintet"));
            command.args(words).arg(file).args(["--message-format", "short"]).args(&program.other_options);
            command.args(program.source_options.iter().filter(|_| file == program.path));
            command
        };
        let step = |command: &mut Command| {
            let output = execute(command, "", folder);
            if output.status.success() { Ok(output.stdout) } else { Err(output) }
        };
        let build = |words: &[&str], name: &str| {
            step(quintet(words, &program.path).arg("-o").arg(folder.join(name))).map(|_| folder.join(name))
        };
        let launch = |launcher: &[&str], file: &Path| {
            let mut command = Command::new(launcher[0]);
            command.args(&launcher[1..]).arg(file);
            command
        };
        Ok(match self.way {
            Way::Run(options) => quintet(&[&["run"], options].concat(), &program.path),
            Way::RoundTrip => {
                let core = folder.join("program.qir");
                fs::write(&core, step(&mut quintet(&["emit", "core"], &program.path))?).unwrap();
                quintet(&["run", "--engine", "interp"], &core)
            }
            Way::ReadBack(options) => {
                let (ssa, emit) = (folder.join("program.ssa"), ["emit", "ssa", "--after", "lower", "-O0"]);
                fs::write(&ssa, step(quintet(&emit, &program.path).args(options))?).unwrap();
                quintet(&["run"], &ssa)
            }
            Way::Native => Command::new(build(&["build"], "program")?),
            Way::Aarch64 => {
                let executable = build(&["build", "--target", "aarch64-linux"], "program")?;
                if ARCH == "aarch64" { Command::new(executable) } else { launch(&["qemu-aarch64"], &executable) }
            }
            Way::Wasm => {
                let launcher = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/launch.mjs");
                launch(&["node", "--no-warnings", launcher], &build(&["build", "--target", "wasm"], "program.wasm")?)
            }
            Way::C => {
                let text = build(&["build", "--target", "c"], "program.c")?;
                let compile = ["cc", "-std=c11", "-Wall", "-Wextra", "-Werror", "-pthread"];
                step(launch(&compile, &text).arg("-o").arg(folder.join("program")))?;
                Command::new(folder.join("program"))
            }
        })
    }
}

/// Runs a command over files, so that no pipe can fill, and kills it if it hangs.
fn execute(command: &mut Command, input: &str, folder: &Path) -> Output {
    let [stdin, stdout, stderr] = ["stdin", "stdout", "stderr"].map(|name| folder.join(name));
    fs::write(&stdin, input).unwrap();
    command.stdin(File::open(stdin).unwrap());
    command.stdout(File::create(&stdout).unwrap()).stderr(File::create(&stderr).unwrap());
    let (mut child, start) = (command.spawn().unwrap(), Instant::now());
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > PATIENCE {
            child.kill().unwrap();
        }
        thread::sleep(Duration::from_millis(2));
    }
    Output { status: child.wait().unwrap(), stdout: fs::read(stdout).unwrap(), stderr: fs::read(stderr).unwrap() }
}
