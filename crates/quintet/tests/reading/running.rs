//! SSA that was written by hand runs, and where it leaves out a check it fails with a message.

use std::fs;

use quintet::{Error, Level};

use crate::{DATA, EVERYTHING, ssa};

/// The output of a run, and then its error or status.
pub fn outcome(text: &str, args: &[i64]) -> String {
    let outcomes = [Level::O0, Level::O2].map(|level| {
        let program = ssa().level(level).audit_memory(true).compile("t.ssa", text).unwrap_or_else(|it| panic!("{it}"));
        let mut output = Vec::new();
        let ending = match program.run(args, &b" 5\n"[..], &mut output) {
            Ok(status) => format!("status {status}"),
            Err(Error::Run(error)) => error.to_string(),
            Err(error) => panic!("{error}"),
        };
        String::from_utf8(output).unwrap() + &ending
    });
    assert_eq!(outcomes[0], outcomes[1]);
    outcomes[0].clone()
}

/// A program of these lines, which start at line 5.
pub fn program(lines: &str) -> String {
    let body = lines.replace("; ", "\n");
    format!("quintet-ssa 1\nentry main\nglobal @g: object\nfunction main(zero) {{\n{body}\n}}")
}

/// Runs these lines with `zero` as 0.
pub fn run(lines: &str) -> String {
    outcome(&program(lines), &[0])
}

#[test]
fn every_operation_runs() {
    assert_eq!(outcome(EVERYTHING, &[]), "item 4item 3item 2item 1item 0n = 48n = 3\n64status 10");
    assert_eq!(ssa().compile("t.ssa", EVERYTHING).unwrap().function("triangle").unwrap().call([100]).unwrap(), 5050);
    assert_eq!(outcome(DATA, &[]), "9.0 2.500 11 11.0 pair260.5 ring 4.252 square 9.0status 32");
}

#[test]
fn json_needs_no_order_and_no_empty_lists() {
    assert_eq!(outcome(include_str!("by_hand.ssa"), &[]), "321é🚀/éstatus 0");
}

#[test]
fn a_missing_check_is_added() {
    let table = r#""\x01\x00\x00\x00\x00\x00\x00\x00""#;
    for (lines, error) in [
        ("x = 1 / zero; return", "5:1: error: division by zero"),
        ("x = 1 %u 0; return", "5:1: error: division by zero"),
        ("n = zero - 1; a = new_array(n, 0); return", "6:1: error: array length is negative"),
        ("a = new_array(zero, 0); x = a[zero]; return", "6:1: error: index out of bounds"),
        ("a = new_array(2, 0); a[-1] = 7; return", "6:1: error: index out of bounds"),
        ("a = @g; a[0] = 7; return", "6:1: error: index out of bounds"),
        ("x = byte_at(\"abc\", 3); return", "5:1: error: index out of bounds"),
        (&format!("i = zero + 1; x = look_up({table}, i); return"), "6:1: error: index out of bounds"),
        ("unreachable", "5:1: error: reached `unreachable`"),
    ] {
        assert_eq!(run(lines), format!("t.ssa:{error}"), "{lines}");
    }
}

#[test]
fn a_check_counts_only_on_its_own_path_and_for_its_own_values() {
    for lines in [
        "if zero goto a else b; a:; require zero else \"no\"; goto b; b:; x = 1 / zero; return",
        "if zero goto a else b; a:; y = 2 / zero; return; b:; x = 1 / zero; return",
        "x = 1 / zero; require zero else \"too late\"; return",
    ] {
        assert!(run(lines).ends_with("division by zero"), "{lines}");
    }
    let other_string = "n = length_of(\"abc\"); t = zero <u n; require t else \"no\"; x = byte_at(\"\", zero); return";
    assert!(run(other_string).ends_with("index out of bounds"));
}

#[test]
fn what_is_not_set_cannot_be_opened_or_called() {
    for lines in [
        "r = @g; x = field 1000000 of r; return",
        "r = @g; x: object, y = open r; return",
        "f = @g; call closure f(); return",
        "f = @g; tail call closure f()",
        "x = open \"\"; return",
        "locals object; r = local 0; x = open r; return",
        "inner = @g; outer = record [inner]; r: object = field 0 of outer; x = open r; return",
        "r = record [1]; if zero goto b(r) else b(\"\"); b(s: object):; x = open s; return",
    ] {
        assert!(run(lines).ends_with("an object is used before it is set"), "{lines}");
    }
}

#[test]
fn a_switch_takes_its_last_edge_for_any_other_value() {
    let text =
        program("switch zero [0 | 3: b(10), never: b(11), 1: b(12)] else b(13); b(n):; print_integer(n); return");
    for (value, output) in [(0, 10), (1, 12), (2, 13), (3, 10), (4, 13), (-1, 13), (1 << 32, 13)] {
        assert_eq!(outcome(&text, &[value]), format!("{output}status 0"));
    }
}

#[test]
fn an_added_check_names_its_place_in_another_file() {
    assert_eq!(run(r#"x = 1 / zero at "a\tb.tig":12:5; return"#), "a\\tb.tig:12:5: error: division by zero");
}

#[test]
fn a_local_starts_as_zero_or_empty() {
    assert_eq!(
        run("locals int, object; n = local 0; s = local 1; print_integer(n); print_string(s); return"),
        "0status 0"
    );
}

#[test]
fn a_frozen_global_may_still_change() {
    let body = "a = frozen @n\n@n = 7\nb = frozen @n\nc = b - a\nreturn c";
    let text = format!("quintet-ssa 1\nentry main\nglobal @n: int\nfunction main() -> int {{\n{body}\n}}");
    assert_eq!(outcome(&text, &[]), "status 7");
}

#[test]
fn the_programs_in_the_manual_run() {
    let manual = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/ssa.md")).unwrap();
    let block = |form: &str| manual.split_once(&format!("```{form}\n")).unwrap().1.split_once("```").unwrap().0;
    assert_eq!(outcome(block("ssa"), &[2]), "150status 0");
    assert_eq!(outcome(block("ssa"), &[0]), "sum.qir:3:24: error: division by zero");
    let second = manual.split("```ssa\n").nth(2).unwrap().split_once("```").unwrap().0;
    assert_eq!(outcome(second, &[]), "6.25status 0");
    assert_eq!(outcome(block("json"), &[21]), "42status 0");
}
