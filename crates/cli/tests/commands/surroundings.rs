//! A program copes with the same pipes, limits and names whether it is run or built, on every target.
#![cfg(target_os = "linux")]

use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use crate::{ASK, Desk, Outcome, finish, has_tool};

/// A target or an engine, the tool that it needs, and the shell's words for starting the program.
pub struct Way(&'static str, &'static str, &'static str);

const JIT: Way = Way("jit", "sh", "");
const INTERP: Way = Way("interp", "sh", "");
const X86: Way = Way("x86_64-linux", QEMU_X86, QEMU_X86);
const ARM: Way = Way("aarch64-linux", QEMU_ARM, QEMU_ARM);
const WASM: Way = Way("wasm", "node", r#"node --no-warnings "$LAUNCHER""#);
const C: Way = Way("c", "cc", "");
const HOST: Way = if cfg!(target_arch = "x86_64") { X86 } else { ARM };
pub const ALL: &[Way] = &[JIT, INTERP, X86, ARM, WASM, C];

const QEMU_X86: &str = if cfg!(target_arch = "x86_64") { "env" } else { "qemu-x86_64" };
const QEMU_ARM: &str = if cfg!(target_arch = "aarch64") { "env" } else { "qemu-aarch64" };

/// A program that is ready to start.
pub struct Ready {
    pub desk: Desk,
    file: &'static str,
    words: String,
}

/// The program in each of these ways for which there is a tool.
pub fn each(ways: &[Way], (file, text): (&'static str, &str), options: &str) -> Vec<Ready> {
    let prepare = |&Way(name, _, launcher): &Way| {
        let mut ready = Ready { desk: Desk::with(&[(file, text)]), file, words: String::new() };
        let build = format!(r#"PATH= "$QUINTET" build "$FILE" {options} --target {name} -o program"#);
        ready.words = match name {
            "jit" | "interp" => format!(r#""$QUINTET" run "$FILE" {options} --engine {name}"#),
            "c" => {
                let compile = "cc -std=c11 -Wall -Wextra -Werror -pthread program.c -o program";
                ready.call(&format!("{build}.c && {compile}")).prints("");
                "./program".to_owned()
            }
            _ => {
                ready.call(&build).prints("");
                format!("{launcher} ./program")
            }
        };
        ready
    };
    ways.iter().filter(|&&Way(_, tool, _)| has_tool(tool)).map(prepare).collect()
}

impl Ready {
    /// Starts a shell's line, in which `PROGRAM` stands for the program.
    fn start(&self, line: &str) -> Child {
        let line = line.replace("PROGRAM", &self.words);
        println!("{line}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &line]).current_dir(self.desk.0.path());
        shell.env("QUINTET", env!("CARGO_BIN_EXE_quintet")).env("FILE", self.file);
        shell.env("LAUNCHER", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/launch.mjs"));
        shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn call(&self, line: &str) -> Outcome {
        finish(self.start(line))
    }
}

#[test]
fn a_prompt_shows_before_the_read() {
    for program in each(ALL, ("ask.fnc", ASK), "") {
        let (mut child, mut prompt) = (program.start("PROGRAM"), [0; 5]);
        child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
        assert_eq!(&prompt, b"Who? ");
        child.stdin.take().unwrap().write_all("\u{feff}me\r\n".as_bytes()).unwrap();
        finish(child).prints("me");
    }
}

#[test]
fn a_closed_pipe_is_a_quiet_end_and_a_full_disk_an_error() {
    for program in each(ALL, ("yes.fnc", r#"while (true) echo "yes, yes, yes\n";"#), "") {
        let mut child = program.start("PROGRAM");
        drop(child.stdout.take());
        finish(child).prints("");
        for line in ["PROGRAM >/dev/full", "ulimit -f 1; PROGRAM >file"] {
            program.call(line).fails(70, "yes.fnc: error: cannot write to standard output\n");
        }
    }
}

/// Recurses for ever, doubles a string for ever, or makes and drops 200 MB.
const GREEDY: (&str, &str) = (
    "greedy.fnc",
    r#"function down(n) { if (n >= 0) down(n + 1); echo n; }
       input s;
       if (s == "stack") down(0);
       while (s != "churn") s = s + s;
       for (i = 1 to 12) s = s + s;
       for (i = 1 to 10000) if ("" + i + s == s) echo i;
       echo "flat";"#,
);

#[test]
fn the_heap_and_the_stack_keep_to_their_limits() {
    for program in each(ALL, GREEDY, "--max-heap 1M --max-stack 1M") {
        program.call("echo churn | PROGRAM").prints("flat");
        program.call("echo heap | PROGRAM").fails(70, "greedy.fnc: error: out of memory\n");
        if !program.words.starts_with("node") {
            program.call("echo stack | PROGRAM").fails(70, "greedy.fnc: error: stack overflow\n");
        }
    }
}

#[test]
fn remembering_goes_on_in_a_heap_that_cannot_hold_every_result() {
    let text = "paths(a, b) { if a < 1 { return 1 } else { if b < 1 { return 1 } else {
                    return paths(a - 1, b) + paths(a, b - 1) } } }";
    for program in each(&[JIT, HOST, WASM, C], ("paths.dsl", text), "--max-heap 1M") {
        // 1000 choose 500, modulo 2^64. Without remembering, the limit on processor time ends the run.
        program.call("ulimit -t 60; PROGRAM 500 500").prints("2548782591045708352\n");
    }
}

#[test]
fn a_cap_on_the_address_space_is_survived_or_named() {
    for program in each(&[JIT, INTERP, HOST, C], GREEDY, "") {
        let capped = |input: &str| program.call(&format!("ulimit -v 150000; echo {input} | PROGRAM"));
        capped("churn").prints("flat");
        capped("heap").fails(70, "greedy.fnc: error: out of memory\n");
        capped("stack").fails(70, "greedy.fnc: error: stack overflow\n");
    }
}

#[test]
fn a_cap_on_data_leaves_most_of_it_to_the_heap() {
    let double = ("double.fnc", r#"input s; for (i = 1 to 24) s = s + s; echo s < "y";"#);
    for program in each(&[JIT, HOST, C], double, "") {
        // Just above 256 MiB, which halving the default stack would come to.
        program.call("ulimit -d 270000; echo x | PROGRAM").prints("true");
    }
}

#[test]
fn a_large_block_goes_back_to_the_system() {
    let text = r#"quintet-core 1
        fn fill(size: int) { let items = new_array(size); while size > 0 { size -= 512; set(items, size, 1); } }
        entry fn main() { fill(1 << 24); print("!"); read_byte(); }"#;
    for program in each(&[JIT, HOST, C], ("large.qir", text), "-O0") {
        let mut child = program.start("exec PROGRAM");
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let kibibytes = |key| {
            let line = status.lines().find_map(|line| line.strip_prefix(key)).unwrap();
            line.trim_end_matches("kB").trim().parse::<u32>().unwrap()
        };
        assert!(kibibytes("VmHWM:") > kibibytes("VmRSS:") + 100_000, "{status}");
        finish(child).prints("");
    }
}

/// A shell's line that starts the program among made-up control groups, in a mount namespace of its own.
fn in_control_group(own_groups: &str, file: &str, limit: &str) -> String {
    format!(
        r#"printf '{own_groups}' >groups
           unshare -rm sh -ec 'mount --bind groups /proc/$$/cgroup; mount -t tmpfs none /sys/fs/cgroup
                               mkdir -p /sys/fs/cgroup/a/b /sys/fs/cgroup/memory/a
                               echo {limit} >/sys/fs/cgroup/{file}; exec "$@"' sh PROGRAM"#
    )
}

#[test]
fn the_default_stack_keeps_to_the_limit_of_a_control_group() {
    if !Command::new("unshare").args(["-rm", "true"]).output().is_ok_and(|output| output.status.success()) {
        assert!(std::env::var_os("CI").is_none_or(|ci| ci != "true"), "CI needs `unshare -rm`");
        return println!("skipped: `unshare -rm` does not work here");
    }
    let deep = ("deep.fnc", "function down(n) { if (n > 0) down(n - 1); return n; } echo down(200000);");
    for program in each(&[JIT, INTERP, X86, ARM, C], deep, "-O0") {
        for (own_groups, file) in [
            (r"0::/\n", "memory.max"),
            (r"0::/a/b\n", "a/b/memory.max"),
            (r"1:cpu:/c\n0::/a/b\n", "a/memory.max"),
            (r"4:memory:/a\n0::/\n", "memory/a/memory.limit_in_bytes"),
            (r"4:memory:/unseen/by/a/container\n", "memory/memory.limit_in_bytes"),
        ] {
            program.call(&in_control_group(own_groups, file, "4194304")).fails(70, "stack overflow");
        }
        program.call(&in_control_group(r"0::/a\n", "a/b/memory.max", "4194304")).prints("200000");
        program.call(&in_control_group(r"0::/a\n", "a/memory.max", "max")).prints("200000");
    }
    // A function this large keeps its variables on the heap, where they count as stack.
    let each_of = |line: fn(usize) -> String| (0..1000).map(line).collect::<String>();
    let (before, after) = (each_of(|i| format!("var v{i} = n * {i};")), each_of(|i| format!("sum = sum + v{i};")));
    let huge =
        format!("function f(n) {{ {before} var sum = 0; if (n > 0) f(n - 1); {after} return sum; }} echo f(1000);");
    for program in each(&[HOST], ("huge.fnc", &huge), "-O0") {
        program.call(&in_control_group(r"0::/\n", "memory.max", "4194304")).fails(70, "stack overflow");
        program.call(&in_control_group(r"0::/\n", "memory.max", "max")).prints("499500000");
    }
    for program in each(&[JIT, HOST, C], deep, "-O0 --max-stack 64M") {
        program.call(&in_control_group(r"0::/\n", "memory.max", "4194304")).prints("200000");
    }
}

#[test]
#[allow(unsafe_code)]
fn a_refusal_of_executable_memory_is_named() {
    let desk = Desk::with(&[("one.calc", "1")]);
    let start = |line| {
        let refuse = || {
            let (flags, unused) = (libc::c_ulong::from(libc::PR_MDWE_REFUSE_EXEC_GAIN), 0 as libc::c_ulong);
            // SAFETY: the call takes no address.
            let outcome = unsafe { libc::prctl(libc::PR_SET_MDWE, flags, unused, unused, unused) };
            if outcome == 0 { Ok(()) } else { Err(std::io::Error::last_os_error()) }
        };
        let mut command = desk.command(line);
        // SAFETY: the child makes one system call, and allocates nothing.
        unsafe { command.pre_exec(refuse) }.spawn()
    };
    let Ok(child) = start("run one.calc") else { return println!("skipped: `PR_SET_MDWE` needs Linux 6.3") };
    let outcome = finish(child);
    outcome.fails(70, "one.calc: error: the system refuses executable memory");
    outcome.fails(70, "`--engine interp`");
    finish(start("run one.calc --engine interp").unwrap()).prints("1\n");
}

#[test]
fn quintet_itself_says_when_it_runs_out_of_memory_or_room() {
    let [program] = &each(&[JIT], ("one.calc", "1"), "")[..] else { unreachable!() };
    let endless = r#"ulimit -v 150000; "$QUINTET" check --lang nx - </dev/zero"#;
    program.call(endless).fails(70, "error: out of memory");

    program.desk.write("old", "kept");
    program.call(r#"ulimit -f 1; "$QUINTET" build one.calc --target c -o old"#).fails(2, "cannot write `old`");
    program.call("cat old; ls -A").prints("keptold\none.calc\n");
}

#[test]
fn strings_and_names_stay_data() {
    let data = "*/ ??/ %s%n \0\x1b é";
    let text = format!(r#"function main(int) {{ echo "{data}\"\\"; return 1 / int; }} main(0);"#);
    for program in each(ALL, ("*\"\\??%n\n\x1b.fnc", &text), "-O0 --message-format short") {
        let outcome = program.call("PROGRAM");
        outcome.fails(70, r#"*"\??%n\n\u{1b}.fnc:1:60: error: division by zero"#);
        assert_eq!(outcome.output, format!("{data}\"\\"));
    }
}

#[test]
fn a_small_executable_is_small_and_always_the_same() {
    for program in each(&[HOST], ("queens.lama", include_str!("../../../../examples/lama/queens.lama")), "") {
        program.call(r#""$QUINTET" build "$FILE" -o again"#).prints("");
        assert!(program.desk.read("program").len() <= 32 << 10);
        assert_eq!(program.desk.read("program"), program.desk.read("again"));
    }
}
