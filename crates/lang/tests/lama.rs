//! What lama's test programs are too small or too lenient to show: size, stack use, exports and name resolution.

use quintet_core::interpreter::{self, Host};
use quintet_core::{ExprKind, Program};
use quintet_lang::{Entry, Names, analyse, by_name};
use quintet_source::{MAX_NESTING, Source};

/// Twice the limit on nesting, which none of these may count as.
const LONG: usize = 2 * MAX_NESTING as usize;

fn compile(text: &str) -> Program {
    let source = Source::new("test.lama", text);
    let (analysis, diagnostics) = analyse(by_name("lama").unwrap(), &source);
    assert!(!diagnostics.has_errors(), "{}", diagnostics.short(&source));
    let program = analysis.lower(Entry::Default).unwrap();
    quintet_core::check(&program).unwrap();
    program
}

fn result(program: &Program) -> i64 {
    interpreter::capture(program, &[], b"").1.unwrap()
}

fn depth(program: &Program) -> usize {
    let bodies = program.functions.items().iter().filter_map(|function| function.body);
    let (mut pending, mut deepest): (Vec<_>, _) = (bodies.map(|body| (body, 1)).collect(), 0);
    while let Some((expr, depth)) = pending.pop() {
        deepest = depth.max(deepest);
        program.for_each_child(expr, |child| pending.push((child, depth + 1)));
    }
    deepest
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|index| line(index) + "\n").collect()
}

#[test]
fn chains_stay_shallow() {
    let ladder = "let n = n + 1 in (); if n == 0 then 0 else ".repeat(LONG);
    let bodies = [
        format!("let n = 0 in {}n", "let n = n + 1 in ".repeat(LONG)),
        format!("{}0", lines(LONG, |index| format!("if {index} == {LONG} then {index} else"))),
        format!("let n = 0 in {ladder}n"),
        format!("let n = 0 in 0 + ({ladder}n)"),
        format!("0{}", " + 1".repeat(LONG)),
        format!("0{}", " +> 1".repeat(LONG)),
        format!("if true{} then {LONG} else 0", " && true &? true".repeat(LONG)),
    ];
    for body in bodies {
        let program = compile(&format!(
            "defop +> right 2 (a: int) (b: int) : int = a + b
             defop &? left 5 (a: bool) (b: bool) : bool = a && b
             define main : int = {body}"
        ));
        assert!(depth(&program) < 40, "{}", &body[..50]);
        assert_eq!(result(&program), LONG as i64, "{}", &body[..50]);
    }
}

#[test]
fn a_chain_of_aliases_is_no_nesting() {
    let aliases = lines(LONG, |index| format!("type t{index} = t{}", index + 1));
    assert_eq!(result(&compile(&format!("{aliases}type t{} = int define main : t1 = 7", LONG + 1))), 7);
}

#[test]
fn a_bracket_with_its_if_is_one_level() {
    let levels = MAX_NESTING as usize;
    let (open, close) = ("(1 + if true then ".repeat(levels), " else 0)".repeat(levels));
    assert_eq!(result(&compile(&format!("define main : int = {open}0{close}"))), levels as i64);
}

#[test]
fn doubling_types_cost_what_their_text_does() {
    let aliases = lines(60, |index| format!("type t{index} = t{0} * t{0}", index - 1));
    let doubles = "let x = x, x in ".repeat(60);
    let program = compile(&format!(
        "type t0 = int {aliases}
         define grow (x: int) : t60 = {doubles}x
         define main : int = if grow 1 == grow 2 then 1 else 2"
    ));
    assert!(program.exprs.len() < 2000);
    assert_eq!(result(&program), 2);
}

#[test]
fn tail_calls_take_no_stack() {
    let program = compile(include_str!("../../../tests/programs/lama/tail_calls.lama"));
    let (mut input, mut output) = (&b"5000"[..], Vec::new());
    let host = Host { max_stack: 4096, ..Host::new(&mut input, &mut output) };
    assert_eq!(interpreter::call(&program, program.entry.unwrap(), &[], host), Ok(0));
    assert_eq!(output, b"true\n");
}

#[test]
fn a_full_call_of_an_unknown_function_makes_no_closure() {
    let program = compile(
        "define sub (a: int) (b: int) : int = a - b
         define flip (f: [int] [int] int) (a: int) (b: int) : int = f b a
         define main : int = flip sub 1 3",
    );
    let closures = program.exprs.items().iter().filter(|expr| matches!(expr.kind, ExprKind::Closure(..)));
    assert_eq!((closures.count(), program.functions.len(), result(&program)), (1, 3, 2));
}

#[test]
fn definitions_over_integers_are_exported() {
    let program = compile(
        "type count = int
         define next (n: count) : count = n + 1
         define positive (n: int) : bool = n > 0
         define stepper (_: int) : [int] int = next
         define main : () = ()",
    );
    let exported = program.functions.items().iter().filter(|function| function.exported);
    assert_eq!(exported.map(|function| &*function.name).collect::<Vec<_>>(), ["next"]);
}

#[test]
fn names_resolve_with_their_types_in_spite_of_errors() {
    let text = "type size = int
                defop by left 1 (w: size)
                  (h: size) : size * size = w, h
                define main : () = let area = 2 by 3 in let area, _ = area in print_int (area +)";
    let source = Source::new("test.lama", text);
    let names: Names = analyse(by_name("lama").unwrap(), &source).0.names();
    let detail = |place: &str| &names.definitions[names.at(text.rfind(place).unwrap() as u32).unwrap()].detail;
    assert_eq!(detail("size = w"), "type size = int");
    assert_eq!(detail("by 3"), "defop by left 1 (w: size) (h: size) : size * size");
    assert_eq!(detail("area in"), "area: size * size");
    assert_eq!(detail("area +"), "area: size");
    assert_eq!(detail("print_int"), "print_int: [int] ()");
}
