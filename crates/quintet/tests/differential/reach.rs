//! Counts the generated programs that each pass changes. The search says little about a pass that few of them reach.

use std::collections::BTreeSet;
use std::ops::Range;

use quintet::Compiler;
use quintet::source::Source;
use quintet::stages::ssa::ir::Module;
use quintet::stages::ssa::{Observer, PASSES};
use quintet::stages::{Goal, Stage, Watcher, translate};

use crate::generate::generate;

/// Prints the percentage for each pass and language.
pub fn print(languages: &[&str], seeds: Range<u64>) {
    let changes = |language: &&str| Vec::from_iter(seeds.clone().map(|seed| passes_that_change(language, seed)));
    let columns = Vec::from_iter(languages.iter().map(changes));
    println!("{:16}{}", "", String::from_iter(languages.iter().map(|language| format!("{language:>6}"))));
    for pass in PASSES {
        let share = |programs: &Vec<BTreeSet<&str>>| {
            let changed = programs.iter().filter(|passes| passes.contains(pass.name)).count();
            format!("{:5}%", (100 * changed).div_ceil(programs.len()))
        };
        println!("{:16}{}", pass.name, String::from_iter(columns.iter().map(share)));
    }
}

fn passes_that_change(language: &str, seed: u64) -> BTreeSet<&'static str> {
    let (source, mut changes) = (Source::new("", generate(language, seed, &[]).0.source), Changes::default());
    let goal = Goal::Show { stage: Stage::Ssa, runtime: false };
    translate(&Compiler::for_language(language).unwrap(), source, goal, &mut changes).unwrap();
    changes.passes
}

#[derive(Default)]
struct Changes {
    /// The number of functions, and the text of those that something calls.
    latest: (usize, String),
    passes: BTreeSet<&'static str>,
}

impl Observer for Changes {
    fn after(&mut self, pass: &'static str, module: &Module) {
        let before = std::mem::replace(&mut self.latest, (module.functions.len(), module.to_text(false)));
        self.passes.extend((before != self.latest).then_some(pass));
    }
}

impl Watcher for Changes {}
