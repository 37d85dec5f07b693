//! What OCaml cannot judge: order, run-time errors, input, limits, the shape of the core, and the layout.

use std::fs;

use quintet::core::text;
use quintet::lang::{self, Entry, Language};
use quintet::source::{Source, TokenClass};

use super::generator::Random;
use super::{MinCaml, Test, formatted, interpreted, outcome, sources};

pub const TESTS: &[Test] = &[
    ("evaluates_left_to_right", evaluates_left_to_right),
    ("run_time_errors_have_places", run_time_errors_have_places),
    ("reads_words", reads_words),
    ("comments_hold_any_bytes", comments_hold_any_bytes),
    ("known_functions_need_no_closures", known_functions_need_no_closures),
    ("chains_take_no_depth", chains_take_no_depth),
    ("nesting_has_a_limit", nesting_has_a_limit),
    ("types_may_be_huge", types_may_be_huge),
    ("codes_have_true_examples", codes_have_true_examples),
    ("broken_programs_get_messages", broken_programs_get_messages),
    ("lays_out_programs", lays_out_programs),
    ("stays_short", stays_short),
];

fn core(text: &str) -> String {
    let source = Source::new("a.ml", text);
    let (analysis, diagnostics) = lang::analyse(&MinCaml, &source);
    assert!(diagnostics.is_empty(), "{}", diagnostics.short(&source));
    text::print(&analysis.lower(Entry::Default).unwrap())
}

fn evaluates_left_to_right() {
    let text = "let rec say n = print_int n; n in let rec add x y = x + y in let a = Array.make (say 1) (say 2) in
        let _ = (say 3, say 4 + say 5) in (print_int 6; a).(say 0) <- (print_int 7; add) (say 8) (say 9);
        print_newline (print_int a.(0)); print_int (9223372036854775807 + 1)";
    assert_eq!(outcome(text, ""), "123456078917\n-9223372036854775808");
}

fn run_time_errors_have_places() {
    for (text, ending) in [
        ("print_int 1; let _ = 1 mod 0 in ()", "1a.ml:1:24: error: division by zero"),
        ("let a = Array.make 2 0.0 in\na.(2) <- 1.0", "a.ml:2:2: error: index out of bounds"),
        ("let a = Array.make 2 () in a.(-1)", "a.ml:1:29: error: index out of bounds"),
        ("let _ = Array.make (-1) 0 in ()", "a.ml:1:9: error: array length is negative"),
    ] {
        assert_eq!(outcome(text, ""), ending);
    }
    assert!(interpreted("let rec f x = 1 + f x in print_int (f 0)").contains("stack overflow"));
}

fn reads_words() {
    let text = "let rec next f = print_int (truncate (f () *. 100.0)); print_byte 32 in
next read_float; print_int (read_int ()); next read_float;
print_int (truncate (read_float ()))";
    assert_eq!(outcome(text, "  -1.5\r\n\t7 2\n\n1e3"), "-150 7200 1000");
    let failure = "100 2300 a.ml:3:22: error: expected a float as the next word of the input";
    assert_eq!([outcome(text, "1. 2 3 x"), outcome(text, "1. 2 3\n")], [failure; 2]);
}

fn comments_hold_any_bytes() {
    let (euc_jp, shift_jis) = (b"\xc6\xfc\xcb\xdc\xb8\xec", b"\x93\xfa\x96\x7b\x95\x5c\x81\x40");
    assert_eq!(outcome([b"(* ", &euc_jp[..], b" \" ' (*", shift_jis, b"*)\0**) print_int 1"].concat(), ""), "1");
}

fn known_functions_need_no_closures() {
    let core = core(
        "let scale = read_int () in
         let rec sum a n = let rec go i t = if i = n then t else go (i + 1) (t + a.(i) * scale) in go 0 0 in
         print_int (sum (Array.make 3 1) 3)",
    );
    for part in ["global scale: int", "fn go(a: array, n: int, i: int, t: int) -> int", "become go(a, n, 0, 0)"] {
        assert!(core.contains(part), "{core}");
    }
    assert!(!core.contains("closure"), "{core}");
}

fn chains_take_no_depth() {
    const LENGTH: usize = 11_000;
    let steps = "let x = x + 1 in (); ".repeat(LENGTH);
    let (arms, sum) = ("if x = 0 then 0 else ".repeat(LENGTH), " + 1".repeat(LENGTH));
    let text = format!("let x = 0 in {steps} print_int ({arms} x{sum})");
    assert_eq!(interpreted(&formatted(&text)), (2 * LENGTH).to_string());

    // Each function needs one variable more than the last, and yet the core grows only as the source does.
    let size = |length: usize| {
        let links = "let x = n + 1 in let g = x in let rec h _ = g + f () in let rec f _ = h () in ";
        core(&format!("let rec main n = let rec f _ = 0 in {} f () in print_int (main 1)", links.repeat(length))).len()
    };
    assert!(size(800) < size(400) * 5 / 2);
}

fn nesting_has_a_limit() {
    for (open, close) in [("(", ")"), ("- ", ""), ("let x = ", " in x"), ("if true then ", " else 0")] {
        let nest = |depth: usize| format!("print_int ({}1{})", open.repeat(depth), close.repeat(depth));
        assert_eq!(interpreted(&formatted(&nest(9_998))), "1", "{open}");
        assert!(interpreted(&nest(10_001)).starts_with("error[E0014]"), "{open}");
    }
    let functions =
        format!("let rec f x = {}x{} in print_int (f 1)", "let rec g _ = ".repeat(3000), " in g ()".repeat(3000));
    assert_eq!(interpreted(&functions), "1");
}

/// Written out, each of these types has 2^200 parts.
fn types_may_be_huge() {
    let pairs = format!("let a = 1 in let b = 2 in {}", "let a = (a, a) in let b = (b, b) in ".repeat(200));
    assert_eq!(interpreted(&format!("{pairs} let _ = if true then a else b in print_int 1")), "1");
    assert!(interpreted(&format!("{pairs} print_int a")).starts_with("error[E9004]: expected `int`, found `(((("));
}

fn codes_have_true_examples() {
    for code in MinCaml.codes() {
        let example = code.example.as_ref().unwrap();
        assert!(interpreted(example.wrong).starts_with(&format!("error[{}]", code.id)), "{}", code.id);
        assert!(!interpreted(example.right).contains("error"), "{}", code.id);
    }
}

/// With a token replaced or the end cut off, every view still works, and what is accepted lowers to sound core.
fn broken_programs_get_messages() {
    const TOKENS: &[&str] = &["", "", "(", ")", "in", "let", ";", "else", "if", ",", ".", "x", "1.0", "<-", "fun", "-"];
    let mut random = Random(1);
    for path in sources("programs") {
        let whole = Source::new("a.ml", fs::read_to_string(path).unwrap());
        let mut tokens = lang::analyse(&MinCaml, &whole).0.tokens();
        tokens.retain(|token| token.class != TokenClass::Comment);
        for round in 0..100 {
            let (mut text, place) = (whole.text().to_owned(), tokens[random.below(tokens.len())].span.range());
            let end = if round % 10 == 0 { text.len() } else { place.end };
            text.replace_range(place.start..end, &format!(" {} ", TOKENS[random.below(TOKENS.len())]));
            let source = Source::new("a.ml", text);
            let (analysis, diagnostics) = lang::analyse(&MinCaml, &source);
            assert!(!analysis.outline().nodes().is_empty() && !analysis.names().definitions.is_empty());
            if !diagnostics.has_errors() {
                assert_eq!(quintet::core::check(&analysis.lower(Entry::Default).unwrap()), Ok(()), "{}", source.text());
                formatted(source.text());
            }
        }
    }
}

fn lays_out_programs() {
    let text = "(* Sums. *)
let rec sum a i( )=if i<0 then(print_int(- -1);0)else if i=0 then a . (0) else let(x,y)=a.(i),-1 in x+y in


let a=Array.make 2 0 in a.(0)<-if true then 1 else 2;  (* why *)
print_int(sum a 1())";
    let expected = "(* Sums. *)
let rec sum a i () =
  if i < 0 then (
    print_int (- -1);
    0)
  else if i = 0 then a.(0)
  else
    let (x, y) = a.(i), -1 in
    x + y
in

let a = Array.make 2 0 in
a.(0) <- if true then 1 else 2; (* why *)
print_int (sum a 1 ())
";
    assert_eq!(formatted(text), expected);
}

/// The example is a tutorial, to be read at a sitting.
fn stays_short() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/mincaml")).unwrap();
    let lines: usize = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap().lines().count()).sum();
    assert!(lines <= 2000, "{lines} lines");
}
