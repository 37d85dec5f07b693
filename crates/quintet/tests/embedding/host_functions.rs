//! Closures of the host, as a script calls them.

use std::io::{self, Write, empty};
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use quintet::{Compiler, Error, Program, Target, Value};

use crate::{compiled, core, message, output_of, place};

#[test]
fn a_closure_has_up_to_eight_parameters_of_any_types() {
    let compiler = core()
        .host_function("f0", || "none")
        .host_function("f1", |a: bool| !a)
        .host_function("f2", |a: f64, b: i64| a * b as f64)
        .host_function("f3", |a: i64, b: i64, c: i64| a * 100 + b * 10 + c)
        .host_function("f4", |a: &str, b: String, c: &str, d: bool| format!("{a}{b}{c}{d}"))
        .host_function("f5", |a: f64, b: f64, c: f64, d: f64, e: f64| format!("{:?}", [a, b, c, d, e]))
        .host_function("f6", |a: i64, b: f64, c: &str, d: i64, e: f64, f: &str| format!("{:?}", (a, b, c, d, e, f)))
        .host_function("f7", |a: i64, b: i64, c: i64, d: i64, e: i64, f: i64, g: i64| {
            format!("{:?}", [a, b, c, d, e, f, g])
        })
        .host_function("f8", |a: &str, b: &str, c: &str, d: &str, e: &str, f: &str, g: &str, h: &str| {
            [a, b, c, d, e, f, g, h].join("-")
        });
    let script = r#"
        import fn f0() -> string;
        import fn f1(a: bool) -> bool;
        import fn f2(a: float, b: int) -> float;
        import fn f3(a: int, b: int, c: int) -> int;
        import fn f4(a: string, b: string, c: string, d: bool) -> string;
        import fn f5(a: float, b: float, c: float, d: float, e: float) -> string;
        import fn f6(a: int, b: float, c: string, d: int, e: float, f: string) -> string;
        import fn f7(a: int, b: int, c: int, d: int, e: int, f: int, g: int) -> string;
        import fn f8(a: string, b: string, c: string, d: string, e: string, f: string, g: string, h: string) -> string;
        fn line(text: string) { print(text); print("\n"); }
        entry fn main() {
            line(f4(f0(), to_string(f2(1.5, -3)), to_string(f3(1, f3(0, 0, 2), 3)), f1(f1(true))));
            line(f5(1.0, 2.0, -0.0, 4.0, 5.5));
            line(f6(1, 2.0, "3", 4, 5.0, "6"));
            line(f7(1, 2, 3, 4, 5, 6, -9223372036854775808));
            line(f8("a", "", f0(), "\xff", "e", f0(), "é", "h"));
        }"#;
    let expected = "none-4.5123true\n[1.0, 2.0, -0.0, 4.0, 5.5]\n(1, 2.0, \"3\", 4, 5.0, \"6\")\n\
        [1, 2, 3, 4, 5, 6, -9223372036854775808]\na--none-\u{fffd}-e-none-é-h\n";
    compiled(&compiler, script).iter().for_each(|program| assert_eq!(output_of(program), expected));
}

#[test]
fn a_closure_can_take_and_give_bytes() {
    let compiler = core().host_function("reverse", |bytes: &[u8]| Vec::from_iter(bytes.iter().rev().copied()));
    let script = r#"import fn reverse(text: string) -> string;  entry fn main() { print(reverse("\xa9\xc3")); }"#;
    compiled(&compiler, script).iter().for_each(|program| assert_eq!(output_of(program), "é"));
}

#[test]
fn strings_from_the_host_are_copied_counted_and_freed() {
    let compiler = core().host_function("make", |letter: &str, times: i64| letter.repeat(times as usize));
    let script = r#"import fn make(letter: string, times: int) -> string;
        export fn pair(n: int) -> (string, string) { (make("a", n), make("b", n)) }
        export fn churn(times: int) -> int {
            let sum = 0;
            while times > 0 { make("x", 4000); sum += length(make(make("y", 2000), 2)); times -= 1; }
            sum
        }"#;
    for program in compiled(&compiler, script) {
        let (mut instance, pair) =
            (program.instance().unwrap(), program.export::<i64, (String, String)>("pair").unwrap());
        for n in (0..=17).chain([100_000, 0]) {
            assert_eq!(instance.call(&pair, n as i64).unwrap(), ("a".repeat(n), "b".repeat(n)));
        }
        assert_eq!(instance.call_by_name("churn", &[Value::Int(2000)]).unwrap(), Value::Int(8_000_000));
        assert_eq!(message(instance.call(&pair, 2 << 20)), "script.qir: error: out of memory");
    }
}

#[test]
fn a_closure_holds_state_for_as_long_as_the_program_lives() {
    let total = Arc::new(AtomicI64::new(0));
    let own = total.clone();
    let compiler = core().host_function("add", move |n: i64| own.fetch_add(n, Ordering::Relaxed));
    let script = "import fn add(n: int) -> int;  export fn go() -> int { add(1); add(1); add(10) - add(0) }";
    let instances = compiled(&compiler, script).map(|program| program.instance().unwrap());
    drop(compiler);
    for mut instance in instances {
        assert_eq!(instance.call_by_name("go", &[]).unwrap(), Value::Int(-10));
        assert_eq!(total.swap(0, Ordering::Relaxed), 12);
    }
    assert_eq!(Arc::strong_count(&total), 1);
}

#[test]
fn an_error_has_the_place_of_the_call() {
    let script = r#"
        import fn parse(text: string) -> int;
        export fn direct(text: string) -> int { print("before"); 1 + parse(text) }
        export fn unused(word: string) -> int { print("before"); parse(word); 0 }
        export fn last(line: string) -> int { print("before"); become parse(line) }
        export fn elsewhere(text: string) -> int { print("before"); at "game.lua":12:5 { parse(text) } }
        fn apply(f: fn(string) -> int, text: string) -> int { f(text) + 1 }
        export fn as_value(text: string) -> int { print("before"); apply(parse, text) }
        export fn bound(text: string) -> int { print("before"); let g = closure parse(text); g() }"#;
    let places = [
        ("direct", place(script, "parse(text) }")),
        ("unused", place(script, "parse(word)")),
        ("last", place(script, "become")),
        ("elsewhere", "game.lua:12:5: error:".to_owned()),
        // A call of a function value does not say where it is, so these have the place of the `import`.
        ("as_value", place(script, "parse(text: ")),
        ("bound", place(script, "parse(text: ")),
    ];
    for program in compiled(&core().host_function("parse", |text: &str| text.parse::<i64>()), script) {
        let mut instance = program.instance().unwrap();
        for (name, place) in &places {
            let (function, mut output) = (program.export::<&str, i64>(name).unwrap(), Vec::new());
            let error = message(instance.call_with(&function, "x", empty(), &mut output));
            assert_eq!(error, format!("{place} invalid digit found in string"), "{name}");
            assert_eq!(output, b"before");
            assert!(instance.call(&function, "12").is_ok());
        }
    }
}

/// An output that the host's closures write to as well.
#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn what_the_script_and_the_host_write_stays_in_order() {
    let output = Shared::default();
    let own = output.clone();
    let compiler = core().host_function("say", move |n: i64| write!(own.clone(), "<{n}>"));
    let script = r#"import fn say(n: int);
        global later: fn(int)
        entry fn main() { later = say; let i = 0; while i < 3 { print(i); say(i); i += 1; } print("."); later(9); print("!"); }"#;
    for program in compiled(&compiler, script) {
        program.run(&[], empty(), output.clone()).unwrap();
        assert_eq!(std::mem::take(&mut *output.0.lock().unwrap()), b"0<0>1<1>2<2>.<9>!");
    }
}

#[test]
fn calls_of_a_pure_function_may_be_merged_and_dropped() {
    let calls = Arc::new(AtomicI64::new(0));
    let own = calls.clone();
    let compiler = core().host_function("square", move |n: i64| {
        own.fetch_add(1, Ordering::Relaxed);
        n * n
    });
    let script = "import pure fn square(n: int) -> int;
        export fn go(n: int) -> int { square(n + 1); square(n) + square(n) + square(2) }";
    let counts = compiled(&compiler, script).map(|program| {
        assert_eq!(program.function("go").unwrap().call([5]).unwrap(), 54);
        calls.swap(0, Ordering::Relaxed)
    });
    assert_eq!((counts[0], counts[3]), (4, 2));
}

#[test]
fn an_import_must_be_supplied_with_its_types() {
    let text = "quintet-core 2  import fn scale(x: float) -> float;  entry fn main() {}";
    let refusal = |compiler: Compiler| {
        let outcome = compiler.clone().engine(quintet::Engine::Interpreter).compile("script.qir", text);
        assert!(matches!(outcome, Err(Error::Usage(_))));
        assert_eq!(message(outcome), message(compiler.compile("script.qir", text)));
        message(compiler.compile("script.qir", text))
    };
    assert!(refusal(core()).starts_with("nothing supplies the import `scale`"));
    assert_eq!(
        refusal(core().host_function("scales", |x: f64| x)),
        "nothing supplies the import `scale`; the host has `scales`"
    );
    assert_eq!(
        refusal(core().host_function("scale", |x: i64| x as f64)),
        "the program imports `scale(float) -> float`, but the host has `scale(int) -> float`"
    );
    assert!(refusal(core().host_function("scale", |_: f64| ())).ends_with("the host has `scale(float)`"));

    // The last of a name counts, and one that is not imported does no harm.
    let compiler = core().host_function("scale", || ()).host_function("spare", || 1).host_function("scale", |x: f64| x);
    assert!(compiler.compile("script.qir", text).is_ok());
    assert!(message(compiler.build("script.qir", text, Target::X86_64Linux)).starts_with("nothing supplies"));
}

#[test]
fn a_closure_can_compile_and_run_another_program() {
    let compiler = core().max_stack(64 << 10).host_function("evaluate", |text: &str| {
        quintet::compile("lama", &format!("define f (n: int) : int = {text}"))?.function("f")?.call([0])
    });
    let script = "import fn evaluate(text: string) -> int;\nexport fn go(text: string) -> int { evaluate(text) + 1 }";
    for program in compiled(&compiler, script) {
        let (mut instance, go) = (program.instance().unwrap(), program.export::<&str, i64>("go").unwrap());
        let inner = "<source>:1:29: error: division by zero";
        assert_eq!(message(instance.call(&go, "1 / n")), format!("{} {inner}", place(script, "evaluate(text)")));
        assert_eq!(instance.call(&go, "6 * 7").unwrap(), 43);
    }
}

#[test]
fn a_closure_can_call_another_instance_of_its_own_program() {
    let script = r#"import fn inner(n: int) -> string;
        global own: string
        export fn nest(n: int) -> string { own = to_string(n); if n == 0 { "." } else { concat(inner(n - 1), own) } }"#;
    for way in 0..4 {
        let program = Arc::new(OnceLock::<Program>::new());
        let own = Arc::downgrade(&program);
        let compiler = core().host_function("inner", move |n: i64| {
            let program = own.upgrade().unwrap().get().unwrap().clone();
            program.instance()?.call(&program.export::<i64, String>("nest")?, n)
        });
        let program = program.get_or_init(|| compiled(&compiler, script)[way].clone());
        let nested = program.instance().unwrap().call_by_name("nest", &[Value::Int(5)]);
        assert_eq!(nested.unwrap(), Value::String(".12345".into()));
    }
}
