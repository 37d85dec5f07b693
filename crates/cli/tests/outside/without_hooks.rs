//! A command whose language has only the required methods.

use serde_json::json;

use crate::desk::{Desk, providers};

fn bare() -> Desk {
    Desk::new("bare", &[("three.txt", "..."), ("two.lama", "..")])
}

pub fn help_has_only_its_own_name() {
    let desk = bare();
    assert_eq!(desk.output("--version", ""), "bare 7.8.9\n");
    assert!(desk.output("--help", "").starts_with("Prints a length\n\nUsage: bare <COMMAND>"));
    for tool in ["run", "build", "check", "emit", "fmt", "repl", "explore", "lsp", "explain", "completions"] {
        let help = desk.output(&format!("{tool} --help"), "");
        assert!(help.contains(&format!("Usage: bare {tool}")), "{help}");
        assert!(!["quintet", "dsl", "--entry", "lama"].iter().any(|word| help.contains(word)), "{help}");
    }
    let script = desk.output("completions fish", "");
    assert!(script.contains("complete -c bare") && !script.contains("quintet") && !script.contains("dsl"), "{script}");
}

pub fn the_one_language_is_the_default() {
    let desk = bare();
    assert_eq!(desk.output("run -", "...."), "4");
    assert_eq!(desk.output("run -e .", ""), "1");
    assert_eq!(desk.output("run three.txt", ""), "3");
    assert_eq!(desk.output("run two.lama", ""), "2");
    let unknown = "error: unknown language `lama`: the languages are dots, qir, ssa\n";
    assert_eq!(desk.failure(2, "run --lang lama two.lama", ""), unknown);
}

pub fn core_and_ssa_read_back() {
    let desk = bare();
    assert_eq!(desk.output("run --lang qir -", &desk.output("emit core three.txt", "")), "3");
    assert_eq!(desk.output("run --lang ssa -", &desk.output("emit ssa --after lower three.txt", "")), "3");
    let advice = desk.failure(1, "run --lang ssa -", &desk.output("emit ssa three.txt", ""));
    assert!(advice.contains("`bare emit ssa --after lower`"), "{advice}");
}

pub fn missing_hooks_are_named() {
    let desk = bare();
    let cases = [
        ("fmt three.txt", "cannot format `three.txt`: dots has no formatter"),
        ("repl", "dots cannot be used at a prompt: put the program in a file, and use `bare run`"),
        ("emit tokens three.txt", "dots does not show its tokens; `bare emit core` shows what it makes"),
        ("emit ast three.txt", "dots does not show its syntax tree; `bare emit core` shows what it makes"),
    ];
    for (line, message) in cases {
        assert_eq!(desk.failure(2, line, ""), format!("error: {message}\n"));
    }
}

pub fn the_server_announces_nothing() {
    let (answer, diagnostics) = bare().serve("file:///a.txt", "..!");
    assert_eq!(answer["serverInfo"], json!({ "name": "bare", "version": "7.8.9" }));
    assert_eq!(providers(&answer), [""; 0]);
    assert_eq!([&diagnostics[0]["source"], &diagnostics[0]["message"]], ["bare", "expected only dots"]);
}

pub fn the_explorer_leaves_views_out() {
    let data = bare().explore("..");
    assert_eq!([&data["command"], &data["version"], &data["language"]], ["bare", "7.8.9", "dots"]);
    assert_eq!([&data["hasTokens"], &data["hasTree"]], [false, false]);
    assert!(data["stages"]["core"].is_object() && data["run"].is_object());
}

pub fn hints_name_no_other_language() {
    let desk = bare();
    let errors = desk.failure(1, "check -", "(+ 1 2 3)");
    assert!(errors.starts_with("error[E0010]: expected only dots") && !errors.contains("calc"), "{errors}");
    let explanation = desk.output("explain E0010", "");
    assert!(explanation.starts_with("The grammar") && !explanation.contains("nx"), "{explanation}");
    let of_dsl = quintet::lang::by_name("dsl").unwrap().codes()[0].id;
    assert!(desk.failure(2, &format!("explain {of_dsl}"), "").contains("unknown code"));
}

/// Rust's own start-up would hide it.
pub fn closed_output_is_a_failure() {
    if cfg!(target_os = "linux") {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", r#""$0" emit core -e . >&-"#]).arg(std::env::current_exe().unwrap());
        let output = shell.env(crate::ROLE, "bare").output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(output.stderr.starts_with(b"error: cannot write `<stdout>`"));
    }
}

pub fn the_five_can_be_added() {
    let desk = Desk::new("all", &[("sum.calc", "(+ 1 2 3)")]);
    assert_eq!(desk.output("run sum.calc", ""), "6\n");
    assert_eq!(desk.output("run --lang dots -", ".."), "2");
    assert!(desk.output("run --help", "").contains("--entry"));
    assert!(desk.failure(1, "run --lang dots sum.calc", "").contains("looks like calc, but was read as dots"));
    let names = "dots, calc, dsl, nx, fnc, fnc-table, lama, qir, ssa\n";
    assert!(desk.failure(2, "run -", "").ends_with(names));
}
