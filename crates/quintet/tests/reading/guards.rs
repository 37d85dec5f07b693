//! The checks that structs, cases, arrays and cycles get: each is there when it is needed, and not when it is not.

use std::sync::Arc;

use quintet::source::Source;
use quintet::stages::ssa::admit;

use crate::running::{outcome, program, run};

/// How often a word stands in these lines once they are admitted, beyond how often it did before.
fn added(word: &str, text: &str) -> usize {
    let source = Arc::new(Source::new("t.ssa", text));
    let admitted = admit(&source).unwrap_or_else(|it| panic!("{}", it.short(&source)));
    admitted.module().to_text(false).matches(word).count() - text.matches(word).count()
}

#[test]
fn lengths_indices_and_digits_are_checked() {
    for (lines, error) in [
        ("n = zero - 1; a = new_array(n, \"x\", 1.0)", "array length is negative"),
        ("a = new_array(-1)", "array length is negative"),
        ("b = make_bytes(-1)", "array length is negative"),
        ("a = new_array(2, 0, 0.5); x: float = a[2, word 1 of 2]", "index out of bounds"),
        ("a = @g; a[0, word 31 of 32] = a", "index out of bounds"),
        ("\"\"[0] = 1", "index out of bounds"),
        ("b = make_bytes(1); x = get_byte(b, 1)", "index out of bounds"),
        ("set_byte(\"\", zero, 1)", "index out of bounds"),
        ("s = part_of(\"abc\", 0, 4)", "index out of bounds"),
        ("s = part_of(\"abc\", 2, 1)", "index out of bounds"),
        ("s = part_of(\"abc\", -1, 1)", "index out of bounds"),
        ("s = part_of(\"abc\", 1, zero)", "index out of bounds"),
        ("s = part_of(\"abc\", 0, -1)", "index out of bounds"),
        ("s = append_fixed(\"\", 1.0, 1101)", "digits out of range"),
        (
            "n = zero - 1; t = n <= 1100; require t else \"signed\"; s = append_fixed(\"\", 1.0, n)",
            "digits out of range",
        ),
    ] {
        assert!(run(&format!("{lines}; return")).ends_with(error), "{lines}");
    }
    assert_eq!(run("s = copy_bytes(\"\"); t = part_of(s, 0, 0); print_string(t); return"), "status 0");
}

#[test]
fn the_empty_string_is_no_struct_and_no_case() {
    for lines in [
        "p = @g; x = p->639999",
        "p = @g; p->0 = 1",
        "c = @g; t = tag(c)",
        "x = payload 0 of \"\" as case 1",
        "c = case 1 [5]; if zero goto b(c) else b(\"\"); b(d: object):; x = payload 0 of d as case 1",
        "p = struct [\"\"]; q: object = p->0; x: object = q->0",
        "a = new_array(1, \"\"); p: object = a[0]; p->0 = 1",
        "a = @g; n = length_of(a); suspect(a)",
        "suspect(\"\")",
    ] {
        assert!(run(&format!("{lines}; return")).ends_with("an object is used before it is set"), "{lines}");
    }
}

#[test]
fn a_flag_vouches_for_a_global_only_if_it_is_never_set_alone() {
    let text = |more: &str| {
        let lines = "t = @flag; require t else \"no value\"; q = @g; x = q->0; return";
        program(&format!("{more}; {lines}")) + "\nglobal @flag: int"
    };
    let assigned = "p = struct [1]; if zero goto set else on; set:; @g = p; @flag = 1; goto on; on:";
    assert_eq!(added("require", &text(assigned)), 0);
    assert!(outcome(&text(assigned), &[0]).ends_with("no value"));
    for more in [&format!("{assigned}; @flag = 1"), "@g = \"\"; @flag = 1"] {
        assert!(outcome(&text(more), &[0]).ends_with("used before it is set"), "{more}");
    }
}

/// `c` is `case 2 [7]`, and its shape has the tags 0, 1 and 2. In `yes`, it is taken for a `case 1`.
fn with_case(lines: &str) -> String {
    let start = "a = case 1 [\"s\"]; b = case 2 [7]; switch zero [1: go(a), 2: go(case 0)] else go(b); go(c: object):";
    let end = "yes:; s: object = payload 0 of c as case 1; print_string(s); return; no:; return";
    program(&format!("{start}; t = tag(c); {lines}; {end}"))
}

#[test]
fn a_payload_whose_tag_is_shown_gets_no_check() {
    for lines in [
        "is = t == 1; if is goto yes else no",
        "is = 1 != t; if is goto no else yes",
        "is = t == 1; require is else \"wrong\"; goto yes",
        "switch t [1: yes] else no",
        "switch t [0 | 2: no] else yes",
        "i = t - 1; switch i [0: yes] else no",
        "if t goto more else no; more:; is = t < 2; if is goto yes else no",
        "is = t & 1; if is goto yes else no",
    ] {
        let text = with_case(lines);
        assert_eq!(added("require", &text), 0, "{lines}");
        assert_eq!(outcome(&text, &[1]), "sstatus 0", "{lines}");
    }
}

#[test]
fn a_payload_whose_tag_is_not_shown_is_checked() {
    for lines in [
        "goto yes",
        "if t goto yes else no",
        "is = t == 1; if is goto no else yes",
        "is = t == 1; if is goto yes else yes",
        "is = t == 1; if is goto yes else other; other:; goto yes",
        "is = t == 2; if is goto yes else no",
        "u = tag(a); is = u == 1; if is goto yes else no",
        "switch t [1 | 2: yes] else no",
        "switch t [1: yes] else yes",
        "switch t [0: no] else yes",
        "i = t - 1; switch i [1: yes] else no",
        "is = t == 1; if is goto loop else yes; loop:; if zero goto loop else yes",
    ] {
        assert!(outcome(&with_case(lines), &[0]).ends_with("a case is taken for one with another tag"), "{lines}");
    }
    assert!(run("c = case 1 [5]; s: object = payload 3 of c as case 2; return").ends_with("with another tag"));
    assert!(run("x = payload 639999 of case 0 as case 9; return").ends_with("with another tag"));
}

#[test]
fn equal_cases_may_belong_to_different_enums() {
    let lines = "shared = case 1 [5]; a = case 2 [1.5]; b = case 2 [\"s\", 1]; \
                 p = struct [shared, shared, case 0, case 0]; p->0 = a; p->1 = b; p->2 = a; p->3 = b; return";
    assert_eq!(run(lines), "status 0");
}

/// The audit fails if a cycle is left at the end of a run.
#[test]
fn a_cycle_is_collected_though_nothing_is_suspected() {
    for lines in [
        "p = struct [\"\"]; p->0 = p",
        "a = new_array(1, \"\", 0); a[0, word 0 of 2] = a",
        "p = struct [case 0]; c = case 1 [p]; r = record [c]; d = case 2 [r]; p->0 = d",
        "p = struct [\"\"]; c = closure code[p]; p->0 = c",
        "p = struct [\"\"]; q = struct [\"\"]; p->0 = p; suspect(q)",
        "p = struct [\"\"]; if zero goto a else b; a:; suspect(p); goto b; b:; p->0 = p",
    ] {
        let text = program(&format!("{lines}; return")) + "\nfunction code(self: object) {\nreturn\n}";
        assert_eq!(added("suspect(", &text), 1, "{lines}");
        assert_eq!(outcome(&text, &[0]), "status 0", "{lines}");
    }
}

#[test]
fn any_struct_or_array_may_be_suspected() {
    for made in
        ["struct []", "struct [1.5]", "new_array(0, \"s\")", "new_array(9)", "new_array(9, 0)", "new_array(9999, 7)"]
    {
        assert_eq!(
            run(&format!("p = {made}; suspect(p); suspect(p); q = {made}; suspect(q); @g = q; return")),
            "status 0"
        );
    }
}

#[test]
fn nothing_is_suspected_without_need() {
    for lines in [
        "p = struct [\"\"]; q = struct [1]; p->0 = q",
        "p = struct [\"\", \"\"]; p->0 = p; p->1 = p; suspect(p)",
        "p = struct [case 0]; c = case 1 [p]; q = struct [c]; @g = p; @g = q; p->0 = case 0",
        "p = struct [\"\"]; c = closure code[]; p->0 = c; call closure c(p)",
    ] {
        let text = program(&format!("{lines}; return")) + "\nfunction code(self: object, p: object) {\nreturn\n}";
        assert_eq!(added("suspect(", &text), 0, "{lines}");
    }
}
