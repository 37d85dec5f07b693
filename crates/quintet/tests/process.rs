//! What the library does to its host's process. This is one test, so that it has the process to itself.
//!
//! `QUINTET_ROUNDS` sets the length of the run, and `--nocapture` shows the figures.
#![cfg(target_os = "linux")]

use std::io::sink;
use std::time::Duration;
use std::{env, fs};

use quintet::Compiler;

/// A line of the kernel's account of this process.
fn status(key: &str) -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    status.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().nth(1)).unwrap().to_owned()
}

fn kibibytes(key: &str) -> u64 {
    status(key).parse().unwrap()
}

/// Compiles a new program, and runs it to its end and to an error while it holds a string.
fn round(number: u64) {
    let text = format!("input n; var text = n + {number}; echo 1 / +n; echo text;");
    let program = Compiler::for_language("fnc").unwrap().cancellable(true).compile("round.fnc", text).unwrap();
    let (mut runner, mut output) = (program.runner().unwrap(), Vec::new());
    let _deadline = runner.canceller().unwrap().cancel_after(Duration::MAX).unwrap();
    assert!(runner.run(&[], &b"0"[..], sink()).is_err());
    runner.run(&[], &b"1"[..], &mut output).unwrap();
    assert_eq!(output, format!("11{number}").as_bytes());
}

#[test]
fn nothing_is_left_behind() {
    const WARM_UP: u64 = 20;
    let rounds = env::var("QUINTET_ROUNDS").map_or(120, |rounds| rounds.parse().unwrap());
    // The C library takes signals from 32 up for its threads.
    let caught_signals = || u64::from_str_radix(&status("SigCgt"), 16).unwrap() & 0x7fff_ffff;
    let memory = || ["VmRSS", "VmSize"].map(kibibytes);

    let signals = caught_signals();
    (0..WARM_UP).for_each(round);
    let before = memory();
    (WARM_UP..rounds).for_each(round);
    let after = memory();
    println!("KiB resident and mapped: {before:?} after {WARM_UP} rounds, {after:?} after {rounds}");
    // One page of code a round would be more than this.
    assert!(after[1] < before[1] + 384, "the address space grew from {before:?} to {after:?}");
    assert_eq!(caught_signals(), signals);

    let hoard =
        "quintet-core 1 export fn hoard(n: int) -> int { let a = new_array(n); loop { set(a, n - 1, 1); n -= 512; } }";
    let mut hoard = quintet::compile("qir", hoard).unwrap().function("hoard").unwrap();
    let before = kibibytes("VmSize");
    assert!(hoard.call([4 << 20]).is_err());
    assert!(kibibytes("VmSize") < before + 1024, "a failed call kept its heap");
}
