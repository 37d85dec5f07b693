//! The interpreter's heap. A debug build also asserts after every run that no object is left.

use std::cell::Cell;
use std::{io, thread};

use quintet::core::interpreter::{self, Host, Stop};
use quintet::core::text;
use quintet::source::Span;

const NODES: &str = "
    struct Node { next: Link }
    enum Link { End, To(Node), Items(array<Link>), Pair((int, Link)), Later(fn() -> Link) }
    fn same(link: Link) -> Link { link }
    fn knot() -> Node { let node = new Node { next: Link::End }; node.next = Link::To(node); node }";

/// How the body of an entry ends, and whether it made a cycle. The host has little stack.
fn run(body: &str, max_heap: u64) -> (Result<i64, Stop>, bool) {
    let program = text::parse(&format!("quintet-core 2 {NODES} entry fn main() -> int {{ {body} }}")).unwrap();
    let run = move || {
        let (mut input, mut output, made_a_cycle) = (io::empty(), io::sink(), Cell::new(false));
        let host = Host { max_heap, made_a_cycle: Some(&made_a_cycle), ..Host::new(&mut input, &mut output) };
        (interpreter::call(&program, program.entry.unwrap(), &[], host), made_a_cycle.get())
    };
    thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap()
}

fn out_of_memory() -> Result<i64, Stop> {
    Err(Stop::Error { message: "out of memory".to_owned(), span: Span::NONE })
}

#[test]
fn chains_and_rings_of_every_kind_take_no_stack() {
    let links =
        ["To(new Node { next: link })", "Items(new_array(2, link))", "Pair((1, link))", "Later(closure same(link))"];
    for (ending, is_ring) in [("first.next = Link::End", false), ("first.next = link", true)] {
        for wrap in links {
            let chain = format!(
                "let first = new Node {{ next: Link::End }};
                let (link, n) = (Link::To(first), 0);
                while n < 20_000 {{ link = Link::{wrap}; n += 1; }}
                {ending};"
            );
            // The heap has room for one of them, and not for three.
            let body = format!("{{ {chain} }} {{ {chain} }} {chain} n");
            assert_eq!(run(&body, 7 << 20), (Ok(20_000), is_ring), "{wrap}");
        }
    }
}

#[test]
fn cycles_are_collected_before_the_smallest_heap_is_full() {
    let body = "let (kept, n) = (knot(), 0);
        while n < 5000 { knot(); n += 1; }
        match kept.next { Link::To(node) => to_int(node == kept), _ => 0 }";
    assert_eq!(run(body, 4 << 10), (Ok(1), true));
}

#[test]
fn a_run_that_ends_early_leaves_no_cycle() {
    assert_eq!(run("let kept = knot(); exit(7)", u64::MAX), (Err(Stop::Exit(7)), true));
    let hoard = "let link = Link::To(knot()); loop { link = Link::Pair((0, link)); }";
    assert_eq!(run(hoard, 1 << 20), (out_of_memory(), true));
}

#[test]
fn arrays_of_numbers_take_the_room_of_their_items() {
    for (array, length) in [("new_bytes(n)", 1 << 20), ("new_array(n, true)", 1 << 20), ("new_array(n, 0.5)", 1 << 17)]
    {
        let make = |length: i64| run(&format!("let n = {length}; length({array})"), (1 << 20) + 4096).0;
        assert_eq!([make(length), make(length + 4096)], [Ok(length), out_of_memory()], "{array}");
    }
}

#[test]
fn an_array_that_no_system_could_hold_is_out_of_memory() {
    for array in ["new_bytes(n)", "new_array(n)", "new_array(n, 0.5)", "new_array(n, Link::End)"] {
        for length in [1 << 56, i64::MAX] {
            assert_eq!(run(&format!("let n = {length}; length({array})"), u64::MAX).0, out_of_memory(), "{array}");
        }
    }
}

#[test]
fn the_float_functions_take_none_of_the_heap() {
    assert_eq!(run("to_int(1000.0 * sin(1e22))", 2 << 10).0, Ok(-852));
}
