//! The corners of the grammar.

use quintet_core::text;
use quintet_source::TokenClass;

use crate::{output, output_of};

fn in_main(items: &str, body: &str) -> String {
    output(&format!("{items}\nentry fn main() {{ {body} }}"))
}

#[test]
fn floats_and_tuple_fields_are_told_apart() {
    assert_eq!(in_main("", "let t = ((1, 2.5), 3); print(t.0.1); print(t. // field\n 0.0);"), "2.51");
    assert_eq!(in_main("", "print(1e3); print(-2.5E-1); print(1_0.0e+1); print(-0.0);"), "1000.0-0.25100.0-0.0");
    assert_eq!(in_main("", "print(0x1e+1); print(1e-999);"), "310.0");
}

#[test]
fn one_token_may_close_several_array_types() {
    let body = "let a: array<int>= new_array(1);
        let b: array<array<int>>= new_array(2, a);
        let c: array<array<array<int>>>= new_array(3, b);
        let d: array<array<array<array<int>>>> = new_array(4, c);
        let array = 1;
        if array < 2 { print(length(get(d, 0)) >> 1); }";
    assert_eq!(in_main("", body), "1");
}

#[test]
fn types_refer_to_each_other_in_any_order() {
    let items = "type Pair = (Tree, Link)  enum Link { None, To(Node) }  type Node = Tree  struct Tree { rest: array<Pair>, link: Link }
        global none: array<Pair>";
    let body = "let leaf = new Node { link: Link::None, rest: none };
        match (new Tree { rest: new_array(2, (leaf, Link::None)), link: Link::To(leaf) }).link {
            Link::To(found) => print(to_int(found == leaf)),
            _ => {}
        }";
    assert_eq!(in_main(items, body), "1");
}

#[test]
fn a_files_own_type_hides_float_and_bytes() {
    let body = "let n: bytes = 2; print(new float { x: n }.x); print(0.5 + 1.0);";
    assert_eq!(in_main("struct float { x: bytes }  type bytes = int", body), "21.5");
}

#[test]
fn a_field_update_takes_the_struct_once_and_reads_before_the_right_side() {
    let items = "struct P { x: int }  fn noisy(p: P) -> P { print(\"!\"); p }";
    let body = "let p = new P { x: 1 }; let first = p;
        noisy(p).x += { p.x = 50; 2 }; print(p.x);
        p.x *= { p = new P { x: 0 }; 3 }; print(first.x); print(p.x);";
    assert_eq!(in_main(items, body), "!390");
}

#[test]
fn new_evaluates_its_fields_as_they_are_written() {
    let items = "struct P { a: int, b: int }  fn say(n: int) -> int { print(n); n }";
    assert_eq!(in_main(items, "if new P { b: say(1), a: say(2) }.a == 2 { print(3); }"), "123");
}

#[test]
fn what_never_gives_a_value_has_every_field_and_case() {
    let items = "enum E { A(float) }
        fn read() -> int { (return 1).x.y }
        fn write() -> int { (return 2).x += 1.5; 0 }
        fn pick() -> int { to_int(match (return 3) { E::A(x) => x, 7 => 0.5 } * 2.0) }";
    assert_eq!(in_main(items, "print(read()); print(write()); print(pick());"), "123");
}

#[test]
fn cases_take_patterns_and_constants() {
    let items = "enum E { A((int, (bool, int)), string), B() }  const K = 3
        fn name(n: int) -> int { match n { -K | K => { 1 } -1 | 'a' => { 2 } -'a' => { 5 } - 2, _ => if n > 0 { 4 } else { 5 } } }";
    let body = "match E::A((1, (true, 2)), \"\") { E::A((a, (_, b)), _) => print(a + b), E::B() => return, }
        print(name(-3)); print(name(-1)); print(name(-97)); print(name(9));";
    assert_eq!(in_main(items, body), "31234");
}

#[test]
fn a_loop_gives_a_value_only_if_a_break_leaves_that_loop() {
    let items =
        "fn endless() -> int { @a: loop { @a: loop { break @a; } @b: { break @b; } loop { break; } return 1; } }";
    let body = "@a: loop { @a#2: loop { @`a`: { break @a; } } } print(endless());";
    assert_eq!(in_main(items, body), "1");
    let left = text::parse("quintet-core 2 fn f() -> int { @a: loop { loop { break @a; } } }").unwrap_err();
    assert_eq!(left[0].message, "expected `int`, found `()`");
}

#[test]
fn at_and_pure_are_names_in_other_places() {
    let body = "let at = pure(1); at // a comment\n \"a\":1:2 { print(at); }";
    assert_eq!(in_main("fn pure(at: int) -> int { at }", body), "1");
}

#[test]
fn only_a_variable_that_holds_a_function_hides_one() {
    let items = "global hook: fn(int) -> int  fn twice(n: int) -> int { 2 * n }";
    assert_eq!(in_main(items, "hook = twice; let sqrt = sqrt(4.0); print(sqrt(sqrt * 8.0)); print(hook(4));"), "4.08");
}

#[test]
fn version_1_keeps_its_names() {
    let source = "quintet-core 1  type float = int  const enum = 2
        fn match(struct: float, _: int) -> int { let new = struct; let (_, at) = (new, _); _ + at }
        fn sqrt(import: int) -> int { import }
        entry fn main() { print(sqrt(match(1, enum))); }";
    let program = text::parse(source).unwrap();
    assert_eq!(output_of(&program), "3");
    assert!(text::print(&program).starts_with("quintet-core 1\n\nfn match(struct: int, _: int)"));
}

#[test]
fn tokens_are_classed_by_the_files_version() {
    use TokenClass::*;
    let classes = |text: &str| text::classify(text).skip(4).map(|token| token.class).collect::<Vec<_>>();
    assert_eq!(classes("quintet-core 1 new at \"\" 1.5 @"), [Name, Name, String, Integer, Punctuation, Integer, Error]);
    assert_eq!(classes("quintet-core 2 new at at \"\" 1.5"), [Keyword, Name, Keyword, String, Integer]);
    assert_eq!(classes("quintet-core 2 @ :: =>"), [Punctuation; 3]);
}
