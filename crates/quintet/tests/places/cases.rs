//! Small programs, each with the exact places of some of its instructions.

use quintet::Level;
use quintet::stages::ssa::ir::{Binary, Exit, Function, Module, Op, Routine};

use crate::{LEVELS, Sample, instructions, is_written};

fn function<'a>(module: &'a Module, name: &str) -> &'a Function {
    module.functions.items().iter().find(|function| &*function.name == name).unwrap()
}

/// The lines of those exits of the function `f` that are wanted, in order.
fn lines_of_exits(sample: &Sample, module: &Module, is_wanted: fn(&Exit) -> bool) -> Vec<u32> {
    let blocks = function(module, "f").blocks.items().iter().filter(|block| is_wanted(&block.exit));
    let mut lines: Vec<u32> = blocks.map(|block| sample.line(block.span)).collect();
    lines.sort_unstable();
    lines.dedup();
    lines
}

/// The source of each instruction that is wanted.
fn sources<'a>(sample: &'a Sample, module: &Module, is_wanted: impl Fn(Op) -> bool) -> Vec<&'a str> {
    let written = module.functions.items().iter().filter(|function| is_written(function));
    let wanted = written.flat_map(Function::instructions).filter(|inst| is_wanted(inst.op));
    wanted.map(|inst| sample.source.slice(inst.span)).collect()
}

/// In each, `f` tests a bare variable on lines 2 and 4, and gives a bare variable or a literal on lines 3, 5 and 6.
const CHAINS: [(&str, &str); 4] = [
    (
        "chain.dsl",
        "f(a, b, c) {
            if a {
                return 1 }
            else { if b {
                return c }
            else { return 3 } } }",
    ),
    (
        "chain.fnc",
        "function f(a, b, c) {
            if (a)
                return 1;
            else if (b)
                return c;
            return 3; }
        input x; input y; echo f(x == 1, y == 1, x * y);",
    ),
    (
        "chain.lama",
        "define f (a : bool) (b : bool) (c : int) : int =
            if a
                then 1
            else if b
                then c
            else 3
        define main : () = print_int (f (read == 1) (read == 1) read)",
    ),
    (
        "chain.qir",
        "quintet-core 1 fn f(a: bool, b: bool, c: int) -> int {
            if a {
                1 }
            else if b {
                c }
            else { 3 } }
        entry fn main(a: int, b: int, c: int) { print(f(a == 1, b == 1, c)); }",
    ),
];

#[test]
fn each_test_of_a_chain_keeps_its_line() {
    for (name, text) in CHAINS {
        let sample = Sample::new(name, text);
        for module in [sample.finished(Level::O0), sample.after("tidy", Level::O1)] {
            assert_eq!(lines_of_exits(&sample, &module, |exit| matches!(exit, Exit::Branch(..))), [2, 4], "{name}");
        }
    }
}

#[test]
fn each_early_result_keeps_its_line() {
    for (name, text) in CHAINS {
        let sample = Sample::new(name, text);
        for module in [sample.finished(Level::O0), sample.after("tidy", Level::O1)] {
            assert_eq!(lines_of_exits(&sample, &module, |exit| matches!(exit, Exit::Return(_))), [3, 5, 6], "{name}");
        }
    }
}

#[test]
fn a_long_run_of_early_exits_keeps_its_lines() {
    let stages: String = (0..20).map(|n| format!("let x{n} = read in if x{n} == 0\nthen {n} else\n")).collect();
    let sample = Sample::new("long.lama", &format!("define f : int =\n{stages}20\ndefine main : () = print_int f"));
    let results: Vec<u32> = (0..20).map(|stage| 3 + 2 * stage).chain([42]).collect();
    assert_eq!(lines_of_exits(&sample, &sample.finished(Level::O0), |exit| matches!(exit, Exit::Return(_))), results);
}

#[test]
fn a_return_that_is_copied_into_two_arms_keeps_its_own_line() {
    let text = "function f(a) {
            if (a) echo 1;
            else echo 2;
            return 3; }
        input x; echo f(x == 1);";
    let sample = Sample::new("shared.fnc", text);
    for level in LEVELS {
        assert_eq!(lines_of_exits(&sample, &sample.finished(level), |exit| matches!(exit, Exit::Return(_))), [4]);
    }
}

#[test]
fn a_division_keeps_its_operator() {
    let is_division = |op| matches!(op, Op::Quotient(_) | Op::Remainder(_));
    let by_variable = Sample::new("variable.lama", "define main : () = print_int (read / read + 1)");
    let remainder =
        Sample::new("remainder.lama", "define main : () = let a, b = read, read in print_int (a - a / b * b)");
    for level in LEVELS {
        for sample in [&by_variable, &remainder] {
            assert_eq!(sources(sample, &sample.finished(level), is_division), ["/"], "{level:?}");
        }
    }
    let by_constant = Sample::new("constant.lama", "define main : () = print_int (read / 7 + 1)");
    let is_high_product = |op| matches!(op, Op::Binary(Binary::MulHigh | Binary::MulHighUnsigned));
    assert_eq!(sources(&by_constant, &by_constant.finished(Level::O2), is_high_product), ["/"]);
}

#[test]
fn a_constant_keeps_the_statement_that_gave_it() {
    for (name, text) in [
        ("six.nx", "print 0;\nlet a be 6;\nprint a;"),
        ("six.fnc", "echo 0;\na = 6;\necho a;"),
        ("six.lama", "define main : () =\nlet a = 6 in\nprint_int a"),
        ("six.qir", "quintet-core 1 entry fn main() {\nlet a = 6;\nprint(a); }"),
    ] {
        let sample = Sample::new(name, text);
        let module = sample.finished(Level::O0);
        let main = function(&module, "main");
        let copies = main.instructions().filter(|inst| inst.op == Op::Copy);
        let found: Vec<_> = copies.map(|copy| (main.as_const(copy.args[0]), sample.line(copy.span))).collect();
        assert_eq!(found, [(Some(6), 2)], "{name}");
    }
}

#[test]
fn inlined_runtime_code_takes_the_place_of_its_call() {
    let sample = Sample::new("lines.fnc", "input n; for (i = 1 to n) {\necho i;\necho \"\\n\";\n}");
    let module = sample.finished(Level::O2);
    let stores = sources(&sample, &module, |op| matches!(op, Op::Store(..)));
    assert!(stores.contains(&"echo \"\\n\";"), "{stores:?}");
}

#[test]
fn lowering_folds_nothing_and_tidy_does() {
    let sample = Sample::new("product.nx", "let a be 6; print a * 7;");
    let is_product = |op| op == Op::Binary(Binary::Mul);
    assert_eq!(sources(&sample, &sample.finished(Level::O0), is_product), ["*"]);

    let printed = |pass| {
        let module = sample.after(pass, Level::O1);
        let main = function(&module, "main");
        main.as_const(main.instructions().find(|inst| inst.op == Routine::PrintInt.into()).unwrap().args[0])
    };
    assert_eq!(printed("prepare"), None);
    assert_eq!(printed("tidy"), Some(42));
}

#[test]
fn a_sign_that_is_only_tested_is_a_comparison_with_zero() {
    for test in ["?x", "?(?x)", "!(?x)", "?x & ?x", "?x | ?x"] {
        let sample = Sample::new("sign.nx", &format!("let x be 5; rep {test} {{ print 1; }}"));
        let module = sample.after("lower", Level::O0);
        assert!(!function(&module, "main").has_loops(), "{test}");
        assert!(instructions(&module).all(|inst| inst.op != Binary::Sub.into()), "{test}");
        assert!(instructions(&module).any(|inst| inst.op == Binary::Ne.into()), "{test}");
    }
}
