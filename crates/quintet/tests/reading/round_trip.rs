//! What is printed reads back as the same module.

use std::collections::HashSet;
use std::sync::Arc;

use quintet::Level;
use quintet::source::Source;
use quintet::stages::ssa::admit;
use quintet::stages::ssa::format::{self, Form, Places};
use quintet::stages::ssa::ir::{Module, Op, Phase, bits_of};

use crate::running::{outcome, program};
use crate::{CORE_DATA, core, programs, watch};

/// The text without the numbers of its values and blocks, which reading may change.
fn outline(module: &Module) -> String {
    let mut outline = String::new();
    for character in module.to_text(true).chars() {
        if !character.is_ascii_digit() || !outline.ends_with(['%', '.', 'b']) {
            outline.push(character);
        }
    }
    outline.replace("phase placed", "phase expanded")
}

fn printed(module: &Module, form: Form) -> Arc<Source> {
    Arc::new(Source::new("printed.ssa", format::write(module, form, true, None)))
}

#[test]
fn every_phase_reads_back_in_both_forms() {
    let mut phases = HashSet::new();
    for (compiler, source) in programs() {
        watch(&compiler, &source, Level::O2, |pass, module| {
            let is_telling = ["lower", "strings", "count", "expand", "place"].contains(&pass);
            if !is_telling && !source.name().starts_with("data.") {
                return;
            }
            phases.insert(format!("{:?}", module.phase));
            for source in [Form::Text, Form::Json].map(|form| printed(module, form)) {
                let (read, _) = format::read(&source).unwrap_or_else(|it| panic!("{}", it.short(&source)));
                assert_eq!(outline(&read), outline(module), "after {pass}");
            }
        });
    }
    assert_eq!(phases.len(), 5, "{phases:?}");
}

#[test]
fn lowered_code_gets_no_second_check() {
    let checks = |module: &Module| ["require ", "suspect("].map(|it| module.to_text(true).matches(it).count());
    for (compiler, source) in programs() {
        watch(&compiler, &source, Level::O0, |_, module| {
            if module.phase == Phase::Safe {
                assert_eq!(checks(admit(&printed(module, Form::Text)).unwrap().module()), checks(module));
            }
        });
    }
}

#[test]
fn optimised_code_is_admitted_unless_it_uses_raw_memory() {
    let mut admitted = 0;
    for (compiler, source) in programs() {
        watch(&compiler, &source, Level::O1, |pass, module| {
            if ["inline", "strings"].contains(&pass)
                || source.name().starts_with("data.") && module.phase <= Phase::High
            {
                match admit(&printed(module, Form::Text)) {
                    Ok(_) => admitted += 1,
                    Err(mistake) => assert!(mistake.message.contains("raw memory"), "{}: {mistake:?}", source.name()),
                }
            }
        });
    }
    assert!(admitted > programs().len());
}

fn read(text: &str) -> Module {
    let source = Arc::new(Source::new("t.ssa", text));
    format::read(&source).unwrap_or_else(|it| panic!("{}", it.short(&source))).0
}

#[test]
fn floats_keep_their_bits() {
    let edges = [0.0, -0.0, 0.1, 1e16, 1e-7, 5e-324, f64::MAX, f64::MIN, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
    let scattered = (1..500u64).map(|n| f64::from_bits(n.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
    for float in edges.into_iter().chain(scattered) {
        let module = read(&program(&format!("x = {float:e} -. {float:?}; return")));
        for form in [Form::Text, Form::Json] {
            let module = read(printed(&module, form).text());
            let function = &module.functions.items()[0];
            let args = &function.instructions().next().unwrap().args;
            assert_eq!([0, 1].map(|index| function[args[index]].op), [Op::FloatConst(bits_of(float)); 2]);
        }
    }
}

#[test]
fn imports_and_switches_are_printed_as_they_are_read() {
    let text = r#"quintet-ssa 1
entry import
import pure "square root"(float) -> float
import "ask"(string, bool) -> string
import "never called"()

function import(n.0) {
    x.1 = call import "square root"(2.0)
    s.2 = call import "ask"("why?", n.0)
    switch n.0 [0 | 2: b1(1), never: b2, 4095: b1(2)] else b2
b1(m.3):
    tail call import(m.3)
b2:
    return
}
"#;
    let module = read(text);
    assert!(admit(&printed(&module, Form::Json)).is_ok());
    assert_eq!(outline(&read(printed(&module, Form::Json).text())), outline(&module));
    let printed = module.to_text(false);
    for line in text.lines().filter(|line| line.starts_with("import")) {
        assert!(printed.contains(line), "{printed}");
    }
    assert!(outline(&module).contains("switch n. [0 | 2: b(1), never: b, 4095: b(2)] else b\n"), "{printed}");
}

#[test]
fn a_place_in_another_file_survives() {
    let source = Source::new("data.qir", CORE_DATA);
    let places = Places::new(Arc::new(source.clone()));
    let mut texts = Vec::new();
    watch(&core(), &source, Level::O0, |pass, module| {
        if pass == "lower" {
            texts.extend([Form::Text, Form::Json].map(|form| format::write(module, form, false, Some(&places))));
        }
    });
    assert_eq!(texts.len(), 2);
    for text in texts {
        assert_eq!(outcome(&text, &[5]), "tail0.5.7506510status 5");
        assert_eq!(outcome(&text, &[4]), "tail0.5.7565far.tig:12:5: error: division by zero");
        let error = outcome(&text, &[1]);
        assert!(error.starts_with("tail0.5data.qir:37:") && error.ends_with("index out of bounds"), "{error}");
    }
}
