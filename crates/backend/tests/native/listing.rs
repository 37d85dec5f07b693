//! Listings name what they refer to, and lead back to the source.

use quintet_backend::native::{Architecture, Cpu, Listings, Target};
use quintet_source::Span;
use quintet_ssa::Level;
use quintet_ssa::ir::{Binary, Callee, Exit, Line, Module, Op};

use crate::sketch::{Sketch, function, module};

const CALL: Span = Span::new(10, 20);

/// A function with a branch, a call, a function's address and a wide constant.
fn sample() -> Module {
    let mut main = Sketch::new("main", 1, 1);
    let [count] = main.params();
    let otherwise = main.unless(count);
    let masked = main.with_int(Binary::Xor, count, 0x1234_5678_9abc);
    let call = main.call(Callee::Direct(function(0)), &[masked], 1)[0];
    main.leave(Exit::Return([call][..].into()), otherwise);
    let address = main.unplaced(Op::FunctionAddress(function(0)));
    let mut module = module([main.give(address)]);
    module.functions[function(0)][count].name = Some(module.names.push("count".into()));
    module.functions[function(0)][call].span = CALL;
    module.functions[function(0)].blocks.items_mut()[0].prefers_first = true;
    module
}

fn listings(module: &Module, architecture: Architecture) -> Listings<'_> {
    Listings::new(module, Level::O1, Target { architecture, cpu: Cpu::Baseline }).unwrap()
}

/// The lines as text, with those of the call marked.
fn text(lines: Vec<Line>) -> String {
    lines.iter().map(|line| format!("{} {}\n", if line.span == CALL { '>' } else { '|' }, line.text)).collect()
}

#[test]
fn clif_names_variables_and_callees() {
    insta::assert_snapshot!(text(listings(&sample(), Architecture::X86_64).clif(function(0))));
}

#[test]
fn assembly_has_labels_and_names() {
    let assembly = |architecture| text(listings(&sample(), architecture).assembly(function(0)).unwrap());
    insta::assert_snapshot!([Architecture::X86_64, Architecture::Aarch64].map(assembly).join("\n"));
}
