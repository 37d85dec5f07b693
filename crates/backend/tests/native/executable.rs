//! Executables: their files, and what they do as processes.
#![cfg(target_os = "linux")]

use std::io::{ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use quintet_backend::native::{Architecture, Cpu, Target, executable};
use quintet_ssa::Level;
use quintet_ssa::ir::{Binary, Callee, Exit, Module, Op, Width};
use quintet_ssa::system::{IS_TERMINAL, System, WRITE_CLOSED, WRITE_FAILED};

use crate::sketch::{Sketch, function, module};
use crate::{copy_input, descend};

fn build(module: &Module, architecture: Architecture) -> Vec<u8> {
    executable(module, Level::O1, Target { architecture, cpu: Cpu::Baseline }, Some(64 << 20)).unwrap()
}

/// Writes an executable named after the running test.
fn install(module: &Module, architecture: Architecture) -> PathBuf {
    let name = format!("{}-{architecture:?}", std::thread::current().name().unwrap());
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    // Had this process the file open while another test forked, running it would fail with "text file busy".
    let mut writer = Command::new("sh");
    writer.args(["-c", r#"cat > "$0" && chmod +x "$0""#]).arg(&path).stdin(Stdio::piped());
    let mut writer = writer.spawn().unwrap();
    writer.stdin.take().unwrap().write_all(&build(module, architecture)).unwrap();
    assert!(writer.wait().unwrap().success());
    path
}

/// Commands that run a module: natively, and under qemu if that is installed.
pub fn commands(module: &Module) -> Vec<Command> {
    let mut commands = vec![Command::new(install(module, Architecture::HOST.unwrap()))];
    match Command::new("qemu-aarch64").arg("--version").output() {
        Err(error) if error.kind() == ErrorKind::NotFound && std::env::var("CI").as_deref() != Ok("true") => {
            // The test harness would swallow `eprintln!`.
            _ = writeln!(std::io::stderr(), "skipped: qemu-aarch64 is not installed");
        }
        _ => {
            commands.push(Command::new("qemu-aarch64"));
            commands[1].arg(install(module, Architecture::Aarch64));
        }
    }
    commands
}

fn words(command: &mut Command) -> Vec<i64> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", output.status);
    output.stdout.as_chunks().0.iter().map(|&word| i64::from_le_bytes(word)).collect()
}

#[test]
fn a_process_has_its_arguments_data_and_memory() {
    let mut main = Sketch::new("main", 1, 1);
    let (one, size, too_much) = (main.int(1), main.int(8 << 20), main.int(1 << 62));
    let count = main.system(System::ArgumentCount, &[]);
    let (second, chunk) = (main.system(System::Argument, &[one]), main.system(System::Map, &[size]));
    let refusal = main.system(System::Map, &[too_much]);
    let [is_terminal, data, bss] = [IS_TERMINAL, 99, (1 << 20) - 1].map(|offset| main.unplaced(Op::Context(offset)));
    let bytes = [second, chunk, is_terminal, data, bss].map(|address| main.op(Op::Load(Width::Byte, 0), &[address]));
    [count, refusal].into_iter().chain(bytes).for_each(|word| main.emit(word));
    let module = Module { data: [vec![0; 99], vec![42]].concat(), context_size: 1 << 20, ..module([main.succeed()]) };

    assert!(build(&module, Architecture::X86_64).len() < 4096);
    for mut command in commands(&module) {
        assert_eq!(words(command.args(["a", "b"])), [2, 0, b'b'.into(), 0, 0, 42, 0]);
    }
}

#[test]
fn the_stack_shrinks_under_a_cap_on_the_address_space_or_on_data() {
    let mut main = Sketch::new("main", 1, 1);
    let zero = main.int(0);
    let depth = main.call(Callee::Direct(function(1)), &[zero], 1)[0];
    main.emit(depth);
    let mut commands = commands(&module([main.succeed(), descend()]));
    let depths: Vec<_> = commands.iter_mut().map(|command| words(command)[0]).collect();
    assert!(depths.iter().all(|depth| (1 << 20..=4 << 20).contains(depth)), "{depths:?}");

    for cap in ["-v", "-d"] {
        let line = format!(r#"ulimit {cap} 32768; exec "$0""#);
        let capped = words(Command::new("sh").args(["-c", &line]).arg(commands[0].get_program()));
        assert_eq!((depths[0] + capped[0] / 2) / capped[0], 8, "64 MiB against a quarter of 32");
    }
}

#[test]
fn streams_that_would_block_are_waited_for() {
    let text: Vec<u8> = (0..2000).map(|index| index as u8).collect();
    for mut command in commands(&module([copy_input()])) {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        command.stdin(OwnedFd::from(theirs.try_clone().unwrap())).stdout(OwnedFd::from(theirs));
        let mut child = command.spawn().unwrap();
        drop(command);
        // Each round ends with the program's input empty, and the long ones fill its output.
        for length in [1, text.len(), 1, text.len()] {
            let mut copy = vec![0; length];
            ours.write_all(&text[..length]).and_then(|()| ours.read_exact(&mut copy)).unwrap();
            assert_eq!(copy, text[..length]);
        }
        ours.shutdown(std::net::Shutdown::Write).unwrap();
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_failed_write_is_an_answer_and_no_signal() {
    for mut command in commands(&module([copy_input()])) {
        let (closed, peer) = UnixStream::pair().unwrap();
        peer.shutdown(std::net::Shutdown::Both).unwrap();
        let read_only = std::fs::File::open("/dev/null").unwrap();
        for (output, answer) in [(OwnedFd::from(closed), WRITE_CLOSED), (read_only.into(), WRITE_FAILED)] {
            let status = command.stdin(std::fs::File::open("/dev/zero").unwrap()).stdout(output).status().unwrap();
            assert_eq!(status.code(), Some(answer as u8 as i32));
        }
    }
}

#[test]
fn a_large_module_gives_the_same_bytes_each_time() {
    const COUNT: usize = 60;
    let link = |index: usize| {
        let mut link = Sketch::new("same\0name\n", 1, 1);
        let start = if index == 0 { link.int(0) } else { link.params::<1>()[0] };
        let sum = (0..50).fold(start, |sum, _| link.with_int(Binary::Add, sum, 1));
        if index + 1 < COUNT {
            return link.finish(Exit::TailCall(Callee::Direct(function(index + 1)), [sum][..].into()));
        }
        link.emit(sum);
        link.succeed()
    };
    let module = module((0..COUNT).map(link));
    let bytes = build(&module, Architecture::Aarch64);
    assert!(bytes == build(&module, Architecture::Aarch64));
    assert!(bytes.split(|&byte| byte == 0).any(|name| name == br"same\0name\n.60"));
    for mut command in commands(&module) {
        assert_eq!(words(&mut command), [50 * COUNT as i64]);
    }
}

#[test]
fn nothing_writable_is_executable() {
    const LOAD: u32 = 1;
    const STACK: u32 = 0x6474_e551;
    const READ_RUN: u32 = 5;
    const READ_WRITE: u32 = 6;
    for architecture in [Architecture::X86_64, Architecture::Aarch64] {
        let file = build(&module([copy_input()]), architecture);
        let word = |offset: usize| u32::from_le_bytes(*file[offset..].first_chunk().unwrap());
        let (first, count) = (word(32) as usize, usize::from(file[56]));
        let segments = (0..count).map(|index| first + 56 * index).map(|header| (word(header), word(header + 4)));
        assert_eq!(Vec::from_iter(segments), [(LOAD, READ_RUN), (LOAD, READ_WRITE), (STACK, READ_WRITE)]);
    }
}
