//! Takes any bytes through a front end and, if they are a program, through to finished SSA.
//!
//! `cargo fuzz` turns debug assertions on, so the SSA verifier runs after every pass.

#[path = "../crates/lang/tests/soundness.rs"]
mod soundness;

use std::sync::Arc;

use quintet_core::Program;
use quintet_core::text::print;
use quintet_lang::{Entry, by_name};
use quintet_source::Source;
use quintet_ssa::format::{self, Form};
use quintet_ssa::{Environment, Level, Options};

/// Panics on any fault.
pub fn compile(language: &str, bytes: &[u8]) {
    let source = Source::decode("fuzz", bytes.to_vec());
    if let Some(program) = soundness::assert_sound(by_name(language).unwrap(), &source) {
        assert_text_form_reads_back(&program);
        if language == "qir" {
            assert_formatting_keeps_the_core(&source, &program);
        }
        quintet_ssa::compile(&program, &options_for(bytes), &mut ());
    }
}

/// The same for SSA in either form.
pub fn compile_ssa(bytes: &[u8]) {
    let source = Arc::new(Source::decode("fuzz", bytes.to_vec()));
    match quintet_ssa::admit(&source) {
        Ok(admitted) => {
            for form in [Form::Text, Form::Json] {
                let printed = Arc::new(Source::new("printed.ssa", format::write(admitted.module(), form, false, None)));
                if let Err(mistake) = quintet_ssa::admit(&printed) {
                    panic!("{}\n{}", mistake.short(&printed), printed.text());
                }
            }
            admitted.compile(&options_for(bytes), &mut ());
        }
        Err(mistake) => assert!(mistake.render(&source, false).contains("fuzz:")),
    }
}

/// The length picks the options, so that every input is still a file that `quintet` can be given.
fn options_for(bytes: &[u8]) -> Options<'static> {
    let level = [Level::O2, Level::O2, Level::O1, Level::O0][bytes.len() % 4];
    let environment = Environment::Hosted { exports: true, interruptible: bytes.len().is_multiple_of(5) };
    Options { level, environment, audit: bytes.len().is_multiple_of(7), ..Options::default() }
}

/// What is read back may number its names anew, so it is the second printing that must not change again.
fn assert_text_form_reads_back(program: &Program) {
    let read_back = |printed: &str| print(&read_core(printed));
    let once = read_back(&print(program));
    assert_eq!(read_back(&once), once);
}

fn assert_formatting_keeps_the_core(source: &Source, program: &Program) {
    if let Ok(formatted) = quintet_lang::format(by_name("qir").unwrap(), source) {
        assert_eq!(print(&read_core(&formatted)), print(program), "in:\n{formatted}");
    }
}

fn read_core(text: &str) -> Program {
    let source = Source::new("printed.qir", text);
    let (analysis, diagnostics) = quintet_lang::analyse(by_name("qir").unwrap(), &source);
    assert!(!diagnostics.has_errors(), "{}\n{text}", diagnostics.short(&source));
    analysis.lower(Entry::Optional).unwrap()
}
