//! Machine code, on hand-made SSA that no front end gives reliably.

#[path = "../portable/cases.rs"]
mod cases;
mod division;
mod executable;
mod instance;
mod listing;
#[allow(dead_code, reason = "the other back ends' tests use the rest")]
#[path = "../portable/sketch.rs"]
mod sketch;

use std::io;
use std::sync::Arc;

use quintet_backend::native::{Architecture, Code, Cpu, Error, Instance, Listings, Settings, Stop, Target};
use quintet_ssa::Level;
use quintet_ssa::ir::{Binary, Callee, Edge, Exit, Export, Function, Import, Module, Op, Value, Width};
use quintet_ssa::system::System;

use sketch::{Sketch, function};

cases::test_each_with!(expect_everywhere);

/// Checks the words that a module writes, in memory and as executables.
fn expect_everywhere(module: &Module, expected: &[i64]) {
    let mut outputs = vec![Vec::new()];
    let ending = instantiate(module, Level::O1).run(&[], &mut io::empty(), &mut outputs[0]);
    assert!(matches!(ending, Ok(0)));
    #[cfg(target_os = "linux")]
    outputs.extend(executable::commands(module).iter_mut().map(|command| command.output().unwrap().stdout));
    for (index, output) in outputs.iter().enumerate() {
        let words = output.as_chunks().0.iter().map(|&word| i64::from_le_bytes(word));
        let difference = words.clone().zip(expected).enumerate().find(|(_, (word, expected))| word != *expected);
        assert_eq!((difference, words.len()), (None, expected.len()), "in run {index}");
    }
}

#[test]
fn any_status_ends_a_run() {
    for status in [0, 1, 126, 255] {
        let module = sketch::exiting(status);
        let ending = instantiate(&module, Level::O1).run(&[], &mut io::empty(), &mut io::sink());
        assert!(matches!(ending, Ok(code) | Err(Stop::Exit(code)) if code == status.into()));
        #[cfg(target_os = "linux")]
        for mut command in executable::commands(&module) {
            assert_eq!(command.status().unwrap().code(), Some(status));
        }
    }
}

#[test]
fn an_import_is_refused_by_name() {
    let mut module = sketch::exiting(0);
    module.imports.push(Import { name: "uncalled".into(), params: Vec::new(), result: None, is_pure: true });
    let target = Target { architecture: Architecture::Aarch64, cpu: Cpu::Baseline };
    let built = quintet_backend::native::executable(&module, Level::O1, target, None);
    for error in [built.err(), Listings::new(&module, Level::O1, target).err()] {
        assert!(matches!(&error, Some(error @ Error::Import(_)) if error.to_string().contains("`uncalled`")));
    }
}

/// A module whose first function is its entry, and also an export of that arity.
fn hosted(arity: usize, functions: impl IntoIterator<Item = Function>) -> Module {
    let exports = vec![Export::of_integers("f", arity, function(0))];
    Module { exports, entry_arity: arity, ..sketch::module(functions) }
}

/// An instance with a stack of 4 MiB.
fn instantiate(module: &Module, level: Level) -> Instance {
    let settings = Settings { max_stack: 4 << 20, ..Settings::default() };
    // SAFETY: the modules of these tests keep to their own memory, and check the stack where they recurse.
    #[allow(unsafe_code)]
    let code = unsafe { Code::compile(module, level) }.unwrap();
    Instance::new(Arc::new(code), settings).unwrap()
}

/// Calls the export, with no input or output.
fn call(instance: &mut Instance, args: &[i64]) -> Result<i64, Stop> {
    instance.call(0, args, &mut io::empty(), &mut io::sink())
}

impl Sketch {
    /// One of the integers that a host passes to an export.
    fn argument(&mut self, index: i32) -> Value {
        let [arguments] = self.params();
        self.op(Op::Load(Width::Word, 8 * index), &[arguments])
    }

    fn system(&mut self, system: System, args: &[Value]) -> Value {
        self.op(Op::System(system), args)
    }

    fn give(self, result: Value) -> Function {
        self.finish(Exit::Return([result][..].into()))
    }
}

/// The second function of a module: recurses until the stack is full, and gives its argument plus the depth.
fn descend() -> Function {
    let mut descend = Sketch::new("descend", 1, 1);
    let [depth] = descend.params();
    let has_room = descend.op(Op::StackHasRoom, &[]);
    let full = descend.unless(has_room);
    let deeper = descend.with_int(Binary::Add, depth, 1);
    let result = descend.call(Callee::Direct(function(1)), &[deeper], 1);
    descend.leave(Exit::Return(result.into()), full);
    descend.give(depth)
}

/// Copies standard input to standard output, a byte for each write, and gives what the last read or write gave.
fn copy_input() -> Function {
    let mut main = Sketch::new("main", 1, 1);
    let (one, buffer) = (main.int(1), main.unplaced(Op::Context(sketch::SCRATCH)));
    let (again, _) = main.block(0);
    main.leave(Exit::Jump(Edge::new(again, &[])), again);
    let count = main.system(System::Read, &[buffer, one]);
    let at_end = main.unless(count);
    let written = main.system(System::Write, &[one, buffer, one]);
    let has_written = main.with_int(Binary::Eq, written, 1);
    let failed = main.unless(has_written);
    main.leave(Exit::Jump(Edge::new(again, &[])), at_end);
    main.leave(Exit::Return([count][..].into()), failed);
    main.give(written)
}
