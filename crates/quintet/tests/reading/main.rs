//! SSA that is read back: what is refused, what is checked while it runs, and that nothing else gets through.
//!
//! That every test program behaves the same once it is read back is tested with the command, in the modes `ssa-text`
//! and `ssa-json`.

mod guards;
mod mistakes;
mod mutations;
mod round_trip;
mod running;

use std::fs;
use std::path::Path;

use quintet::source::Source;
use quintet::stages::ssa::Observer;
use quintet::stages::ssa::ir::Module;
use quintet::stages::{Goal, Stage, Watcher, translate};
use quintet::{Compiler, Level};

/// These two use every operation that a user may, but for calls of imports.
const EVERYTHING: &str = include_str!("everything.ssa");
const DATA: &str = include_str!("data.ssa");
/// It has each kind of thing that version 2 of core adds, but for imports.
const CORE_DATA: &str = include_str!("data.qir");

fn ssa() -> Compiler<'static> {
    Compiler::for_language("ssa").unwrap()
}

fn core() -> Compiler<'static> {
    Compiler::for_ending("qir").unwrap()
}

/// The programs in `examples`, and those above.
fn programs() -> Vec<(Compiler<'static>, Source)> {
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    let mut paths = Vec::from_iter(entries(&examples).flat_map(|folder| entries(&folder)));
    paths.sort();
    let read = |path: &Path| {
        let compiler = Compiler::for_ending(path.extension()?.to_str()?)?;
        Some((compiler, Source::decode(path.file_name()?.to_str()?, fs::read(path).unwrap())))
    };
    let mut programs = vec![
        (ssa(), Source::new("everything.ssa", EVERYTHING)),
        (ssa(), Source::new("data.ssa", DATA)),
        (core(), Source::new("data.qir", CORE_DATA)),
    ];
    programs.extend(paths.iter().filter_map(|path| read(path)));
    assert!(programs.len() > 5);
    programs
}

/// Compiles a program, and shows `see` the module after each pass.
fn watch(compiler: &Compiler, source: &Source, level: Level, see: impl FnMut(&'static str, &Module)) {
    struct Spy<F>(F);
    impl<F: FnMut(&'static str, &Module)> Watcher for Spy<F> {}
    impl<F: FnMut(&'static str, &Module)> Observer for Spy<F> {
        fn after(&mut self, pass: &'static str, module: &Module) {
            self.0(pass, module);
        }
    }
    let goal = Goal::Show { stage: Stage::Ssa, runtime: false };
    translate(&compiler.clone().level(level), source.clone(), goal, &mut Spy(see)).unwrap();
}
