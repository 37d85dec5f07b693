//! Standard streams that are full, closed or non-blocking.

use std::fs;
use std::io::{self, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::process::{Child, Command, Stdio};
use std::thread;

use nix::fcntl::{FcntlArg, OFlag, fcntl};

use crate::{Desk, Outcome, finish};

fn in_shell(desk: &Desk, words: &str) -> Outcome {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!(r#""$0" {words}"#), env!("CARGO_BIN_EXE_quintet")]).current_dir(desk.0.path());
    finish(shell.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
}

#[test]
fn output_that_is_full_or_closed_fails_every_command_that_has_any() {
    let desk = Desk::with(&[("one.calc", "(+  1 2)"), ("quiet.nx", "")]);
    let own = ["--help", "--version", "help run", "fmt -h", "explain E0011", "completions bash", "emit core one.calc"];
    for redirection in [">/dev/full", ">&-"] {
        for words in own.into_iter().chain(["fmt --check one.calc", "build one.calc --target c -o -"]) {
            in_shell(&desk, &format!("{words} {redirection}")).fails(2, "cannot write `<stdout>`");
        }
        for words in ["run one.calc", "run one.calc <&-", "run one.calc --engine interp", "repl --lang calc <one.calc"]
        {
            in_shell(&desk, &format!("{words} {redirection}")).fails(70, "cannot write to standard output");
        }
        for words in ["check one.calc", "run quiet.nx"] {
            in_shell(&desk, &format!("{words} {redirection}")).prints("");
        }
    }
}

#[test]
fn closed_input_is_not_taken_for_an_empty_source() {
    in_shell(&Desk::with(&[]), "check --lang nx - <&-").fails(2, "cannot read `<stdin>`");
}

fn make_non_blocking(stream: impl AsFd) {
    fcntl(stream, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
}

/// Returns once all of the process's threads are asleep, as they are on a stream that is not ready, or it has ended.
fn let_it_get_stuck(child: &Child) {
    let is_idle = |task: io::Result<fs::DirEntry>| {
        let state = task.and_then(|task| fs::read_to_string(task.path().join("status"))).unwrap_or_default();
        state.contains("(sleeping)") || state.contains("(zombie)")
    };
    while !fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().all(is_idle) {
        thread::yield_now();
    }
}

#[test]
fn input_that_is_not_ready_is_waited_for() {
    let request = r#"{"id":1,"method":"initialize"}"#;
    let request = format!("Content-Length: {}\r\n\r\n{request}", request.len());
    for (line, input, answer) in [
        ("run --lang calc -", "(* 6 7)", "42"),
        ("repl --lang calc", "(* 6 7)", "42"),
        ("lsp", &request, "capabilities"),
    ] {
        let (desk, (reader, mut writer)) = (Desk::with(&[]), io::pipe().unwrap());
        make_non_blocking(&reader);
        let child = desk.command(line).stdin(reader).spawn().unwrap();
        for part in [&input[..3], &input[3..]] {
            let_it_get_stuck(&child);
            writer.write_all(part.as_bytes()).unwrap();
        }
        drop(writer);
        assert!(finish(child).output.contains(answer), "{line}");
    }
}

/// Gives how many bytes that took.
fn fill(pipe: &mut PipeWriter) -> usize {
    make_non_blocking(&*pipe);
    std::iter::from_fn(|| pipe.write(&[0; 4096]).ok()).sum()
}

#[test]
fn output_that_is_not_ready_is_waited_for() {
    let desk = Desk::with(&[("long.nx", &"print  1;\n".repeat(5000)), ("bad.nx", "print y;"), ("entry", "6 * 7")]);
    for line in ["emit tokens long.nx", "fmt --check long.nx", "--help", "--nonsense", "check bad.nx", "repl --lang nx"]
    {
        let command = || {
            let mut command = desk.command(line);
            command.stdin(fs::File::open(desk.0.path().join("entry")).unwrap());
            command
        };
        let usual = finish(command().spawn().unwrap());
        let (mut reader, mut writer) = io::pipe().unwrap();
        let filling = fill(&mut writer);
        let mut child = command().stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let_it_get_stuck(&child);
        let mut written = String::new();
        reader.read_to_string(&mut written).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(usual.status), "{line}");
        assert!(written[filling..] == usual.output + &usual.errors, "{line}");
    }
}
