use quintet::{Engine, Level, Target};

use super::*;

/// The output or the error, on which every engine and level must agree.
fn outcome(text: &str, input: &str) -> String {
    let compiler = Compiler::new(&Brainfuck);
    let compilers = [compiler.clone().engine(Engine::Interpreter), compiler.clone().level(Level::O0), compiler];
    let [expected, others @ ..] = compilers.map(|compiler| {
        let mut output = Vec::new();
        let ending = compiler.compile("a.b", text).and_then(|program| program.run(&[], input.as_bytes(), &mut output));
        ending.map_or_else(|error| error.to_string(), |_| String::from_utf8(output).unwrap())
    });
    assert_eq!(others, [&*expected; 2]);
    expected
}

#[test]
fn runs_programs() {
    assert_eq!(outcome(ALPHABET, ""), "abcdefghijklmnopqrstuvwxyz\n");
    // The end of input reads as 255, which one more wraps to 0.
    assert_eq!(outcome("reverse « >,+[>,+]<[-.<]", "drawer"), "reward");
    assert_eq!(outcome("", ""), "");
}

#[test]
fn errors_have_places() {
    assert_eq!(outcome("+\n+[>+]", ""), "a.b:2:4: error: index out of bounds");
    assert!(outcome("+[-]]", "").starts_with("error[E0013]: this `]` closes nothing\n --> a.b:1:5"));
    assert!(outcome(&["[", "]"].map(|bracket| bracket.repeat(10_001)).concat(), "").contains("E0014"));
}

#[test]
fn builds_for_every_target() {
    let starts: [(_, &[u8]); 4] = [
        (Target::X86_64Linux, b"\x7fELF"),
        (Target::Aarch64Linux, b"\x7fELF"),
        (Target::Wasm, b"\0asm"),
        (Target::C, b"/"),
    ];
    for (target, start) in starts {
        assert!(Compiler::new(&Brainfuck).build("a.b", ALPHABET, target).unwrap().starts_with(start), "{target:?}");
    }
}

#[test]
fn the_manual_quotes_truly() {
    let page = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/own-language.md")).unwrap();
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let warnings = Compiler::new(&Brainfuck).compile("a.b", "[comment] +[]").unwrap().warnings().to_string();
    let code = [include_str!("main.rs"), include_str!("brainfuck/mod.rs"), include_str!("brainfuck/tools.rs")].concat();
    let truth = words(&[&*code, &outcome("+[\n  >+[\n    -\n  <-\n]", ""), &warnings].join("\n"));
    // What needs the command's crate is checked by its tests.
    let is_quotation =
        |block: &&str| !block.starts_with("sh") && !block.contains("quintet_cli") && !block.contains("quintet-cli");
    for block in page.split("```").skip(1).step_by(2).filter(is_quotation) {
        let quoted = words(block.split_once('\n').unwrap().1);
        assert!(truth.contains(&quoted), "{block}\nis not in\n{truth}");
    }
}
