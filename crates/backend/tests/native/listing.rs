//! Listings name what they refer to, and lead back to the source.

use std::collections::HashSet;

use quintet_backend::native::{Architecture, Cpu, Listings, Target};
use quintet_source::Span;
use quintet_ssa::Level;
use quintet_ssa::ir::{Binary, Callee, Edge, Exit, Float, Line, Module, Op, Switch, Type};

use crate::cases;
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

#[test]
fn tables_and_floats_are_shown_as_data() {
    let (mut sketch, params) = Sketch::of_types("choose", &[Type::Int, Type::Float], &[Type::Float]);
    let (scale, keep) = (sketch.block(0).0, sketch.block(0).0);
    let edges = vec![Edge::new(scale, &[]), Edge::new(keep, &[])];
    sketch.leave(Exit::Switch(params[0], Box::new(Switch { table: vec![0, 1, 0], edges })), scale);
    let tenth = sketch.float(0.1);
    let scaled = sketch.op(Float::Mul.into(), &[tenth, params[1]]);
    sketch.leave(Exit::Return([scaled][..].into()), keep);
    let module = module([sketch.give(params[1])]);

    let assembly = |architecture| text(listings(&module, architecture).assembly(function(0)).unwrap());
    let clif = text(listings(&module, Architecture::X86_64).clif(function(0)));
    insta::assert_snapshot!([clif, assembly(Architecture::X86_64), assembly(Architecture::Aarch64)].join("\n"));
}

#[test]
fn every_byte_of_a_long_function_is_understood() {
    for (module, _) in [cases::switches(), cases::float_constants(), cases::unary_floats(), cases::binary_floats()] {
        for architecture in [Architecture::X86_64, Architecture::Aarch64] {
            let text = text(listings(&module, architecture).assembly(function(0)).unwrap());
            let labels: HashSet<_> =
                text.lines().filter_map(|line| line.strip_prefix("| ")?.strip_suffix(':')).collect();
            for word in text.split([' ', '\n', '[', ']', ',']) {
                assert!(
                    ![".byte", ".inst"].contains(&word)
                        && (!word.starts_with(".L") || labels.contains(word.trim_end_matches(':'))),
                    "{word}"
                );
            }
        }
    }
}
