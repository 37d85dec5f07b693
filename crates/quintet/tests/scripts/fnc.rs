//! fnc calls its host.

use crate::{assert_failure, assert_run, diagnostics};

#[test]
fn arguments_convert_as_operands_do() {
    let text = r#"say(shout("a") + minus("12", 2)); say(7); say(is_even(2));
        echo choose(!is_even(3), " -4", 5) + note(1) + "|" + shout(false);"#;
    assert_run("fnc", text, "-4|FALSE", "A10 7 true 1");
}

#[test]
fn a_value_of_several_types_is_converted_at_run_time() {
    let text = r#"for (i = 1 to 3) {
        var x = i; if (i == 2) x = "20"; if (i == 3) x = true;
        say(x);
        if (i < 3) note(x); else echo choose(x, 1, 2);
    }"#;
    assert_run("fnc", text, "1", "1 1 20 20 true");
}

#[test]
fn a_wrong_value_is_an_error_once_all_arguments_are_evaluated() {
    let text = "var x = 1; if (tick() == 1) x = true;\nminus(x, tick());";
    let error = "2:7 type error: argument 1 of `minus` needs an integer or a string that spells one, but got a boolean";
    assert_failure("fnc", text, error, "tick tick");

    let error = "1:6 type error: argument 1 of `note` needs an integer or a string that spells one, \
        but got a string that spells no integer (`X`)";
    assert_failure("fnc", r#"note(shout("x"));"#, error, "");

    let text = "function f(x) return choose(x, 1, 2);\nnote(f(true)); f(0);";
    assert_failure("fnc", text, "1:29 type error: argument 1 of `choose` needs a boolean, but got an integer", "1");
}

#[test]
fn a_failure_is_at_the_call() {
    assert_failure("fnc", "note(1);\necho 1 + share(1, 0); note(2);", "2:10 nobody to share with", "1");
    assert_failure("fnc", "var x;\nminus(tick(), x);", "2:15 `x` has no value", "tick");
}

#[test]
fn no_call_is_merged_moved_or_dropped() {
    let text = "function f(_n) { tick(); } _unused = tick(); for (i = 1 to 2) f(i); echo minus(tick(), tick());";
    assert_run("fnc", text, "-1", "tick tick tick tick tick");
}

#[test]
fn the_programs_function_hides_the_hosts_in_its_scope() {
    let text = r#"{ function minus(a) return -a; echo minus(1); } tick = minus(5, 1); echo tick + tick();
        function root() return "r"; echo root();"#;
    assert_run("fnc", text, "-15r", "tick");
}

#[test]
fn calls_are_checked() {
    const NUMBER: &str = "needs an integer or a string that spells one";
    for (text, error) in [
        ("echo minus(1);", "1:6 E0022 `minus` takes 2 arguments, but gets 1"),
        ("echo root(4);", "1:6 E0409 `root` cannot be called from fnc, which has no `float`"),
        ("x = 1 < 2; minus(1, x);", &format!("1:21 E0410 argument 2 of `minus` {NUMBER}")),
        (r#"function f() note("one");"#, &format!("1:19 E0410 argument 1 of `note` {NUMBER}")),
        ("choose(tick(), 1, 2);", "1:8 E0410 argument 1 of `choose` needs a boolean"),
        ("shuot(1);", "1:1 E0020 unknown function `shuot`; did you mean `shout`?"),
        ("echo tick;", "1:6 E0020 unknown variable `tick`; functions are not values: call it, as in `tick(...)`"),
    ] {
        assert_eq!(diagnostics("fnc", text), [error]);
    }
}

#[test]
fn warnings_know_what_the_host_gives_and_may_call() {
    assert_eq!(diagnostics("fnc", "var x; function set(to) x = to; function get() return !x;"), [""; 0]);
    for (text, warning) in [
        ("if (tick()) echo 1;", "1:5 W0402"),
        ("var x; function get() return x;", "1:30 W0403"),
        ("function outer() { function inner() {} }", "1:29 W0002"),
    ] {
        let found = diagnostics("fnc", text);
        assert!(matches!(&found[..], [only] if only.starts_with(warning)), "{found:?}");
    }
}
