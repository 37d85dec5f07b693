//! Puts every file in `tests/programs` and `examples` through every engine, level and target.
//!
//! A test is named `PATH::MODE`, so any part of that picks some:
//!
//! ```sh
//! cargo test -p quintet-cli --test programs -- lama/      # one language
//! cargo test -p quintet-cli --test programs -- ::wasm     # one mode
//! ```
//!
//! A mode whose tool is not installed is skipped, which is a failure where `CI=true`.

mod expectations;
mod modes;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::{env, fs};

use libtest_mimic::{Arguments, Trial};

use expectations::Expectations;
use modes::MODES;

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    env::set_current_dir(root).expect("the workspace exists");
    let files: Vec<PathBuf> = ["tests/programs", "examples"].iter().flat_map(entries).flat_map(entries).collect();
    assert!(!files.is_empty(), "there are no test programs");
    let programs: Vec<Arc<Expectations>> = files.into_iter().filter_map(Expectations::read).map(Arc::new).collect();

    let is_ci = env::var("CI").is_ok_and(|value| value == "true");
    let mut trials = Vec::new();
    for mode in MODES {
        let missing = mode.missing_tool();
        if let Some(tool) = missing {
            eprintln!("skipping the mode `{}`: `{tool}` is not installed", mode.name);
        }
        for program in programs.iter().filter(|program| !mode.is_skipped_by(program)).cloned() {
            let name = format!("{}::{}", program.path.display(), mode.name);
            let trial = Trial::test(name, move || match missing {
                Some(tool) => Err(format!("`{tool}` is not installed").into()),
                None => Ok(mode.test(&program)?),
            });
            trials.push(trial.with_ignored_flag(missing.is_some() && !is_ci));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// What a folder holds, in order. Anything else holds nothing.
fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}
