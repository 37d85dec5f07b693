//! Fuel ends a run at the same point, however it was compiled.

use std::io::{empty, sink};
use std::sync::LazyLock;

use quintet::{Compiler, Error, Instance, Level, Program, Target, Value};

use crate::{compiled, core, message, place};

/// Most of these tempt the optimiser to do away with calls or with a loop.
const SCRIPT: &str = r#"import fn tick(n: int) -> int;
global total: int
export fn flat(n: int) -> int { n }
export fn count(n: int) -> int { let i = 0; while i < n { print(i); i += 1; } i }
export fn formula(n: int) -> int { let sum = 0; let i = 0; while i < n { i += 1; sum += i; } sum }
export fn idle(n: int) -> int { let i = 0; while i < n { flat(i); i += 1; } 0 }
export fn constant(n: int) -> int { formula(4) + sum_down(3) }
export fn sum_down(n: int) -> int { if n == 0 { 0 } else { n + sum_down(n - 1) } }
export fn tail(n: int) -> int { if n == 0 { 0 } else { become tail(n - 1) } }
export fn even(n: int) -> int { if n == 0 { 1 } else { become odd(n - 1) } }
fn odd(n: int) -> int { if n == 0 { 0 } else { become even(n - 1) } }
export fn fib(n: int) -> int { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
export fn repeated(n: int) -> int { fib(n) - fib(n) }
memo fn remembered(n: int) -> int { if n < 2 { n } else { remembered(n - 1) + remembered(n - 2) } }
export fn recall(n: int) -> int { remembered(n) + remembered(n) }
export fn nested(n: int) -> int {
    let i = 0;
    @rows: while i < n {
        i += 1;
        let j = 0;
        loop { j += 1; if j == 2 { continue; } if j > i { continue @rows; } total += flat(n); print("."); }
    }
    total
}
export fn search(n: int) -> int { let best = 0; let i = 0; while i < n { if best < 2 { best = i; } i += 1; } best }
export fn fill(n: int) -> int { let items = new_array(n); let i = 0; while i <= n { set(items, i, i); i += 1; } 0 }
export fn divide(n: int) -> int { let sum = 0; loop { sum += 100 / flat(n); print(sum); n -= 1; } }
export fn early(n: int) -> int { let doomed = 1 / (n - 7); formula(n) + doomed }
export fn late(n: int) -> int { let i = 0; let sum = 0; while i < n { flat(i); sum += 1 / (n - 7); i += 1; } sum }
fn add(a: int, b: int) -> int { a + b }
export fn indirect(n: int) -> int { let f = if n > 3 { closure add(n) } else { flat }; let g = tick; f(f(g(n))) }
export fn hosted(n: int) -> int { loop { print(tick(n)); n -= 1; } }
export fn built_in(n: int) -> int { length(concat(to_fixed(sin(to_float(n)), 300), to_string(new_bytes(5000)))) }
export fn elsewhere(n: int) -> int { at "game.lua":3:1 { while n > 0 { n = flat(n) - 1; } } n }
export fn quit(n: int) -> int { formula(n); exit(n) }
export fn spin(n: int) -> int { loop {} }
entry fn main(n: int) { count(n); }"#;

fn with_tick() -> Compiler<'static> {
    core().host_function("tick", |n: i64| if n > 0 { Ok(n) } else { Err("no more ticks") })
}

static PROGRAMS: LazyLock<[Program; 4]> = LazyLock::new(|| compiled(&with_tick().fuel(1_000_000), SCRIPT));

/// All that a host can see of a call.
#[derive(Debug, PartialEq)]
struct Seen {
    outcome: Result<Value, String>,
    is_out_of_fuel: bool,
    output: String,
    used: u64,
}

fn call(instance: &mut Instance, name: &str, n: i64) -> Seen {
    let mut output = Vec::new();
    let outcome = instance.call_by_name_with(name, &[Value::Int(n)], empty(), &mut output);
    Seen {
        is_out_of_fuel: matches!(&outcome, Err(Error::Run(error)) if error.is_out_of_fuel()),
        outcome: outcome.map_err(|error| error.to_string()),
        output: String::from_utf8(output).unwrap(),
        used: instance.fuel_used().unwrap(),
    }
}

fn call_afresh(program: &Program, name: &str, n: i64, fuel: u64) -> Seen {
    let mut instance = program.instance().unwrap();
    instance.set_fuel(fuel).unwrap();
    call(&mut instance, name, n)
}

#[test]
fn a_step_is_a_call_or_the_start_of_an_iteration() {
    // The test that ends a `while` is an iteration too.
    let steps = [
        ("flat", 9, 1),
        ("count", 0, 2),
        ("formula", 10_000, 10_002),
        ("idle", 10, 22),
        ("constant", 0, 11),
        ("sum_down", 1000, 1001),
        ("tail", 10_000, 10_001),
        ("even", 11, 12),
        ("fib", 20, 21_891),
        ("repeated", 10, 355),
        ("recall", 50, 52),
        ("indirect", 5, 3),
        ("built_in", 1, 1),
    ];
    for program in &*PROGRAMS {
        for (name, n, expected) in steps {
            let seen = call_afresh(program, name, n, u64::MAX);
            assert_eq!((seen.outcome.is_ok(), seen.used), (true, expected), "{name}");
        }
    }
}

#[test]
fn every_amount_of_fuel_ends_a_call_alike_on_every_engine_and_level() {
    let [reference, others @ ..] = &*PROGRAMS;
    for (name, _) in reference.functions().filter(|(name, _)| *name != "spin") {
        for n in [0, 1, 7] {
            let whole = call_afresh(reference, name, n, 1000);
            assert!(!whole.is_out_of_fuel, "{name}({n})");
            for fuel in 0..=whole.used + 1 {
                let expected = call_afresh(reference, name, n, fuel);
                if fuel < whole.used {
                    assert_eq!((expected.is_out_of_fuel, expected.used), (true, fuel), "{name}({n})");
                } else {
                    assert_eq!(expected, whole, "{name}({n})");
                }
                for (level, program) in others.iter().enumerate() {
                    assert_eq!(call_afresh(program, name, n, fuel), expected, "{name}({n}), fuel {fuel}, -O{level}");
                }
            }
        }
    }
}

#[test]
fn running_out_has_the_place_of_the_function_or_the_loop() {
    for program in &*PROGRAMS {
        let error = |name, fuel| call_afresh(program, name, 5, fuel).outcome.unwrap_err();
        assert_eq!(error("spin", 0), format!("{} out of fuel", place(SCRIPT, "spin(")));
        assert_eq!(error("spin", 10_000), format!("{} out of fuel", place(SCRIPT, "loop {}")));
        assert_eq!(error("elsewhere", 1), "game.lua:3:1: error: out of fuel");
        assert_eq!(error("elsewhere", 2), format!("{} out of fuel", place(SCRIPT, "flat(")));
        assert_eq!(call_afresh(program, "count", 5, 4).output, "012");
    }
}

#[test]
fn each_call_has_the_whole_amount() {
    for program in &*PROGRAMS {
        let mut instance = program.instance().unwrap();
        assert_eq!(instance.fuel_used(), Some(0));
        instance.set_fuel(12).unwrap();
        let mut go = |name, n| {
            let seen = call(&mut instance, name, n);
            (seen.is_out_of_fuel, seen.used)
        };
        assert_eq!(
            [10, 10, 11, 10, 0].map(|n| go("formula", n)),
            [(false, 12), (false, 12), (true, 12), (false, 12), (false, 2)]
        );
        // A result that is remembered takes no step.
        assert_eq!([5, 5, 6].map(|n| go("recall", n).1), [7, 1, 2]);
        assert!(instance.run(&[10], empty(), sink()).is_err());
        instance.run(&[9], empty(), sink()).unwrap();
        assert_eq!(instance.fuel_used(), Some(12));
    }
}

#[test]
fn runners_and_functions_count_too() {
    for program in &*PROGRAMS {
        let (mut runner, mut formula) = (program.runner().unwrap(), program.function("formula").unwrap());
        for n in [3, 5] {
            runner.run(&[n], empty(), sink()).unwrap();
            formula.call([n]).unwrap();
            assert_eq!((runner.fuel_used(), formula.fuel_used()), (Some(n as u64 + 3), Some(n as u64 + 2)));
        }
    }
}

#[test]
fn only_a_lack_of_fuel_is_taken_for_one() {
    let script = r#"export fn pretend(n: int) -> int { fail "out of fuel" }"#;
    for program in compiled(&core().fuel(1), script) {
        let seen = call(&mut program.instance().unwrap(), "pretend", 0);
        assert_eq!((seen.outcome.is_err(), seen.is_out_of_fuel, seen.used), (true, false, 1));
    }
}

#[test]
fn nothing_is_counted_unless_it_is_asked_for() {
    let text = "quintet-core 2  entry fn main(n: int) { while n > 0 { print(n); n -= 1; } }";
    let mut instance = core().compile("script.qir", text).unwrap().instance().unwrap();
    instance.run(&[3], empty(), sink()).unwrap();
    assert_eq!(instance.fuel_used(), None);
    assert_eq!(message(instance.set_fuel(1)), "the program was not compiled with fuel");

    let mentions_fuel = |compiler: Compiler| {
        let built = compiler.build("script.qir", text, Target::X86_64Linux).unwrap();
        built.windows(4).any(|bytes| bytes == b"fuel")
    };
    assert_eq!([core(), core().fuel(5), core().fuel(5).fuel(None)].map(mentions_fuel), [false, true, false]);
}

#[test]
fn ssa_is_counted_as_core_is() {
    let text = "quintet-core 2
        fn down(n: int) -> int { if n == 0 { 0 } else { n + down(n - 1) } }
        entry fn main(n: int) { while n > 0 { print(down(n)); n -= 1; } }";
    let ssa = "quintet-ssa 1
        entry main
        function down(n) -> int {
            if n goto b1 else b2
        b1:
            less = n - 1
            rest = call down(less)
            sum = n + rest
            return sum
        b2:
            return 0
        }
        function main(first) {
            goto b1(first)
        b1(n):
            more = 0 < n
            if more goto b2 else b3
        b2:
            sum = call down(n)
            print_integer(sum)
            less = n - 1
            goto b1(less)
        b3:
            return
        }";
    let reference = core().fuel(0).compile("script.qir", text).unwrap();
    let run = |program: &Program, fuel| {
        let (mut instance, mut output) = (program.instance().unwrap(), Vec::new());
        instance.set_fuel(fuel).unwrap();
        let is_out_of_fuel =
            matches!(instance.run(&[3], empty(), &mut output), Err(Error::Run(error)) if error.is_out_of_fuel());
        (is_out_of_fuel, output, instance.fuel_used())
    };
    assert_eq!(run(&reference, 99), (false, b"631".to_vec(), Some(14)));
    for level in [Level::O0, Level::O2] {
        let program = Compiler::for_language("ssa").unwrap().level(level).fuel(0).compile("script.ssa", ssa).unwrap();
        (0..16).for_each(|fuel| assert_eq!(run(&program, fuel), run(&reference, fuel)));
    }
}
