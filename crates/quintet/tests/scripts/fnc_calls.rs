//! A host calls fnc.

use std::io::{empty, sink};

use quintet::Value::{self, Bool, Int};
use quintet::{Error, Instance};

use crate::{failure, scripts};

fn text(text: &str) -> Value {
    Value::String(text.to_owned())
}

fn instances(source: &str) -> [Instance; 3] {
    scripts("fnc", source).map(|script| script.program.instance().unwrap())
}

#[test]
fn the_functions_of_the_top_level_take_and_give_any_value() {
    let source = "function same(x) return x;
        function add(a, b) { function inner() return a + b; return inner(); }
        function nothing() {}
        { function hidden() {} hidden(); }
        echo add(1, 2);";
    for script in scripts("fnc", source) {
        let any = "int | bool | string";
        let signatures = [format!("same({any})"), format!("add({any}, {any})"), "nothing()".to_owned()];
        assert_eq!(script.signatures(), signatures.map(|head| format!("{head} -> {any}")));
        assert_eq!(script.program.functions().count(), 0);
        assert_eq!(script.output().unwrap(), "3");

        let mut instance = script.program.instance().unwrap();
        for value in [Int(i64::MIN), Bool(true), Bool(false), text(""), text("é")] {
            assert_eq!(instance.call_by_name("same", std::slice::from_ref(&value)).unwrap(), value);
        }
        assert_eq!(instance.call_by_name("add", &[text("a"), Bool(true)]).unwrap(), text("atrue"));
        assert_eq!(instance.call_by_name("nothing", &[]).unwrap(), Int(0));
        let error = failure(instance.call_by_name("add", &[Int(1), Bool(true)]));
        assert!(error.starts_with("2:56 type error: `+` needs"), "{error}");
        assert!(matches!(instance.call_by_name("same", &[Value::Float(1.0)]), Err(Error::Usage(_))));

        let add = script.program.export::<(i64, i64), i64>("add").unwrap();
        assert_eq!(instance.call(&add, (40, 2)).unwrap(), 42);
    }
}

#[test]
fn calls_see_what_the_top_level_left_and_what_earlier_calls_did() {
    let source = r#"input name; total = "none"; total = 10; var flag = false;
        function add(amount) { total = total + amount; flag = !flag; }
        function report() return name + " " + total + " " + flag;
        add(5);"#;
    for mut instance in instances(source) {
        for name in ["first", "again"] {
            instance.run(&[], name.as_bytes(), sink()).unwrap();
            assert_eq!(instance.call_by_name("report", &[]).unwrap(), text(&format!("{name} 15 true")));
            instance.call_by_name("add", &[Int(1)]).unwrap();
            assert_eq!(instance.call_by_name("report", &[]).unwrap(), text(&format!("{name} 16 false")));
            instance.call_by_name("add", &[text("x")]).unwrap();
            assert_eq!(instance.call_by_name("report", &[]).unwrap(), text(&format!("{name} 16x true")));
        }
    }
}

#[test]
fn a_variable_has_no_value_before_the_run_or_after_a_failure() {
    let source = "size = 8;\nfunction get() return size;\nfunction set(to) size = to;\nfunction fail() return 1 / 0;";
    for mut instance in instances(source) {
        assert_eq!(failure(instance.call_by_name("get", &[])), "2:23 `size` has no value");
        instance.call_by_name("set", &[text("big")]).unwrap();
        assert_eq!(instance.call_by_name("get", &[]).unwrap(), text("big"));
        instance.run(&[], empty(), sink()).unwrap();
        assert_eq!(instance.call_by_name("get", &[]).unwrap(), Int(8));
        assert_eq!(failure(instance.call_by_name("fail", &[])), "4:26 division by zero");
        assert_eq!(failure(instance.call_by_name("get", &[])), "2:23 `size` has no value");
    }
}

#[test]
fn the_top_level_may_leave_any_type_or_none() {
    let source = r#"function get() return x; var x; input kind;
        if (kind == "1") x = 1; else if (kind == "s") x = kind; else if (kind == "b") x = true;
        else if (kind == "!") { x = 2; echo +kind; }"#;
    for mut instance in instances(source) {
        for (kind, left) in
            [("1", Some(Int(1))), ("", None), ("s", Some(text("s"))), ("!", None), ("b", Some(Bool(true)))]
        {
            assert_eq!(instance.run(&[], kind.as_bytes(), sink()).is_ok(), kind != "!");
            let found = instance.call_by_name("get", &[]);
            match left {
                Some(value) => assert_eq!(found.unwrap(), value),
                None => assert_eq!(failure(found), "1:23 `x` has no value"),
            }
        }
    }
}

#[test]
fn a_call_can_recurse_print_read_and_call_back() {
    let source = r#"calls = 0;
        function sum(n) {
          function own() return +n;
          calls = calls + 1;
          if (n < 1) { input word; echo shout(word); return 0; }
          return sum(n - 1) + own();
        }
        function count() { note(calls); }
        function never() { while true echo missing; }
        var missing;"#;
    for script in scripts("fnc", source) {
        let (mut instance, mut output) = (script.program.instance().unwrap(), Vec::new());
        instance.run(&[], empty(), sink()).unwrap();
        assert_eq!(instance.call_by_name_with("sum", &[text("4")], &b"end"[..], &mut output).unwrap(), Int(10));
        instance.call_by_name("count", &[]).unwrap();
        assert_eq!((&output[..], &*script.log.take()), (&b"END"[..], "5"));
        assert_eq!(failure(instance.call_by_name("never", &[])), "9:44 `missing` has no value");
    }
}

#[test]
fn a_function_may_have_many_parameters() {
    let names = Vec::from_iter((0..40).map(|index| format!("_{index}")));
    for mut instance in instances(&format!("function f({}) return _39 + _0;", names.join(", "))) {
        let args = Vec::from_iter((1..40).map(Int).chain([text("last")]));
        assert_eq!(instance.call_by_name("f", &args).unwrap(), text("last1"));
    }
}
