//! Compares every level of the optimiser with the interpreter, on generated programs.
//!
//! `cargo test` tries a few seeds of each language. `docs/testing.md` says how to run many.

mod built;
mod compare;
mod cycles;
mod generate;
mod reach;
mod read_back;
mod worker;

use std::env;
use std::ops::Range;

use compare::Verdict;
use generate::{Part, generate};
use worker::{Case, Worker};

const LANGUAGES: [&str; 6] = ["calc", "dsl", "nx", "fnc", "lama", "qir"];
const QUICK_SEEDS: Range<u64> = 0..25;
const QUICK_MODES: &str = "O0,O1,O2,audit|ssa,passes,skip|fuel,core";
/// One seed for each level. A program that is built takes a process or two of its own.
const BUILT_SEEDS: Range<u64> = 25..28;
/// Modes take turns, so that each program is compiled four times.
const LONG_MODES: &str = "O0|audit|ssa,O1|skip|fuel,O2,passes,core";
/// A run ends after this many finds, which by then are mostly the same one.
const MOST_FINDS: usize = 5;

#[test]
fn quick() {
    search(&LANGUAGES, QUICK_SEEDS, QUICK_MODES);
}

#[test]
fn quick_on_built_targets() {
    let targets = built::available_targets();
    if !targets.is_empty() {
        search(&LANGUAGES, BUILT_SEEDS, &targets.join(","));
    }
}

#[test]
#[ignore = "takes minutes"]
fn long() {
    let modes = env::var("QUINTET_MODES").unwrap_or_else(|_| LONG_MODES.to_owned());
    with_chosen_programs(100_000, |languages, seeds| search(languages, seeds, &modes));
}

#[test]
#[ignore = "prints a table, for whoever changes a pass or a generator"]
fn reach() {
    with_chosen_programs(1200, reach::print);
}

#[test]
#[ignore = "prints programs, for whoever changes a generator"]
fn show() {
    with_chosen_programs(1, |languages, seeds| {
        for (seed, language) in seeds.flat_map(|seed| languages.iter().map(move |language| (seed, language))) {
            println!("==== {language} seed {seed}\n{}", generate(language, seed, &[]).0);
        }
    });
}

#[test]
#[ignore = "the other tests run it as a process of its own"]
fn work() {
    worker::serve();
}

/// Passes on the languages and the seeds that the environment asks for.
fn with_chosen_programs(usual_count: u64, run: impl Fn(&[&str], Range<u64>)) {
    let number = |name: &str, default: u64| env::var(name).map_or(default, |text| text.parse().expect(name));
    let chosen = env::var("QUINTET_LANGUAGES").unwrap_or_else(|_| LANGUAGES.join(","));
    let languages = Vec::from_iter(chosen.split(','));
    let first = number("QUINTET_FIRST_SEED", 0);
    run(&languages, first..first + number("QUINTET_PROGRAMS", usual_count).div_ceil(languages.len() as u64));
}

/// How many of a language's programs do each thing.
#[derive(Clone, Default)]
struct Tally {
    failing: usize,
    cyclic: usize,
}

/// Tries each seed in each language, and prints what differs.
fn search(languages: &[&str], seeds: Range<u64>, modes: &str) {
    let mut worker = Worker::start(modes);
    let (mut finds, mut tried, mut tallies) = (0, 0, vec![Tally::default(); languages.len()]);
    for seed in seeds {
        for (language, tally) in languages.iter().zip(&mut tallies) {
            let case = Case { language: (*language).to_owned(), seed, pruned: Vec::new() };
            match worker.judge(&case) {
                Verdict::Same { fails, makes_a_cycle } => {
                    tally.failing += usize::from(fails);
                    tally.cyclic += usize::from(makes_a_cycle);
                }
                Verdict::Different { kind, detail } => {
                    report(&mut worker, case, &kind, detail);
                    finds += 1;
                }
            }
        }
        tried += 1;
        if finds >= MOST_FINDS {
            break;
        }
    }
    for (language, Tally { failing, cyclic }) in languages.iter().zip(tallies) {
        println!("{language}: {tried} programs, of which {failing} end in a run-time error and {cyclic} make a cycle");
    }
    assert_eq!(finds, 0, "some programs differ");
}

/// Prunes every part that the difference does not need, and prints what is left.
fn report(worker: &mut Worker, mut case: Case, kind: &str, mut detail: String) {
    let (mut program, mut parts) = generate(&case.language, case.seed, &[]);
    let mut needed: Vec<Part> = Vec::new();
    // Each try of a program that hangs would take the whole time limit.
    while let Some(&part) = parts.iter().find(|part| !needed.contains(part) && kind != worker::HANG) {
        case.pruned.push(part);
        let (smaller, smaller_parts) = generate(&case.language, case.seed, &case.pruned);
        match (smaller.size() < program.size()).then(|| worker.judge(&case)) {
            Some(Verdict::Different { kind: new_kind, detail: new_detail }) if new_kind == kind => {
                (program, parts, detail) = (smaller, smaller_parts, new_detail);
            }
            _ => needed.extend(case.pruned.pop()),
        }
    }
    println!("==== {} seed {}: {kind}\n{detail}", case.language, case.seed);
    for (option, names) in [("passes", &program.passes), ("skip", &program.skipped)] {
        if kind.starts_with(option) || detail.starts_with(option) {
            println!("--{option} {}", names.join(","));
        }
    }
    println!("{program}");
}
