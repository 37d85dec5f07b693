//! `quintet repl`, with its input from a file or a pipe.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use quintet::lang;
use quintet::source::Source;

use super::{Desk, ENGINES, Outcome, finish};

fn enter_with(options: &str, input: impl AsRef<[u8]>) -> Outcome {
    let desk = Desk::with(&[("twice.dsl", "twice(n) {\n  return n + half(n)\n}\nhalf(n) { return n }\n")]);
    desk.write("input", input);
    let input = File::open(desk.0.path().join("input")).unwrap();
    finish(desk.command(&format!("repl --lang {options}")).stdin(input).spawn().unwrap())
}

/// Checks a session on both engines. Each line of standard error must start with its one of `messages`.
#[track_caller]
fn session(language: &str, input: &str, output: &str, messages: &[&str]) {
    for engine in ENGINES {
        let options = format!("{language} --engine {engine} --message-format short --audit-memory --max-stack 4M");
        let outcome = enter_with(&options, input);
        assert_eq!((outcome.status, &*outcome.output), (0, output), "{engine}\n{}", outcome.errors);
        let lines: Vec<&str> = outcome.errors.lines().map(|line| line.trim_start_matches("<stdin>:")).collect();
        let agree = lines.len() == messages.len() && lines.iter().zip(messages).all(|(line, it)| line.starts_with(it));
        assert!(agree, "{engine}\n{}", outcome.errors);
    }
}

#[test]
fn digits_in_groups_are_explained() {
    let message = |place: &str| format!("{place}: error[E0006]: `1,000` is not one integer");
    session("nx", "print 1,000;\n2", "2\n", &[&message("1:7")]);
    session("fnc", "x = 1,000;\n2", "2\n", &[&message("1:5")]);
    session("calc", "(+ 1,000 2)\n2", "2\n", &[&message("1:4")]);
    session("dsl", "f(n) { return n }\nf(1,000)\nf(2)", "2\n", &[&message("2:3")]);
    session("dsl", "add(a, b) { return a + b }\nadd(100,200)", "300\n", &[]);
    session("lama", "print_int (1,000)\n2", "2 : int\n", &[&message("1:12")]);
}

#[test]
fn a_bare_expression_shows_its_value() {
    session("calc", "(+ 1 2)\n\n; nothing\n7", "3\n7\n", &[]);
    session("dsl", "1 + 2\nnext(n) { return n + 1 } next(4);\n3 < 2", "3\n5\n0\n", &[]);
    session("nx", "let x be 4\nx * x\n-x;\nx = 4\nout x", "16\n-4\n1\n4\n", &[]);
    session("fnc", "x = 2; x * 3\n\"a\" + x;\n!true\nfunction f() return 9\nf();\nf()", "6\na2\nfalse\n9\n", &[]);
    session("fnc", "n = 2\nn == 2\nn < -1\nn - -1\nn++\nn += 1", "true\nfalse\n3\n", &["5:2: error", "6:3: error"]);
    session("fnc-table", "2 * 3 + 1\n1 + 2 == 2\n", "7\n", &["2:3: warning", "2:3: error: type error"]);
    let lama = "1 + 2\n(0 - 1, ()), true\nprint_int 4\nprint_int\ntype pair = int * int\ndefine p : pair = 1, 2\np";
    let values = "3 : int\n((-1, ()), true) : (int * ()) * bool\n4\n<function> : [int] ()\n(1, 2) : pair\n";
    session("lama", lama, values, &[]);
}

#[test]
fn an_entry_goes_on_while_it_is_incomplete() {
    session("calc", "(+ 1 ; one )\n\n 2)", "3\n", &[]);
    session("dsl", "f(a)\n[memo]\n{ if a { return 1 }\nelse { return 2 } }\nf(0) +\n1\ng()\n{ }\ng()", "3\n0\n", &[]);
    session("nx", "let\nx be 1 +\n1\n  * 3\n;\nrep x - 2\n{\nprint x;\n}", "4\n4\n", &[]);
    session("fnc", "echo \"a {\nb\"\n  + \"c\";\nfor (i = 1 to 2)\necho i;\n1 +\n2", "a {\nbc123\n", &[]);
    let lama = "if true\nthen 1\nelse 2\n(* a\n*) 3\nlet x = 4 in\nx\nlet x = 5\nin x\nprint_int 6;\n7 *\n1";
    session("lama", lama, "1 : int\n3 : int\n4 : int\n5 : int\n6\n7 : int\n", &[]);
    let lama = "defop ++ left 2 (a: int) (b: int) : int =\n  a * 10\n(* and *)\n+ b\n1 ++\n2\n\
        defop or_else left 2 (a: int) (b: int) : int = a ++\n  b\n3 or_else\n4";
    session("lama", lama, "12 : int\n34 : int\n", &[]);
}

#[test]
fn a_long_entry_runs_with_all_of_its_lines() {
    let arms: String = (1..500).map(|n| format!("else if (a == {n}) echo {n} + 1;\n")).collect();
    enter_with("fnc --engine interp", format!("a = 321\nif (a == 0) echo 0;\n{arms}a")).prints("322321\n");
    let lama = format!("let x = 0\n{}x", "+ 1\n(* one *)\n".repeat(500));
    enter_with("lama --engine interp", lama).prints("500 : int\n");
}

#[test]
fn a_signed_number_continues_a_statement_unless_that_may_read_it() {
    session("nx", "let x be 100\n-20\nx\n-x\nlet y be 1;\n-y", "80\n-80\n-1\n", &[]);
    session("fnc", "x = 100\n-20\nx\ninput a\n-3\na\nvar u\n-4", "80\n-3\n-4\n", &[]);
    session("fnc", "function ask() { input a; return a; }\nx = ask()\n-20\nx", "-20\n", &[]);
    let lama = "let x = 100\n-20\nx\ndefine ask : int = read\n-1\nlet y = ask\n-20\ny";
    session("lama", lama, "80 : int\n-21 : int\n", &[]);
}

const FUNCTIONS: &str = "define add (a: int) (b: int) : int = a + b
define then_ (f: [int] int) (g: [int] int) (x: int) : int = g (f x)
define noisy (a: int) : [int] int = print_int a; add a
";

#[test]
fn a_lama_variable_keeps_a_function() {
    let lama =
        |input: &str, output: &str, messages: &[&str]| session("lama", &[FUNCTIONS, input].concat(), output, messages);
    lama(
        "let p = print_int\np 4\np\n:r\nlet q, n = print_bool, 1\n:list",
        "4\n<function> : [int] ()\n",
        &["n = 1", "q = <function>"],
    );
    lama("let f = noisy read\n-7\nf 1\nf 2", "-7\n-6 : int\n-5 : int\n", &[]);
    lama("let n = 1\nlet t = (add n, true), add\nlet n = 5\nlet (f, _), g = t\ng (f 1) n", "7 : int\n", &[]);
    // Values of one type that need different numbers of arguments before they run.
    lama(
        "let f, g = add, noisy\nlet h, k = f 1, g 2\nh (k 10)\nlet c = then_ h\nlet d = c k\nd 0",
        "2\n13 : int\n3 : int\n",
        &[],
    );
    lama("let f = let g = add in g 3\nf 4\nlet c = let t = then_ in t f\nc f 0", "7 : int\n6 : int\n", &[]);

    let params: String = (1..=40).map(|n| format!("(a{n}: int) ")).collect();
    let args = |range: std::ops::Range<u32>| range.map(|n| format!(" {n}")).collect::<String>();
    let wide = format!("define wide {params}: int = a1 * 10000 + a20 * 100 + a40\n");
    lama(&format!("{wide}let f = wide{}\nlet g = f 21\ng{}", args(1..21), args(22..41)), "12040 : int\n", &[]);
}

#[test]
fn a_kept_function_outlasts_its_definition() {
    let lama =
        |input: &str, output: &str, messages: &[&str]| session("lama", &[FUNCTIONS, input].concat(), output, messages);
    lama("let add = add 1\nlet add = then_ add add\nadd 5", "7 : int\n", &[]);
    lama(
        "let old = add\ndefine add (a: int) (b: int) : int = old a b * 10\nadd 1 2, old 1 2",
        "(30, 3) : int * int\n",
        &[],
    );
    lama(
        "define sum (n: int) : int = if n == 0 then 0 else n + sum (n - 1)\nlet f = sum\nlet sum = true\nf 4",
        "10 : int\n",
        &[],
    );
    lama("define over (a: int) (b: int) : int = a / b\nlet f = over 1\nf 0", "", &["4:41: error: division by zero"]);
    lama(
        "let f = noisy\nlet add = true\nf 1 2\nlet f = 3\nf",
        "3 : int\n",
        &["3:50: error[E0502]", "6:1: error[E0020]: `f` holds a function"],
    );
}

/// Each of these values has more parts than any memory, unless they stay shared.
#[test]
fn a_lama_variable_keeps_what_its_parts_share() {
    let grow: String = (2..70).map(|n| format!("let t{n} = t{}, t{}\n", n - 1, n - 2)).collect();
    let (shrink, doubled) = ("let _, t = t\n".repeat(33), "let f = then_ f f\n".repeat(45));
    let tuples = format!("let t0, t1 = 0 - 1, true\n{grow}let t = t69\n{shrink}t");
    let functions = format!("{FUNCTIONS}let f = add 1\n{doubled}f");
    let options = "lama --engine interp --max-heap 16M";
    enter_with(options, tuples).prints("((true, -1), true) : (bool * int) * bool\n");
    enter_with(options, functions).prints("<function> : [int] int\n");

    let within =
        format!("let t = let a = 1, 2 in {}a\n:list\n{}t", "let a = a, a in ".repeat(12), "let t, _ = t\n".repeat(12));
    session("lama", &within, "(1, 2) : int * int\n", &["t = (((((((((((((1, 2), (1, 2)), "]);
    let slip = format!("let t = 1\n{}t + 1", "let t = t, t\n".repeat(5));
    session("lama", &slip, "", &["7:1: error[E0501]: expected `int`, found `(…) * (…)`"]);
}

#[test]
#[cfg(unix)]
fn load_takes_a_path_as_it_is_or_as_a_shell_would() {
    let desk = Desk::with(&[("my one.calc", "1"), ("it's.calc", "2")]);
    let paths = [
        "my one.calc",
        "\"my one.calc\"",
        "'my one.calc' ",
        r"my\ one.calc",
        "~/'my one.calc'",
        "it's.calc",
        r"'it'\''s.calc'",
    ];
    desk.write("input", paths.map(|path| format!(":load {path}\n")).concat());
    let mut command = desk.command("repl --lang calc");
    command.env("HOME", desk.0.path()).stdin(File::open(desk.0.path().join("input")).unwrap());
    finish(command.spawn().unwrap()).prints("1\n1\n1\n1\n1\n2\n2\n");
}

#[test]
fn else_may_start_the_next_line() {
    session("fnc", "if (false) echo 1;\n// or\nelse if (false) { echo 2; }\nelse echo 3;\n4", "34\n", &[]);
    session("fnc", "function f(n) if (n) return 1;\nelse return 2;\nf(false)\nif (true) echo 5;", "2\n5", &[]);
    session("fnc", "if (true) echo 1;\n\nelse echo 2;", "1", &["3:1: error[E0407]"]);
}

#[test]
fn an_error_in_a_block_does_not_let_the_rest_of_it_run() {
    session("nx", "rep 0 {\nprint (1 $ 2;\nprint 3;\n}\n4", "4\n", &["2:7: error", "2:10: error"]);
    session("calc", "(+ 1\n 2", "", &["1:1: error[E0012]"]);
}

#[test]
fn variables_keep_every_kind_of_value() {
    let smallest = "let m be -9223372036854775807 - 1\nlet m be m + 0\nrep 1 { let m be 1; }\nm";
    session("nx", smallest, "-9223372036854775808\n", &[]);
    let fnc = "n = -7; s = \"-7\"; b = true; e = \"\"; q = \"\\\"=\\r\"; var u;\nn + n\ns + s\n!b\ne + q\nu = u + 1";
    session("fnc", fnc, "-14\n-7-7\nfalse\n\"=\r\n", &["6:5: warning[W0403]", "6:5: error: `u` has no value"]);
    let mixed = "var u; input c; if (c == \"y\") u = 1; else if (c == \"s\") u = c;\n";
    session("fnc", &format!("{mixed}y\nu + 1\n{mixed}s\nu + 1\n{mixed}n\nu = 4; u"), "2\ns1\n4\n", &[]);
    let lama = "let (a, b), _ = (0 - 9223372036854775807 - 1, (true, ())), 0\nlet a = a, 0 - 1\na, b";
    session("lama", lama, "((-9223372036854775808, -1), (true, ())) : (int * int) * (bool * ())\n", &[]);
    session("lama", "let read = 1", "", &["1:5: error[E0021]"]);

    // Bytes that are no text.
    let outcome = enter_with("fnc", b"input a; input b\n\xff\xfe\xff\n\xff\xfe\xff\na == b\necho a; b = a + 1\nb");
    outcome.prints("true\n\u{fffd}\u{fffd}\u{fffd}\u{fffd}\u{fffd}\u{fffd}1\n");
}

#[test]
fn a_string_keeps_every_byte() {
    let line: Vec<u8> = (0..=u8::MAX).filter(|&byte| byte != b'\n').cycle().take(100_000).collect();
    let desk = Desk::with(&[]);
    desk.write("input", [b"input a;\n", &line[..], b"\nb = a + \"\";\nb\n"].concat());
    for engine in ENGINES {
        let mut command = desk.command(&format!("repl --lang fnc --engine {engine}"));
        let output = command.stdin(File::open(desk.0.path().join("input")).unwrap()).output().unwrap();
        assert!(output.stdout == [&line[..], b"\n"].concat(), "{engine}");
    }
}

#[test]
fn an_effect_happens_once() {
    let counter = "count = 0\nfunction tick() { echo \"t\"; count = count + 1; return count; }\nx = tick()\ntick();\n";
    session("fnc", &format!("{counter}x\ncount\nvar count = count * 10\ntick()"), "tt1\n2\nt21\n", &[]);
    session("lama", "let x = print_int 1; 2\nx + x\nx", "1\n4 : int\n2 : int\n", &[]);
}

#[test]
fn entries_share_the_input_with_the_loop() {
    session(
        "fnc",
        "input a; input b;\r\n:quit\r\n\r\na + b + 1\r\nif (true) input a;\nx y\na\nz",
        ":quit1\nx y\n",
        &["8:1: error[E0020]"],
    );
    session("lama", "let n = read\n-4 5 \nn * read\nread + read\n1\n\n2\n7", "-20 : int\n3 : int\n7 : int\n", &[]);
    session("lama", "read\nx 1\nread\n2\nread", "2 : int\n", &["1:1: error: expected an", "5:1: error: expected an"]);
}

#[test]
fn a_new_definition_replaces_the_old_for_all_that_use_it() {
    let dsl = "f(n) { return g(n) }\ng(n) { return 1 }\nf(0)\ng(n) { return 2 }\nf(0)\ng() { return 3 }\nf(0)\ng()";
    session("dsl", dsl, "1\n2\n3\n", &["1:15: error[E0022]"]);
    session("fnc", "function f() return x;\nx = 1\nf = f()\nx = \"a\"\nf() + f", "a1\n", &[]);
    let lama = "let n = 1\ndefine f : int = n\nlet n = 2\nf\ndefine n : int = 3\ntype n = bool\nf\nlet f = f + 1\nf";
    session("lama", lama, "2 : int\n3 : int\n4 : int\n", &[]);

    let notes = enter_with("dsl", dsl).errors;
    assert!(notes.starts_with("note: this cannot run until you define `g`\nnote: `f` does not fit this"), "{notes}");
}

#[test]
fn a_definition_that_cannot_run_yet_harms_nothing() {
    session("lama", "define n : int = missing\nlet n = 1 in n\nn", "1 : int\n", &["1:18: error[E0020]"]);
    let slips = "f() { return 1 }\nf() { return g() }\nf() { return n }\nf() { return }\nf()";
    session("dsl", slips, "1\n", &["2:14: error[E0020]", "3:14: error[E0020]", "4:14: error"]);
    enter_with("dsl", "double(n) { return n + n }\nduoble(1)").fails(0, "did you mean `double`?");
}

#[test]
fn an_entry_that_fails_changes_nothing() {
    let fnc = "x = 1; z = \"0\"\nfunction f(n) {\n  return n / z;\n}\nx = 2; y = 3; echo x; f(x);\nx\ny\n\
        function deep() return 1 + deep(); x = deep()\nx\ndeep()";
    let messages = ["3:12: error: division by", "7:1: error", "8:10: warning", " error: stack overflow", "10:1: error"];
    session("fnc", fnc, "21\n1\n", &messages);
}

#[test]
fn commands() {
    let input = ":load twice.dsl\ntwice(4)\nhalf() { }\ntwice(4)\n:r\nhalf()\n:l\n:reset all\n:load no.dsl\n:q\n1";
    let unknown = ["error: unknown command `:l`", "error: `:reset` takes no", "error: cannot read `no.dsl`"];
    session("dsl", input, "8\n", &[&["twice.dsl:2:14: error[E0022]", "6:1: error[E0020]"], &unknown[..]].concat());
    session("fnc", "s = \"1\"; var u; function f() { }\n:list", "", &["function f() { }", "s = \"1\"", "u = (no"]);
    enter_with("nx", ":help").fails(0, ":quit");
}

#[test]
fn the_status_tells_of_a_failed_entry_only_on_request() {
    for (entry, status) in [("x", 1), ("1 / 0", 70), (":no", 2), ("rep 1 {", 1)] {
        let outcome = enter_with("nx --fail-fast", format!("1\n{entry}\n2"));
        assert_eq!((outcome.status, &*outcome.output), (status, "1\n"));
    }
    enter_with("qir", "").fails(2, "qir cannot be used at a prompt");
    enter_with("cobol", "").fails(2, "unknown language");
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_ends_the_session() {
    for entry in ["1", "echo 1;"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let mut child = Desk::with(&[]).command("repl --lang fnc").stdout(full).spawn().unwrap();
        writeln!(child.stdin.take().unwrap(), "{entry}").unwrap();
        finish(child).fails(70, "<stdin>: error: cannot write to standard output");
    }
}

#[test]
fn each_answer_comes_before_the_next_line_is_needed_and_the_reader_may_leave() {
    let mut child = Desk::with(&[]).start("repl --lang dsl");
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    for (entry, value) in [("main() { return 5 }\nmain()", "5\n"), ("1 + 1", "2\n")] {
        writeln!(input, "{entry}").unwrap();
        let mut line = String::new();
        output.read_line(&mut line).unwrap();
        assert_eq!(line, value);
    }
    drop(output);
    while writeln!(input, "3").is_ok() {}
    finish(child).prints("");
}

/// Each is entered line by line, and then again as a file. Both must print what `run` does.
#[test]
fn every_example_works_at_the_prompt() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    let mut count = 0;
    for language in ["calc", "dsl", "nx", "fnc", "lama"] {
        for path in fs::read_dir(examples.join(language)).unwrap().map(|entry| entry.unwrap().path()) {
            let text = fs::read_to_string(&path).unwrap();
            let tagged = |tag| {
                let lines = text
                    .lines()
                    .filter_map(move |line| line.trim_start_matches([';', '#', '/', '(', '*', ' ']).strip_prefix(tag));
                lines.map(|rest| rest.trim_end_matches(" *)"))
            };
            let (args, mut data) =
                (tagged("args: ").collect::<String>(), tagged("in: ").map(|line| line.to_owned() + "\n"));
            let call = match language {
                "dsl" => format!("{}({})\n", dsl_entry(&text), args.replace(' ', ", ")),
                "lama" => "main\n".to_owned(),
                _ => String::new(),
            };

            let desk = Desk::with(&[("example", &text)]);
            let mut run = desk.start(format!("run example --lang {language} {args}").trim_end());
            let all_data: String = data.clone().collect();
            run.stdin.take().unwrap().write_all(all_data.as_bytes()).unwrap();
            let expected = finish(run).output;
            assert!(!expected.is_empty(), "{}", path.display());

            // Data follows the statement that reads it, and the last one reads all that is left.
            let mut typed = String::new();
            for line in
                text.trim_end().lines().filter(|line| !line.starts_with("// in:") && !line.starts_with("// out"))
            {
                typed.extend([line, "\n"]);
                typed.extend(line.starts_with("input ").then(|| data.next()).flatten());
            }
            typed = format!("{}\n{call}{}", typed.trim_end(), data.collect::<String>());
            for input in [typed, format!(":load {}\n{call}{all_data}", path.display())] {
                let outcome = enter_with(&format!("{language} --fail-fast --message-format short"), input);
                assert_eq!((outcome.status, &*outcome.errors, &outcome.output), (0, "", &expected), "{path:?}");
            }
            count += 1;
        }
    }
    assert!(count >= 14);
}

/// The function that `run` would call.
fn dsl_entry(text: &str) -> String {
    let source = Source::new("", text);
    let names = lang::analyse(lang::by_name("dsl").unwrap(), &source).0.names();
    let mut functions = names.definitions.items().iter().map(|definition| &definition.name);
    functions.clone().find(|name| *name == "main").or(functions.next()).unwrap().clone()
}
