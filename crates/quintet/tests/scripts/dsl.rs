use crate::{assert_failure, assert_run, diagnostics, scripts};

#[test]
fn booleans_and_nothing_are_integers() {
    let text = "main() {
        return note(is_even(4)); return note(is_even(5));
        return note(choose(7, 10, 20)); return note(choose(2 < 1, 10, 20));
        if is_even(2) { return note(minus(9, 2)) + 5 } else { return is_even(1) }
    }";
    assert_run("dsl", text, "5\n", "1 0 10 20 7");
}

#[test]
fn no_call_is_merged_moved_or_dropped() {
    let text = "ignore(_n) { return 0 }
        twice(n) { if n < 1 { return tick() } else { return twice(n - 1) + twice(n - 1) } }
        main() { return ignore(note(1)); return note(1); return minus(tick(), tick()) + twice(2) }";
    assert_run("dsl", text, "25\n", "1 1 tick tick tick tick tick tick");
}

#[test]
fn a_memo_function_calls_the_host_once_for_each_argument() {
    let text = "once(n) [memo] { return note(n); return n }
        main() { return once(1); return once(2); return once(1) + once(2) }";
    assert_run("dsl", text, "3\n", "1 2");
}

#[test]
fn the_programs_function_hides_the_hosts() {
    let text = "root(tick) { return tick + tick() } main() { return root(5) }";
    assert_run("dsl", text, "6\n", "tick");
}

#[test]
fn a_failure_is_at_the_call() {
    assert_failure("dsl", "main() {\n  return share(tick(), 0) }", "2:10 nobody to share with", "tick");
}

#[test]
fn a_function_that_calls_the_host_can_be_called_by_it() {
    for script in scripts("dsl", "gap(a, b) { return minus(b, a) } zero() { return 0 }") {
        assert_eq!(Vec::from_iter(script.program.functions()), [("gap", 2), ("zero", 0)]);
        assert_eq!(script.program.function("gap").unwrap().call([3, 10]).unwrap(), 7);
    }
}

#[test]
fn calls_are_checked() {
    for (call, error) in [
        ("minus(1)", "1:14 E0022 `minus` takes 2 arguments, but gets 1"),
        ("root(4)", "1:14 E0108 `root` cannot be called from dsl, which has no `float`"),
        ("say(4)", "1:14 E0108 `say` cannot be called from dsl, which has no `string`"),
        ("is_evn(4)", "1:14 E0020 unknown function `is_evn`; did you mean `is_even`?"),
        ("tick", "1:14 E0020 unknown name `tick`; `tick` is a function: call it as `tick(...)`"),
    ] {
        assert_eq!(diagnostics("dsl", &format!("f() {{ return {call} }}")), [error]);
    }
}
