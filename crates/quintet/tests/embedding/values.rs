//! Each type that passes, in both directions, and what happens to those that do not fit.

use std::sync::LazyLock;

use quintet::{Argument, Program, Returned, Value, ValueType};

use crate::{compiled, core, message};

const SCRIPT: &str = r#"
enum Any { Nothing, Int(int), Float(float), Bool(bool), Text(string) }
enum Number { Inexact(float), Exact(int) }
enum Only { One }
global kept: string
global kept_items: array<int>
export fn unit() {}
export fn same_int(x: int) -> int { x }
export fn same_float(x: float) -> float { x }
export fn not(x: bool) -> bool { !x }
export fn same_text(x: string) -> string { x }
export fn bracket(x: string) -> (int, string) { (length(x), concat(concat("[", x), "]")) }
export fn cut(x: string, to: int) -> string { substring(x, 0, to) }
export fn twice(x: string) -> (string, string) { (x, x) }
export fn keep(x: string, items: array<int>) { kept = x; kept_items = items; }
export fn recall() -> (string, int) { (kept, get(kept_items, 0)) }
export fn drain(items: array<int>) -> (int, int) {
    let sum = 0; let i = 0;
    while i < length(items) { sum = sum * 3 + get(items, i); set(items, i, 0); i += 1; }
    (length(items), sum)
}
export fn dot(a: array<float>, b: array<float>) -> float {
    let sum = 0.0; let i = 0;
    while i < length(a) { sum += get(a, i) * get(b, i); set(a, i, 0.0); i += 1; }
    sum
}
export fn turn(a: (int, (string, (), (float,))), b: bool) -> (((bool, float), ()), (string,), int) {
    let (integer, (text, nothing, (float,))) = a;
    (((b, float), nothing), (text,), integer)
}
export fn lone(pair: (int, float)) -> float { to_float(pair.0) + pair.1 }
export fn lone_unit(nothing: ()) -> (int,) { (7,) }
export fn reverse(a: int, b: string, c: float, d: string, e: bool, f: string, g: float, h: string)
    -> (string, float, string, bool, string, float, string, int) { (h, g, f, e, d, c, b, a) }
type Six = (int, float, string, int, float, string)
export fn rotate(a: Six, b: Six, c: Six) -> (Six, Six, Six) { (b, c, a) }
export fn same_any(x: Any) -> Any { x }
export fn same_only(x: Only) -> Only { x }
export fn halve(x: (string, Number)) -> (Number, string) {
    (match x.1 {
        Number::Inexact(f) => Number::Inexact(f / 2.0),
        Number::Exact(n) => if n % 2 == 0 { Number::Exact(n / 2) } else { Number::Inexact(to_float(n) / 2.0) },
    }, x.0)
}
fn hidden() {}"#;

static PROGRAMS: LazyLock<[Program; 4]> = LazyLock::new(|| compiled(&core().max_heap(16 << 20), SCRIPT));

#[track_caller]
fn call<A: Argument, R: Returned>(program: &Program, name: &str, args: A::Borrowed<'_>) -> R {
    program.instance().unwrap().call(&program.export::<A, R>(name).unwrap(), args).unwrap()
}

fn text(text: &str) -> Value {
    Value::String(text.to_owned())
}

#[test]
fn numbers_and_truths_keep_every_bit() {
    for program in &*PROGRAMS {
        call::<(), ()>(program, "unit", ());
        for integer in [0, -1, i64::MIN, i64::MAX] {
            assert_eq!(call::<i64, i64>(program, "same_int", integer), integer);
        }
        for float in [0.0, -0.0, 0.1, 5e-324, f64::MAX, f64::NEG_INFINITY] {
            assert_eq!(call::<f64, f64>(program, "same_float", float).to_bits(), float.to_bits());
        }
        assert!(call::<f64, f64>(program, "same_float", f64::NAN).is_nan());
        assert_eq!([true, false].map(|truth| call::<bool, bool>(program, "not", truth)), [false, true]);
    }
}

#[test]
fn a_string_of_any_length_passes() {
    let long = "long é\0".repeat(100_000);
    for program in &*PROGRAMS {
        let (same, bracket) = (program.export::<&str, String>("same_text"), program.export::<&str, _>("bracket"));
        let (same, bracket, mut instance) = (same.unwrap(), bracket.unwrap(), program.instance().unwrap());
        let buffer: Box<str> = "abcdefghijklmnopq".into();
        let ends = (0..=buffer.len()).flat_map(|at| [&buffer[at..], &buffer[..at]]);
        for text in ends.chain([&*long, "\0", "\r\n", "\u{feff}日本"]) {
            assert_eq!(instance.call(&same, text).unwrap(), text);
            let bracketed: (i64, String) = instance.call(&bracket, text).unwrap();
            assert_eq!(bracketed, (text.len() as i64, format!("[{text}]")));
        }
        assert_eq!(call::<&str, (String, String)>(program, "twice", "ab"), ("ab".into(), "ab".into()));
    }
}

#[test]
fn bytes_that_are_not_utf_8_are_replaced() {
    for program in &*PROGRAMS {
        assert_eq!(call::<(&str, i64), String>(program, "cut", ("a日", 3)), "a\u{fffd}");
        for before in (0..=17).map(|length| "a".repeat(length)) {
            for after in ["", "b", "bbbbbbbbb"] {
                let bytes = [before.as_bytes(), b"\x80", after.as_bytes()].concat();
                assert_eq!(call::<&[u8], String>(program, "same_text", &bytes), format!("{before}\u{fffd}{after}"));
            }
        }
        let cut = program.instance().unwrap().call_by_name("cut", &[text("é"), Value::Int(1)]);
        assert_eq!(cut.unwrap(), text("\u{fffd}"));
    }
}

#[test]
fn a_string_can_pass_byte_for_byte() {
    for program in &*PROGRAMS {
        assert_eq!(call::<&[u8], Vec<u8>>(program, "same_text", b"\xff\0\xc3"), b"\xff\0\xc3");
        assert_eq!(call::<&[u8], Vec<u8>>(program, "same_any", b"\xfe"), b"\xfe");
    }
}

#[test]
fn a_script_changes_its_own_copy_of_a_slice() {
    for program in &*PROGRAMS {
        for length in [0, 1, 2, 3, 9, 100_000] {
            let items = Vec::from_iter(1..=length);
            let sum = items.iter().fold(0i64, |sum, item| sum.wrapping_mul(3).wrapping_add(*item));
            assert_eq!(call::<&[i64], (i64, i64)>(program, "drain", &items), (length, sum));
            assert!(items.into_iter().eq(1..=length));
        }
        let floats = [0.5, -2.0];
        assert_eq!(call::<(&[f64], &[f64]), f64>(program, "dot", (&floats, &floats)), 4.25);
        assert_eq!(call::<(&[f64], &[f64]), f64>(program, "dot", (&[], &[])), 0.0);
        assert_eq!(floats, [0.5, -2.0]);
    }
}

#[test]
fn what_a_script_keeps_outlives_the_hosts_original() {
    for program in &*PROGRAMS {
        let mut instance = program.instance().unwrap();
        let (mut text, mut items) = ("first".to_owned(), vec![1]);
        instance.call(&program.export::<(&str, &[i64]), ()>("keep").unwrap(), (&text, &items)).unwrap();
        text.make_ascii_uppercase();
        items[0] = 2;
        let recall = program.export::<(), (String, i64)>("recall").unwrap();
        assert_eq!(instance.call(&recall, ()).unwrap(), ("first".into(), 1));
    }
}

#[test]
fn tuples_nest() {
    type Given<'a> = ((i64, (&'a str, (), (f64,))), bool);
    type Turned = (((bool, f64), ()), (String,), i64);
    for program in &*PROGRAMS {
        let turned = call::<Given, Turned>(program, "turn", ((1, ("two", (), (3.0,))), true));
        assert_eq!(turned, (((true, 3.0), ()), ("two".into(),), 1));
        assert_eq!(call::<((i64, f64),), f64>(program, "lone", ((1, 0.5),)), 1.5);
        assert_eq!(call::<((),), (i64,)>(program, "lone_unit", ((),)), (7,));
    }
}

#[test]
fn more_words_pass_than_there_are_registers() {
    type Eight<S> = (i64, S, f64, S, bool, S, f64, S);
    type Reversed = (String, f64, String, bool, String, f64, String, i64);
    type Six<S> = (i64, f64, S, i64, f64, S);
    type Three<T> = (T, T, T);
    let six = |n: i64, a, b| (n, n as f64 + 0.5, a, -n, n as f64 / 4.0, b);
    let owned = |six: Six<&str>| (six.0, six.1, six.2.to_owned(), six.3, six.4, six.5.to_owned());
    let (a, b, c) = (six(1, "a", "b"), six(2, "c", ""), six(3, "e", "f"));
    for program in &*PROGRAMS {
        let reversed = call::<Eight<&str>, Reversed>(program, "reverse", (1, "b", 3.0, "d", true, "f", 7.0, "h"));
        assert_eq!(reversed, ("h".into(), 7.0, "f".into(), true, "d".into(), 3.0, "b".into(), 1));
        let rotated = call::<Three<Six<&str>>, Three<Six<String>>>(program, "rotate", (a, b, c));
        assert_eq!(rotated, (owned(b), owned(c), owned(a)));
    }
}

#[test]
fn a_list_of_values_passes_every_type() {
    let inner = Value::Tuple(vec![text("two"), Value::Unit, Value::Tuple(vec![Value::Float(3.0)])]);
    let given = [Value::Tuple(vec![Value::Int(1), inner]), Value::Bool(false)];
    let first = Value::Tuple(vec![Value::Tuple(vec![Value::Bool(false), Value::Float(3.0)]), Value::Unit]);
    let turned = Value::Tuple(vec![first, Value::Tuple(vec![text("two")]), Value::Int(1)]);
    for program in &*PROGRAMS {
        let mut instance = program.instance().unwrap();
        let mut call = |name, args: &[Value]| instance.call_by_name(name, args).unwrap();
        assert_eq!(call("unit", &[]), Value::Unit);
        assert_eq!(call("turn", &given), turned);
        assert_eq!(call("drain", &[Value::Ints(vec![1, 2])]), Value::Tuple(vec![Value::Int(2), Value::Int(5)]));
        assert_eq!(call("dot", &[Value::Floats(vec![1.5]), Value::Floats(vec![3.0])]), Value::Float(4.5));
    }
}

#[test]
fn an_enum_passes_as_one_of_several_types() {
    let all = [Value::Unit, Value::Int(-7), Value::Float(0.5), Value::Bool(true), Value::Bool(false), text("any")];
    for program in &*PROGRAMS {
        let mut instance = program.instance().unwrap();
        for value in &all {
            assert_eq!(&instance.call_by_name("same_any", std::slice::from_ref(value)).unwrap(), value);
        }
        assert_eq!(instance.call_by_name("same_only", &[Value::Unit]).unwrap(), Value::Unit);
        assert_eq!(call::<&str, String>(program, "same_any", "typed"), "typed");
        assert_eq!(call::<((&str, f64),), (f64, String)>(program, "halve", (("x", 3.0),)), (1.5, "x".into()));

        // Which case comes back is known only after the call.
        let halve = program.export::<((&str, i64),), (i64, String)>("halve").unwrap();
        assert_eq!(message(instance.call(&halve, (("x", 3),))), "`halve` gave `(float, string)`, not `(int, string)`");
        assert_eq!(instance.call(&halve, (("y", 4),)).unwrap(), (2, "y".into()));
        assert!(program.export::<((&str, bool),), (i64, String)>("halve").is_err());
    }
}

#[test]
fn a_host_can_learn_the_types() {
    for program in &*PROGRAMS {
        let find = |name| program.signatures().find(|signature| signature.name == name);
        assert_eq!(find("keep").unwrap().params, [ValueType::String, ValueType::Ints]);
        assert_eq!(find("halve").unwrap().to_string(), "halve((string, float | int)) -> (float | int, string)");
        assert_eq!(find("hidden"), None);
        assert_eq!(Vec::from_iter(program.functions()), [("same_int", 1)]);
    }
}

#[test]
fn a_look_up_checks_the_name_and_the_types() {
    for program in &*PROGRAMS {
        let has = "the program has `cut(string, int) -> string`, not";
        assert_eq!(
            message(program.export::<(&str, f64), String>("cut")),
            format!("{has} `cut(string, float) -> string`")
        );
        assert_eq!(message(program.export::<&str, String>("cut")), format!("{has} `cut(string) -> string`"));
        assert_eq!(message(program.export::<(&str, i64), ()>("cut")), format!("{has} `cut(string, int)`"));
        assert!(program.export::<&[f64], (i64, i64)>("drain").is_err());
        assert!(program.export::<i64, bool>("not").is_err());
        assert!(program.export::<(i64, f64), f64>("lone").is_err());
        assert!(message(program.export::<(), ()>("hidden")).contains("no function `hidden`"));
        assert!(message(program.export::<(), ()>("bracker")).ends_with("did you mean `bracket`?"));
        assert!(message(program.function::<1>("not")).contains("it has `not(bool) -> bool`"));
    }
}

#[test]
fn a_call_that_does_not_fit_is_refused_and_changes_nothing() {
    let foreign = compiled(&core(), "export fn unit() {}")[0].export::<(), ()>("unit").unwrap();
    for program in &*PROGRAMS {
        let mut instance = program.instance().unwrap();
        instance.call_by_name("keep", &[text("still here"), Value::Ints(vec![1])]).unwrap();
        assert_eq!(
            message(instance.call_by_name("cut", &[Value::Int(1), text("")])),
            "the program has `cut(string, int) -> string`, which cannot be called as `cut(int, string)`"
        );
        let wrong = [
            ("cut", vec![]),
            ("unit", vec![Value::Unit]),
            ("not", vec![Value::Int(1)]),
            ("drain", vec![Value::Floats(vec![])]),
            ("lone", vec![Value::Tuple(vec![Value::Int(1)])]),
            ("lone_unit", vec![Value::Tuple(vec![])]),
            ("same_any", vec![Value::Ints(vec![])]),
        ];
        for (name, args) in wrong {
            assert!(message(instance.call_by_name(name, &args)).contains("cannot be called as"), "{name}");
        }
        assert!(message(instance.call_by_name("hidden", &[])).contains("no function `hidden`"));
        assert_eq!(message(instance.call(&foreign, ())), "the function was looked up in another program");
        let recalled = instance.call_by_name("recall", &[]).unwrap();
        assert_eq!(recalled, Value::Tuple(vec![text("still here"), Value::Int(1)]));
    }
}

#[test]
fn a_type_that_cannot_pass_is_a_compile_error() {
    let exports = [
        "export fn f() -> array<int> { new_array(0) }",
        "export fn f(items: array<string>) {}",
        "export fn f(items: bytes) {}",
        "export fn f(g: fn()) {}",
        "struct P { x: int } export fn f(p: P) {}",
        "enum E { A(int), B(int) } export fn f(e: E) {}",
    ];
    for export in exports {
        let outcome = core().compile("script.qir", format!("quintet-core 2 {export}"));
        assert!(matches!(outcome, Err(quintet::Error::Compile(_))), "{export}");
    }
}
