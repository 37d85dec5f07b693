//! Instances, host functions and fuel, as a host meets them on each engine and level.

mod fuel;
mod host_functions;
mod instances;
mod stopping;
mod values;

use std::fmt::Debug;
use std::io::empty;

use quintet::{Compiler, Engine, Error, Level, Program};

/// A compiler for core, with limits that a test soon reaches.
fn core() -> Compiler<'static> {
    Compiler::for_language("qir").unwrap().max_heap(1 << 20).max_stack(1 << 20)
}

/// Items of core, in the interpreter and as machine code of each level. Their first line is line 1 of `script.qir`.
#[track_caller]
fn compiled(compiler: &Compiler, items: &str) -> [Program; 4] {
    let at = |level| compiler.clone().level(level);
    let compilers = [compiler.clone().engine(Engine::Interpreter), at(Level::O0), at(Level::O1), at(Level::O2)];
    compilers.map(|compiler| {
        compiler.compile("script.qir", format!("quintet-core 2 {items}")).unwrap_or_else(|error| panic!("{error}"))
    })
}

#[track_caller]
fn message<T: Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

/// How a run-time error starts if its place is the first `needle` in these items, past their first line.
fn place(items: &str, needle: &str) -> String {
    let before = &items[..items.find(needle).expect("the needle is there")];
    let column = before.len() - before.rfind('\n').expect("it is past the first line");
    format!("script.qir:{}:{column}: error:", before.matches('\n').count() + 1)
}

fn output_of(program: &Program) -> String {
    let mut output = Vec::new();
    program.run(&[], empty(), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}
