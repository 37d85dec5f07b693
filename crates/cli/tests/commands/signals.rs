//! A signal that comes while a file is being written.

use std::fs;
use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::{Signal, kill};
use nix::sys::wait::{Id, WaitPidFlag, WaitStatus, waitid};
use nix::unistd::Pid;

use crate::Desk;

fn has_temporary_file(desk: &Desk) -> bool {
    fs::read_dir(desk.0.path()).unwrap().any(|it| it.unwrap().file_name().to_string_lossy().starts_with(".quintet-"))
}

/// Stops the command again and again, and sends the signal once it is found with a temporary file. Gives `false` if the
/// command ends before that.
fn signal_in_the_act(desk: &Desk, line: &str, signal: Signal) -> bool {
    let mut child = desk.start(line);
    let id = Pid::from_raw(child.id() as i32);
    while child.try_wait().unwrap().is_none() {
        if !has_temporary_file(desk) {
            continue;
        }
        kill(id, Signal::SIGSTOP).unwrap();
        let state = waitid(Id::Pid(id), WaitPidFlag::WSTOPPED | WaitPidFlag::WEXITED | WaitPidFlag::WNOWAIT).unwrap();
        let is_caught = matches!(state, WaitStatus::Stopped(..)) && has_temporary_file(desk);
        if is_caught {
            kill(id, signal).unwrap();
        }
        kill(id, Signal::SIGCONT).unwrap();
        if is_caught {
            // A shell starts its background jobs with SIGINT ignored, and their children inherit that.
            let status = child.wait().unwrap();
            assert!(status.signal() == Some(signal as i32) || signal == Signal::SIGINT && status.success(), "{status}");
            return true;
        }
    }
    false
}

#[test]
fn a_request_to_end_leaves_no_temporary_file() {
    let text = format!("echo  \"{}\";", "long".repeat(100_000));
    for line in ["fmt a.fnc", "build a.fnc -O0 --target wasm"] {
        for signal in [Signal::SIGINT, Signal::SIGTERM] {
            let desk = Desk::with(&[]);
            let is_caught = (0..1000).any(|_| {
                desk.write("a.fnc", &text);
                signal_in_the_act(&desk, line, signal)
            });
            assert!(is_caught, "`{line}` was never seen with a temporary file");
            assert!(!has_temporary_file(&desk), "{line}, {signal}");
        }
    }
}
