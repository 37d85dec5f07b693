//! The command line as a user meets it: options, statuses, files and pipes.

mod bad_words;
mod explore;
mod fmt;
mod folders;
mod own_prompt;
mod passes;
#[cfg(unix)]
mod patches;
mod repl;
#[cfg(target_os = "linux")]
mod signals;
mod ssa;
#[cfg(target_os = "linux")]
mod streams;
mod surroundings;
#[cfg(unix)]
mod terminal;
mod version_2;

use std::fs::{self, File};
use std::io::Write;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

const ENGINES: [&str; 2] = ["jit", "interp"];
const ASK: &str = r#"echo "Who? "; input name; echo name;"#;

/// An empty folder in which to call quintet.
struct Desk(TempDir);

struct Outcome {
    status: i32,
    output: String,
    errors: String,
}

impl Desk {
    fn with(files: &[(&str, &str)]) -> Desk {
        let desk = Desk(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    /// The words of `line` are split at spaces, and `~` stands for a space within one.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_quintet"));
        command.args(line.split(' ').map(|word| word.replace('~', " "))).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn start(&self, line: &str) -> Child {
        self.command(line).spawn().unwrap()
    }

    fn call(&self, line: &str) -> Outcome {
        finish(self.start(line))
    }
}

/// Whether an outside tool is installed. In CI it must be.
#[cfg(unix)]
fn has_tool(tool: &str) -> bool {
    let is_there = Command::new(tool).arg("--version").output().is_ok();
    assert!(is_there || std::env::var_os("CI").is_none_or(|ci| ci != "true"), "CI needs `{tool}`");
    if !is_there {
        println!("skipped: there is no `{tool}`");
    }
    is_there
}

fn finish(child: Child) -> Outcome {
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome {
        status: output.status.code().expect("no signal"),
        output: text(&output.stdout),
        errors: text(&output.stderr),
    }
}

impl Outcome {
    #[track_caller]
    fn prints(&self, output: &str) {
        assert_eq!((self.status, &*self.output, &*self.errors), (0, output, ""));
    }

    #[track_caller]
    fn shows(&self, part: &str) {
        assert!(self.status == 0 && self.output.contains(part), "{}\n{}", self.output, self.errors);
    }

    #[track_caller]
    fn fails(&self, status: i32, part: &str) {
        assert!(self.status == status && self.errors.contains(part), "status {}\n{}", self.status, self.errors);
    }
}

#[test]
fn source_comes_from_a_file_the_command_line_or_standard_input() {
    let desk = Desk::with(&[("SUM.CALC", "(+ 1 2)"), ("sum.txt", "(+ 1 2)")]);
    desk.call("run SUM.CALC").prints("3\n");
    desk.call("run sum.txt --lang calc -O0 -O1").prints("3\n");
    desk.call("run --lang dsl -e f(a,b){return~a-b} -5 +2").prints("-7\n");
    let mut child = desk.start("run - --lang calc");
    child.stdin.take().unwrap().write_all(b"(* 2 3)").unwrap();
    finish(child).prints("6\n");
}

#[test]
fn wrong_calls_have_status_2() {
    let desk = Desk::with(&[("two.dsl", "f(a) { return a } g() { return 1 }"), ("notes.txt", "1"), ("one.calc", "1")]);
    desk.call("run two.dsl -9 --entry f").prints("-9\n");
    for (line, part) in [
        ("run", "no source"),
        ("run gone.nx", "cannot read `gone.nx`"),
        ("run notes.txt", "--lang"),
        ("run notes.txt --lang cobol", "unknown language `cobol`"),
        ("run one.calc --fast", "--fast"),
        ("run one.calc -O7", "-O0, -O1 and -O2"),
        ("run one.calc --max-heap lots", "a size is"),
        ("run one.calc --timeout 0", "seconds above 0"),
        ("run one.calc 1", "error: this program takes no arguments"),
        ("run one.calc --entry f", "one start"),
        ("run two.dsl", "`--entry`: f, g"),
        ("run two.dsl --entry f", "takes 1 argument"),
        ("run two.dsl --entry f 9223372036854775808", "takes 1 argument"),
        ("build --lang calc -e 1", "-o OUT"),
        ("build one.calc --target wasm --cpu native", "only for Linux"),
        ("build one.calc --target c -o no/such/folder", "cannot write"),
        ("emit core one.calc --after inline", "emit ssa"),
        ("emit ssa one.calc --after nothing", "no pass `nothing`"),
        ("explain E9999", "unknown code"),
    ] {
        desk.call(line).fails(2, part);
    }
}

#[test]
fn compile_errors_come_first_in_every_format() {
    let desk = Desk::with(&[("bad.dsl", "f() {\n  return é }"), ("good.calc", "1")]);
    desk.call("run bad.dsl --entry absent junk").fails(1, "--> bad.dsl:2:10");
    desk.call("check good.calc bad.dsl --message-format short").fails(1, "bad.dsl:2:10: error[E0020]: ");
    desk.call("check gone.calc bad.dsl").fails(2, "bad.dsl:2:10");
    desk.call("check good.calc").prints("");
    let message: serde_json::Value = desk.call("check bad.dsl --message-format json").errors.parse().unwrap();
    let fields = ["severity", "code", "file", "line", "column"].map(|field| message[field].to_string()).join(" ");
    assert_eq!(fields, r#""error" "E0020" "bad.dsl" 2 10"#);
}

#[test]
fn files_may_be_in_other_encodings() {
    let (desk, text) = (Desk::with(&[]), "\u{feff}x = \"é\";\r\necho x;\r\n");
    desk.write("wide.fnc", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    desk.call("run wide.fnc").prints("é");
    desk.write("old.fnc", b"echo \"\xe9\";");
    let outcome = desk.call("run old.fnc");
    outcome.fails(0, "W0001");
    assert_eq!(outcome.output, "é");
}

#[test]
fn an_oversized_file_is_refused() {
    let desk = Desk::with(&[]);
    File::create(desk.0.path().join("huge.nx")).unwrap().set_len((256 << 20) + 1).unwrap();
    desk.call("check huge.nx").fails(1, "256 MiB");
}

#[test]
fn every_stage_keeps_the_sources_names() {
    let desk =
        Desk::with(&[("t.dsl", "steps(n) { if n < 2 { return n } else { return steps(n - 1) + steps(n - 2) } }")]);
    for stage in ["tokens", "ast", "core", "ssa", "clif", "asm", "c"] {
        desk.call(&format!("emit {stage} t.dsl -O0")).shows("steps");
    }
    assert!(desk.call("emit ssa t.dsl -O0 --runtime").output.len() > desk.call("emit ssa t.dsl -O0").output.len());
    let refusal = desk.call("emit ssa t.dsl --after nothing").errors;
    let pass = refusal.trim_end().rsplit(' ').next().unwrap();
    desk.call(&format!("emit ssa t.dsl --after {pass}")).shows(&format!("// after {pass}\n"));
    desk.call("run t.dsl 3 --timings").fails(0, "ms  total");
}

#[test]
fn explains_codes_and_completes_commands() {
    let desk = Desk::with(&[]);
    desk.call("explain e0603").shows("to_int");
    desk.call("completions bash").shows("--max-heap");
}

#[test]
fn build_names_its_output_and_loses_nothing() {
    let desk = Desk::with(&[("v1.2.calc", "1"), ("bare", "1"), ("bad.calc", "(+"), ("old", "kept")]);
    for (target, name, start) in
        [("x86_64-linux", "v1.2", "\x7fELF"), ("wasm", "v1.2.wasm", "\0asm"), ("c", "v1.2.c", "/*")]
    {
        desk.call(&format!("build v1.2.calc --target {target}")).prints("");
        assert!(desk.read(name).starts_with(start.as_bytes()));
    }
    desk.call("build v1.2.calc --target c -o -").shows("int main(");
    desk.call("build v1.2.calc --target c -o ./v1.2.calc").fails(2, "is the source");
    desk.call("build bare --lang calc --target aarch64-linux").fails(2, "is the source");
    desk.call("build bad.calc --target c -o old").fails(1, "bad.calc:1:");
    assert_eq!([desk.read("v1.2.calc"), desk.read("bare"), desk.read("old")].concat(), b"11kept");
    assert_eq!(fs::read_dir(desk.0.path()).unwrap().count(), 7, "a temporary file is left");
}

#[test]
fn a_closed_pipe_ends_the_compiler_quietly() {
    let desk = Desk::with(&[("long.nx", &"print 1;".repeat(10_000))]);
    let mut child = desk.start("emit tokens long.nx");
    drop(child.stdout.take());
    finish(child).prints("");
}

#[test]
fn a_timeout_stops_loops_and_waits() {
    let desk = Desk::with(&[("spin.fnc", "echo 1; while (true) { }"), ("ask.fnc", ASK), ("one.calc", "1")]);
    for engine in ENGINES {
        desk.call(&format!("run one.calc --timeout 1000 --engine {engine}")).prints("1\n");
        desk.call(&format!("run spin.fnc --timeout 0.05 --engine {engine}")).fails(124, "time limit exceeded");
        let mut child = desk.start(&format!("run ask.fnc --timeout 0.05 --engine {engine}"));
        let _silent_input = child.stdin.take();
        let outcome = finish(child);
        assert_eq!((outcome.status, &*outcome.errors), (124, "ask.fnc: error: time limit exceeded\n"));
    }
}

#[test]
fn fuel_ends_a_run_at_the_same_point_on_every_engine_and_level() {
    let desk = Desk::with(&[("count.nx", "let n be 0;\nrep 5 { set n to n + 1; print n; }")]);
    for options in ["--engine interp", "-O0", "-O2"] {
        // The start is the first step.
        let outcome = desk.call(&format!("run count.nx --fuel 3 {options}"));
        assert_eq!((outcome.status, &*outcome.output), (70, "1\n2\n"), "{options}");
        assert_eq!(outcome.errors, "count.nx:2:1: error: out of fuel\n", "{options}");
        desk.call(&format!("run count.nx --fuel {} {options}", u64::MAX)).prints("1\n2\n3\n4\n5\n");
    }
    desk.call("run count.nx --fuel -1").fails(2, "fuel is a whole number");
    desk.write("count.ssa", desk.call("emit ssa --after lower count.nx").output);
    desk.call("run count.ssa --fuel 3").fails(70, "out of fuel");
}

#[test]
fn each_command_describes_itself_as_the_list_of_commands_does() {
    let desk = Desk::with(&[]);
    let list = desk.call("--help").output;
    for name in ["run", "build", "check", "emit", "fmt", "repl", "explore", "lsp", "explain", "completions"] {
        let listed = list.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(' ')).unwrap();
        assert_eq!(desk.call(&format!("{name} -h")).output.lines().next(), Some(listed.trim()));
    }
}
