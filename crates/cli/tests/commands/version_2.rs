//! What the commands make of core's places in other files, of its imports and of its `exit`.

use serde_json::{Value, json};

use crate::{Desk, ENGINES};

const ELSEWHERE: &str = r#"quintet-core 2
fn share(n: int) -> int { at "b\u{1b}.tig":3:4 { 100 / n } }
entry fn main(n: int) { at "a.tig":12:5 { exit(share(n)); } }"#;

const IMPORTING: &str = "quintet-core 2\nimport fn beep(pitch: float) -> int;\nentry fn main() { print(1); }";

#[test]
fn errors_name_the_other_file_and_exit_sets_the_status() {
    let desk = Desk::with(&[("a.qir", ELSEWHERE)]);
    desk.write("a.ssa", desk.call("emit ssa a.qir --after lower").output);
    for how in ["a.qir", "a.qir --engine interp", "a.ssa"] {
        let outcome = desk.call(&format!("run {how} 0"));
        outcome.fails(70, ".tig:3:4: error: division by zero\n");
        assert!(outcome.errors.starts_with('b') && !outcome.errors.contains('\u{1b}'), "{}", outcome.errors);
        let outcome = desk.call(&format!("run {how} 20"));
        assert_eq!((outcome.status, &*outcome.errors), (5, ""));
    }
}

#[test]
fn remarks_name_the_other_file() {
    let desk = Desk::with(&[("a.qir", ELSEWHERE)]);
    desk.call("emit ssa a.qir --remarks").fails(0, "a.tig:12:5: remark[inline]: ");
    let lines = desk.call("emit ssa a.qir --remarks --message-format json").errors;
    let remark = lines.lines().map(|line| line.parse::<Value>().unwrap()).find(|it| it["code"] == "inline").unwrap();
    let fields = ["file", "line", "column", "end_line", "end_column"].map(|field| &remark[field]);
    assert_eq!(json!(fields), json!(["a.tig", 12, 5, 12, 5]));
    for stage in ["core", "ssa", "clif", "asm", "c"] {
        desk.call(&format!("emit {stage} a.qir -O0")).shows("share");
    }
}

#[test]
fn an_import_is_a_wrong_call_wherever_nothing_can_supply_it() {
    let desk = Desk::with(&[("a.qir", IMPORTING)]);
    desk.write("a.ssa", desk.call("emit ssa a.qir --after lower").output);
    desk.call("emit core a.qir").shows("import fn beep");
    for engine in ENGINES {
        let outcome = desk.call(&format!("run a.qir --engine {engine}"));
        outcome.fails(2, "`beep`");
        assert_eq!(outcome.output, "");
    }
    for file in ["a.qir", "a.ssa"] {
        for call in ["run", "emit clif", "emit asm", "build --target x86_64-linux", "build --target aarch64-linux"] {
            desk.call(&format!("{call} {file}")).fails(2, "`beep`");
        }
        for call in ["check", "build --target wasm", "build --target c"] {
            desk.call(&format!("{call} {file}")).prints("");
        }
        desk.call(&format!("emit ssa {file}")).shows("beep");
    }
    desk.write("b.qir", IMPORTING.replace("-> int", "-> string"));
    desk.call("build b.qir --target wasm").fails(2, "`beep`");
    desk.call("build b.qir --target c").fails(2, "`beep`");
}
