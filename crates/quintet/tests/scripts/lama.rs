use quintet::Value;

use crate::{assert_failure, assert_run, diagnostics, failure, scripts};

#[test]
fn the_hosts_functions_are_curried_values() {
    let text = "define twice (f: [int] int) (n: int) : int = f (f n)
        define soon (a: int) : [int] int = note a; minus a
        define on (f: [int int] int) : int = f 10 3
        define force (f: [()] int) : int = f ()
        define main : () =
          let pick = choose (is_even 3) in
          print_int (minus 9 2); print_int (twice (minus 100) 1); print_int (pick 1 2);
          print_int (on minus + on soon); print_int (force tick)";
    assert_run("lama", text, "7\n1\n2\n14\n2\n", "10 tick");
}

#[test]
fn a_call_happens_when_its_last_argument_comes_and_each_time() {
    let text =
        "define main : () = let wait = tick in tick (note 1); tick (); wait; note 2; print_int (wait () + wait ())";
    assert_run("lama", text, "11\n", "1 tick tick 2 tick tick");
}

#[test]
fn the_programs_names_hide_the_hosts() {
    let text = "define root : int = 3
        define less (tick: int) : int = let minus = 1 in tick - minus
        define main : () = print_int (minus (less root) (tick ()))";
    assert_run("lama", text, "1\n", "tick");
}

#[test]
fn a_failure_is_where_the_function_is_named() {
    assert_failure("lama", "define main : int =\n  1 + share 1 0", "2:7 nobody to share with", "");
    let text = "define at (n: int) (f: [int] int) : int = f n\n\
        define main : int = note (at 2 (share 6));\n  at 0 (share 6)";
    assert_failure("lama", text, "3:9 nobody to share with", "3");
    assert_failure("lama", "define main : int =\n  let f = share in\n  f 1 0", "2:11 nobody to share with", "");
}

#[test]
fn uses_are_checked() {
    for (body, error) in [
        ("minus 1 true", "1:26 E0501 expected `int`, found `bool`"),
        ("minus 1 2 3", "1:28 E0022 `minus` takes 2 arguments, but gets 3"),
        ("tick", "1:18 E0501 expected `int`, found `[()] int`"),
        ("root 4", "1:18 E0519 `root` cannot be called from lama, which has no `float`"),
        ("say; 1", "1:18 E0519 `say` cannot be called from lama, which has no `string`"),
        ("minsu 1 2", "1:18 E0020 unknown name `minsu`; did you mean `minus`?"),
    ] {
        let found = diagnostics("lama", &format!("define f : int = {body}"));
        assert!(matches!(&found[..], [only] if only.starts_with(error)), "{found:?}");
    }
}

#[test]
fn a_host_calls_each_definition_whose_types_pass() {
    let text = "type point = int * int
        define origin : point = 3, 4
        define shift (by: point) (flip: bool) : point * bool =
          let (x, y), (dx, dy) = origin, by in (x + dx, y / dy), flip == false
        define report (_: ()) (n: int) : () = note n
        define next (n: int) : int = n + 1
        define apply (f: [int] int) : int = f 1
        define adder (n: int) : [int] int = minus n";
    for script in scripts("lama", text) {
        let signatures = [
            "origin() -> (int, int)",
            "shift((int, int), bool) -> ((int, int), bool)",
            "report((), int)",
            "next(int) -> int",
        ];
        assert_eq!(script.signatures(), signatures);
        assert_eq!(Vec::from_iter(script.program.functions()), [("next", 1)]);
        assert_eq!(script.program.function("next").unwrap().call([1]).unwrap(), 2);

        let shift = script.program.export::<((i64, i64), bool), ((i64, i64), bool)>("shift").unwrap();
        let mut instance = script.program.instance().unwrap();
        assert_eq!(instance.call(&shift, ((10, 2), true)).unwrap(), ((13, 2), false));
        assert_eq!(failure(instance.call(&shift, ((10, 0), true))), "4:59 division by zero");
        assert_eq!(instance.call_by_name("report", &[Value::Unit, Value::Int(5)]).unwrap(), Value::Unit);
        assert_eq!(script.log.take(), "5");
    }
}
