//! What is printed reads back as the same module.

use std::collections::HashSet;
use std::sync::Arc;

use quintet::Level;
use quintet::source::Source;
use quintet::stages::ssa::admit;
use quintet::stages::ssa::format::{self, Form};
use quintet::stages::ssa::ir::{Module, Phase};

use crate::{programs, watch};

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
            if !["lower", "strings", "count", "expand", "place"].contains(&pass) {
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
    let checks = |module: &Module| module.to_text(true).matches("require ").count();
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
            if ["inline", "strings"].contains(&pass) {
                match admit(&printed(module, Form::Text)) {
                    Ok(_) => admitted += 1,
                    Err(mistake) => assert!(mistake.message.contains("raw memory"), "{}: {mistake:?}", source.name()),
                }
            }
        });
    }
    assert!(admitted > programs().len());
}
