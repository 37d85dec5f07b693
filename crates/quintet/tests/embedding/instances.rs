//! What the calls on one instance share, and how long it lasts.

use std::io::{empty, sink};
use std::sync::LazyLock;
use std::thread;

use quintet::{Compiler, Error, Export, Instance, Program, Value};

use crate::{compiled, core, message};

const SCRIPT: &str = r#"
struct Node { label: string, next: Link }
enum Link { End, To(Node) }
global total: int
global log: string
global ring: Node
entry fn main(start: int) -> int {
    total += 100 / start;
    ring = new Node { label: "from main", next: Link::End };
    print("set up");
    if start == 2 { exit(4); }
    3
}
export fn add(n: int) -> int { total += n; total }
export fn note(text: string) { log = concat(log, text); }
export fn state() -> (int, string) { (total, log) }
export fn label() -> string { ring.label }
export fn replace_ring(label: string, padding: array<int>) -> (string, string) {
    let other = new Node { label: concat(label, "!"), next: Link::End };
    ring = new Node { label: label, next: Link::To(other) };
    other.next = Link::To(ring);
    (ring.label, other.label)
}
export fn next_line() -> string { let line = read_line(); print(length(line)); line }
fn depth(n: int) -> int { if n == 0 { 0 } else { depth(n - 1) * 3 + depth(0) ^ n } }
export fn spoil(how: int) -> int {
    total += 1000;
    match how { 0 => 1 / how, 1 => depth(-1), 2 => loop { log = concat(concat(log, log), "x"); }, _ => exit(how) }
}
memo fn noisy(n: int) -> int { print(n); n }
export fn ask(n: int) -> int { noisy(n) }"#;

static PROGRAMS: LazyLock<[Program; 4]> = LazyLock::new(|| compiled(&core(), SCRIPT));

fn state(program: &Program, instance: &mut Instance) -> (i64, String) {
    instance.call(&program.export::<(), _>("state").unwrap(), ()).unwrap()
}

fn fill(instance: &mut Instance) {
    instance.call_by_name("add", &[Value::Int(5)]).unwrap();
    instance.call_by_name("note", &[Value::String("ab".into())]).unwrap();
}

#[test]
fn the_functions_of_an_instance_share_what_no_other_instance_sees() {
    for program in &*PROGRAMS {
        let (mut one, mut other) = (program.instance().unwrap(), program.instance().unwrap());
        fill(&mut one);
        fill(&mut other);
        fill(&mut one);
        assert_eq!(state(program, &mut one), (10, "abab".into()));
        assert_eq!(state(program, &mut other), (5, "ab".into()));
        assert_eq!(program.function("add").unwrap().call([1]).unwrap(), 1);
    }
}

#[test]
fn calls_see_what_a_run_has_left() {
    for program in &*PROGRAMS {
        let (mut instance, label) = (program.instance().unwrap(), program.export::<(), String>("label").unwrap());
        assert!(message(instance.call(&label, ())).ends_with("has no value"));
        // Each run starts afresh.
        for _ in 0..2 {
            fill(&mut instance);
            let mut output = Vec::new();
            assert_eq!(instance.run(&[4], empty(), &mut output).unwrap(), 3);
            assert_eq!(output, b"set up");
            assert_eq!(state(program, &mut instance), (25, String::new()));
            assert_eq!(instance.call(&label, ()).unwrap(), "from main");
        }
        assert!(matches!(instance.run(&[], empty(), sink()), Err(Error::Usage(_))));
        assert_eq!(state(program, &mut instance).0, 25);
    }
}

#[test]
fn a_run_that_fails_or_exits_leaves_nothing() {
    for program in &*PROGRAMS {
        let mut instance = program.instance().unwrap();
        fill(&mut instance);
        assert!(message(instance.run(&[0], empty(), sink())).ends_with("division by zero"));
        assert_eq!(state(program, &mut instance), (0, String::new()));
        assert_eq!(instance.run(&[2], empty(), sink()).unwrap(), 4);
        assert_eq!(state(program, &mut instance), (0, String::new()));
    }
}

#[test]
fn a_call_that_fails_leaves_the_instance_as_new() {
    for program in &*PROGRAMS {
        let (mut instance, spoil) = (program.instance().unwrap(), program.export::<i64, i64>("spoil").unwrap());
        for (how, ending) in (0..).zip(["division by zero", "stack overflow", "out of memory", "with status 3"]) {
            fill(&mut instance);
            assert_eq!(state(program, &mut instance), (5, "ab".into()));
            assert!(message(instance.call(&spoil, how)).ends_with(ending), "{ending}");
            assert_eq!(state(program, &mut instance), (0, String::new()));
        }
    }
}

#[test]
fn an_argument_counts_toward_the_heap() {
    for program in &*PROGRAMS {
        let mut instance = program.instance().unwrap();
        let replace = program.export::<(&str, &[i64]), (String, String)>("replace_ring").unwrap();
        for (label, padding) in [("x".repeat(2 << 20), vec![]), (String::new(), vec![0; 1 << 18])] {
            fill(&mut instance);
            assert_eq!(message(instance.call(&replace, (&label, &padding))), "script.qir: error: out of memory");
            assert_eq!(state(program, &mut instance), (0, String::new()));
        }
    }
}

#[test]
fn many_calls_with_strings_and_cycles_fit_in_a_small_heap() {
    // Any one of the arguments, results or cycles would fill the heap ten times over, if it were kept.
    let (label, padding) = ("x".repeat(2000), [0; 250]);
    for program in &*PROGRAMS {
        let mut instance = program.instance().unwrap();
        let replace = program.export::<(&str, &[i64]), (String, String)>("replace_ring").unwrap();
        fill(&mut instance);
        for _ in 0..6000 {
            let (first, second) = instance.call(&replace, (&label, &padding)).unwrap();
            assert!(first == label && second.strip_suffix('!') == Some(&label));
        }
        assert_eq!(state(program, &mut instance), (5, "ab".into()));
    }
}

#[test]
fn input_that_was_read_ahead_and_remembered_results_last() {
    for program in &*PROGRAMS {
        let (mut instance, mut output) = (program.instance().unwrap(), Vec::new());
        let next_line = program.export::<(), String>("next_line").unwrap();
        assert_eq!(instance.call(&next_line, ()).unwrap(), "");
        assert_eq!(instance.call_with(&next_line, (), &b"one\nthree\n"[..], &mut output).unwrap(), "one");
        assert_eq!(
            instance.call_by_name_with("next_line", &[], empty(), &mut output).unwrap(),
            Value::String("three".into())
        );
        let ask = program.export::<i64, i64>("ask").unwrap();
        for n in [7, 8, 7] {
            assert_eq!(instance.call_with(&ask, n, empty(), &mut output).unwrap(), n);
        }
        assert_eq!(output, b"3578");
    }
}

#[test]
fn an_instance_moves_between_threads_and_an_export_is_shared_by_them() {
    fn shared<T: Send + Sync>() {}
    let _ = [shared::<Export<&str, String>>, shared::<Program>, shared::<Value>];
    for program in &*PROGRAMS {
        let note = &program.export::<&str, ()>("note").unwrap();
        thread::scope(|threads| {
            let workers = ["a", "bb", "ccc"].map(|word| {
                let mut instance = program.instance().unwrap();
                fill(&mut instance);
                let work = move || {
                    (0..500).for_each(|_| instance.call(note, word).unwrap());
                    instance
                };
                (word, threads.spawn(work))
            });
            for (word, worker) in workers {
                assert_eq!(state(program, &mut worker.join().unwrap()), (5, format!("ab{}", word.repeat(500))));
            }
        });
    }
}

#[test]
fn ssa_has_exports_of_integers_and_imports() {
    let text = r#"quintet-ssa 1
        import "twice"(int) -> int
        export "add" = add
        global @total: int
        function add(n.0) -> int {
            %1 = call import "twice"(n.0)
            %2 = @total
            %3 = %2 + %1
            @total = %3
            return %3
        }"#;
    let compiler = Compiler::for_language("ssa").unwrap().host_function("twice", |n: i64| n * 2);
    let program = compiler.compile("script.ssa", text).unwrap_or_else(|error| panic!("{error}"));
    let (mut instance, add) = (program.instance().unwrap(), program.export::<i64, i64>("add").unwrap());
    assert_eq!([1, 10].map(|n| instance.call(&add, n).unwrap()), [2, 22]);
}
