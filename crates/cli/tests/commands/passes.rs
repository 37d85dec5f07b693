//! `--passes` and `--skip`.

use crate::Desk;

const TWICE: (&str, &str) = ("t.dsl", "twice(n) { return n + n }\nmain(a) { return twice(a) + twice(3) }");

/// The passes that ran, in the order of their first runs.
fn passes_run(desk: &Desk, options: &str) -> Vec<String> {
    let outcome = desk.call(&format!("run t.dsl 5 --timings {options}"));
    outcome.shows("16\n");
    outcome.errors.lines().filter_map(|line| Some(line.split_once(" ms  ")?.1.to_owned())).collect()
}

#[test]
fn a_list_runs_in_its_own_order_at_any_level() {
    let desk = Desk::with(&[TWICE]);
    for level in ["-O0", "-O2"] {
        let mut passes = passes_run(&desk, &format!("{level} --passes inline,tidy"));
        passes.retain(|pass| ["tidy", "inline", "ranges", "expand"].contains(&&**pass));
        assert_eq!(passes, ["inline", "tidy", "expand"]);
    }
    desk.call("emit ssa t.dsl --passes=").shows("call twice(3)");
}

#[test]
fn only_the_skipped_passes_are_left_out() {
    let desk = Desk::with(&[TWICE]);
    let mut expected = passes_run(&desk, "-O2");
    expected.retain(|pass| pass != "inline" && pass != "evaluate");
    assert_eq!(passes_run(&desk, "--skip inline,evaluate"), expected);
}

#[test]
fn every_command_that_makes_code_refuses_a_wrong_list() {
    let desk = Desk::with(&[TWICE]);
    for command in ["run", "build", "emit ssa", "explore"] {
        desk.call(&format!("{command} t.dsl --passes tidy,inlien")).fails(2, "did you mean `inline`?");
        desk.call(&format!("{command} t.dsl --skip expand")).fails(2, "every program needs `expand`");
    }
    desk.call("run t.dsl --skip everything").fails(2, "the passes are tidy, ");
    desk.call("run t.dsl --skip tidy --passes inline").fails(2, "cannot be used with");
}

#[test]
fn a_pass_finds_what_the_one_before_it_left() {
    let desk = Desk::with(&[TWICE]);
    let left = desk.call("emit ssa t.dsl --passes tidy,inline --after tidy").output;
    desk.call("emit ssa t.dsl --passes tidy,inline --before inline")
        .prints(&left.replace("after tidy", "before inline"));
}

#[test]
fn a_pass_answers_to_its_other_name() {
    let desk = Desk::with(&[TWICE]);
    desk.call("emit ssa t.dsl --passes signs --after signs").shows("// after unswitch\n");
}
