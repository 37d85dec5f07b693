//! The tests of the front ends, in one binary.

mod codes;
mod fixes;
mod fnc;
mod format;
mod lama;
mod limits;
mod mutations;
mod snapshots;
mod soundness;
mod views;
mod warnings;

use std::fs;
use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed, TestRunner};
use quintet_lang::Language;
use quintet_source::Source;

/// The files in a folder, given from this crate's, that have the ending of a language; in order.
fn sources(folder: &str, language: &dyn Language) -> Vec<(PathBuf, Source)> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(language.name()));
    let mut paths: Vec<PathBuf> = entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| language.endings().iter().any(|&ending| path.extension() == Some(ending.as_ref())));
    paths.sort();
    let read = |path: &Path| Source::decode(path.file_name().unwrap().to_string_lossy(), fs::read(path).unwrap());
    paths.into_iter().map(|path| (path.clone(), read(&path))).collect()
}

/// Runs a property test from a fixed seed, unless `PROPTEST_RNG_SEED` gives another.
fn seeded_runner() -> TestRunner {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(5);
    }
    TestRunner::new(config)
}
