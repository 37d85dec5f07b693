//! SSA as a source: what each command makes of it, and a pass in Python between two calls.

use crate::Desk;

const SHARE: (&str, &str) =
    ("share.qir", "quintet-core 1\nentry fn main(total: int, people: int) { print(total / people); }");
const HELLO: &str = "quintet-ssa 1\nentry main\nfunction main() {\n    print_string(\"hello\")\n    return\n}\n";

/// A desk with `share.qir` as SSA in both forms.
fn lowered() -> Desk {
    let desk = Desk::with(&[SHARE]);
    desk.write("text.ssa", desk.call("emit ssa share.qir --after lower").output);
    desk.write("json.SSA", desk.call("emit ssa share.qir --after lower --json").output);
    desk
}

#[test]
fn both_forms_keep_the_arguments_and_the_places_of_the_source() {
    let desk = lowered();
    for file in ["text.ssa", "json.SSA"] {
        desk.call(&format!("check {file}")).prints("");
        desk.call(&format!("run {file} 84 2")).prints("42");
        desk.call(&format!("run {file} 84")).fails(2, "total people");
        desk.call(&format!("run {file} 84 0")).fails(70, "share.qir:2:54: error: division by zero");
        desk.call(&format!("emit ssa {file} --after lower")).prints(&String::from_utf8(desk.read("text.ssa")).unwrap());
        desk.call(&format!("emit c {file}")).shows("people");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_built_program_names_the_places_of_the_source() {
    let desk = lowered();
    desk.write("bare.ssa", String::from_utf8(desk.read("text.ssa")).unwrap().replace("at 2:54", ""));
    for (name, error) in [("text", "share.qir:2:54: error: division"), ("bare", "share.qir: error: division")] {
        desk.call(&format!("build {name}.ssa")).prints("");
        let output = std::process::Command::new(desk.0.path().join(name)).args(["1", "0"]).output().unwrap();
        assert!(output.stderr.starts_with(error.as_bytes()), "{output:?}");
        desk.call(&format!("run {name}.ssa 1 0")).fails(70, error);
    }
}

#[test]
fn json_is_one_value_with_a_version() {
    let desk = Desk::with(&[SHARE]);
    for options in ["", " --after ranges", " --runtime"] {
        let output = desk.call(&format!("emit ssa share.qir --json{options}")).output;
        let module: serde_json::Value = serde_json::from_str(&output).unwrap();
        assert_eq!((module["format"].as_str(), module["version"].as_i64()), (Some("quintet-ssa"), Some(1)));
    }
    desk.call("emit core share.qir --json").fails(2, "`--json` go with `emit ssa`");
}

#[test]
fn what_needs_a_front_end_says_so() {
    let desk = Desk::with(&[("hello.ssa", HELLO), ("library.ssa", "quintet-ssa 1")]);
    desk.call("run hello.ssa").prints("hello");
    for (line, complaint) in [
        ("run hello.ssa --engine interp", "only as machine code"),
        ("run hello.ssa --entry main", "names its own `entry`"),
        ("run library.ssa", "nowhere to start"),
        ("emit core hello.ssa", "SSA comes after that stage"),
        ("explore hello.ssa", "starts from a source language"),
        ("fmt hello.ssa", "cannot format"),
        ("repl --lang ssa", "cannot be used at a prompt"),
    ] {
        desk.call(line).fails(2, complaint);
    }
}

#[test]
fn a_mistake_has_a_place_and_an_explanation() {
    let desk = Desk::with(&[("folder/wrong.ssa", &HELLO.replace("\"hello\"", "greeting")), SHARE]);
    desk.call("check folder --message-format short").fails(1, "wrong.ssa:4:18: error[E0703]");
    desk.call("explain E0703").shows("Wrong, in ssa");
    desk.write("late.ssa", desk.call("emit ssa share.qir").output);
    desk.call("run late.ssa").fails(1, "--after lower");
}

#[test]
#[cfg(unix)]
fn the_pass_in_python_folds_constants() {
    if !crate::has_tool("python3") {
        return;
    }
    let program = "quintet-core 1
entry fn main() {
    let a = 6;
    if a < 7 { print(a * 7); } else { print(1); }
    print(a * 4611686018427387904);
    print(1 / (a - 6));
}";
    let desk = Desk::with(&[("a.qir", program), ("fold.py", include_str!("../../../../examples/passes/fold.py"))]);
    let through_the_pass = |last: &str| {
        let line = format!(r#""$0" emit ssa --after lower --json a.qir | python3 fold.py | "$0" {last} --lang ssa -"#);
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &line, env!("CARGO_BIN_EXE_quintet")]).current_dir(desk.0.path());
        shell.stdout(std::process::Stdio::piped()).stderr(std::process::Stdio::piped());
        crate::finish(shell.spawn().unwrap())
    };
    let run = through_the_pass("run -O0");
    run.fails(70, "a.qir:6:13: error: division by zero");
    assert_eq!(run.output, desk.call("run a.qir").output);

    let folded = through_the_pass("emit ssa --after lower");
    folded.shows("print_integer(42)");
    assert!(!folded.output.contains(" * ") && !folded.output.contains("if "), "{}", folded.output);
}
