//! `--audit-memory` finds a leak and a double free of each kind of object. The faults are planted in finished modules.
#![allow(unsafe_code)]

use std::io;
use std::sync::Arc;

use quintet::Level;
use quintet::stages::backend::native::{Code, Instance, Settings, Stop};
use quintet::stages::ssa::ir::{Callee, Module, Op};
use quintet::stages::ssa::{Options, compile};

/// A type, and how `make(n)` makes one.
const KINDS: [(&str, &str); 9] = [
    ("string", "to_string(to_float(n))"),
    ("bytes", "new_bytes(n)"),
    ("array<float>", "new_array(n, 0.5)"),
    ("array<(int, string)>", "new_array(n, (1, to_string(n)))"),
    ("Node", "new Node { next: Link::End }"),
    ("Link", "Link::To(new Node { next: Link::End })"),
    ("fn() -> int", "closure count(new_bytes(n))"),
    ("Node", "let node = new Node { next: Link::End }; node.next = Link::To(node); node"),
    ("Node", "let node = new Node { next: Link::End }; node.next = Link::To(new Node { next: Link::End }); node"),
];

/// Runs a program whose `main` makes one object, and releases it this many times.
fn audit((ty, body): (&str, &str), releases: usize) -> Result<i64, String> {
    let text = format!(
        "quintet-core 2
        struct Node {{ next: Link }}
        enum Link {{ End, To(Node) }}
        fn count(all: bytes) -> int {{ length(all) }}
        fn make(n: int) -> {ty} {{ {body} }}
        entry fn main(n: int) {{ make(n); }}"
    );
    let options = Options { level: Level::O0, audit: true, ..Options::default() };
    let mut module = compile(&quintet::core::text::parse(&text).unwrap(), &options, &mut ());
    repeat_release(&mut module, releases);
    // SAFETY: the one fault is on a small block, which stays mapped, and the audit stops the run at its first use.
    let code = unsafe { Code::compile(&module, Level::O0) }.unwrap();
    let mut instance = Instance::new(Arc::new(code), Settings { max_stack: 4 << 20, ..Settings::default() }).unwrap();
    instance.run(&[3], &mut io::empty(), &mut io::sink()).map_err(|stop| match stop {
        Stop::Abort { message, .. } => message,
        other => panic!("{other:?}"),
    })
}

fn repeat_release(module: &mut Module, times: usize) {
    let find = |name: &str| module.functions.iter().find(|(_, function)| &*function.name == name).unwrap().0;
    let (main, release) = (find("main"), Op::Call(Callee::Direct(find("release")), 0));
    let main = &mut module.functions[main];
    let entry = main.entry();
    let place = main[entry].body.iter().position(|&value| main[value].op == release).unwrap();
    let call = main[entry].body.remove(place);
    for _ in 0..times {
        let copy = main.values.push(main[call].clone());
        main[entry].body.insert(place, copy);
    }
}

#[test]
fn right_counts_pass() {
    KINDS.into_iter().for_each(|kind| assert_eq!(audit(kind, 1), Ok(0), "{kind:?}"));
}

#[test]
fn a_leak_is_found() {
    for kind in KINDS {
        assert_eq!(audit(kind, 0), Err("memory audit: an object was never freed".to_owned()), "{kind:?}");
    }
}

#[test]
fn a_double_free_is_found() {
    for kind in KINDS {
        assert_eq!(audit(kind, 2), Err("memory audit: an object was used after it was freed".to_owned()), "{kind:?}");
    }
}
