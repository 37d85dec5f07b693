//! Shows what each pass does. A case is a source file, in any language, in the folder that bears the pass's name. The
//! snapshot beside it holds the source, the functions that the pass changed as they were before and after, and its
//! remarks.
//!
//! | in a comment | meaning |
//! |---|---|
//! | `left alone: WHY` | the pass must change nothing; without this, it must change something |
//! | `repeat: N` | the line that the comment ends stands there `N` times |
//!
//! To add a case or to accept a change, run this and read what `git diff` shows:
//!
//! ```sh
//! INSTA_UPDATE=always cargo test -p quintet --test passes
//! ```

mod watch;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};
use quintet::Compiler;
use quintet::lang::{self, Language};
use quintet::source::Source;
use quintet::stages::ssa::PASSES;
use quintet::stages::{Goal, Stage, translate};

use watch::{Listing, Run, Watch};

const LEFT_ALONE: &str = "left alone: ";
const REPEAT: &str = "repeat: ";

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes");
    let mut trials = Vec::new();
    for pass in PASSES.iter().map(|pass| pass.name) {
        let cases = Vec::from_iter(entries(&root.join(pass)).into_iter().filter_map(|path| Case::read(pass, path)));
        if cases.iter().all(Case::is_left_alone) {
            trials.push(Trial::test(pass, || Err("no case shows this pass at work".into())));
        }
        trials
            .extend(cases.into_iter().map(|case| Trial::test(format!("{pass}/{}", case.name()), move || case.test())));
    }
    for folder in entries(&root).into_iter().filter(|path| path.is_dir()) {
        if !PASSES.iter().any(|pass| folder.ends_with(pass.name)) {
            trials.push(Trial::test(folder.display().to_string(), || Err("there is no such pass".into())));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// What a folder holds, in order.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::from_iter(fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()));
    paths.sort();
    paths
}

struct Case {
    pass: &'static str,
    path: PathBuf,
    language: &'static dyn Language,
    text: String,
}

impl Case {
    /// Nothing, if the file is in no language.
    fn read(pass: &'static str, path: PathBuf) -> Option<Case> {
        let language = lang::by_ending(path.extension()?.to_str()?)?;
        Some(Case { pass, text: fs::read_to_string(&path).unwrap(), path, language })
    }

    fn name(&self) -> &str {
        self.path.file_stem().unwrap().to_str().unwrap()
    }

    fn is_left_alone(&self) -> bool {
        self.text.contains(LEFT_ALONE)
    }

    fn source(&self) -> Source {
        let times = |line: &str| line.split_once(REPEAT).map_or(1, |(_, count)| count.parse().expect("a count"));
        Source::new(
            self.name(),
            String::from_iter(self.text.lines().map(|line| format!("{line}\n").repeat(times(line)))),
        )
    }

    fn test(&self) -> Result<(), Failed> {
        let (mut watch, goal) = (Watch::new(self.pass), Goal::Show { stage: Stage::Ssa, runtime: false });
        translate(&Compiler::for_language(self.language.name())?, self.source(), goal, &mut watch)?;
        let first = watch.runs.first().ok_or("the pass did not run")?;

        let mut snapshot = self.text.clone();
        let mut section = |title: &str, lines: String| snapshot += &format!("\n======== {title}\n{lines}");
        let changes = Vec::from_iter(watch.runs.iter().zip(1..).filter(|(run, _)| run.before != run.after));
        for &(Run { before, after }, number) in &changes {
            let which = if watch.runs.len() > 1 { format!(" (run {number})") } else { String::new() };
            section(&format!("before {}{which}", self.pass), join(before, |listing| !after.contains(listing)));
            section(&format!("after {}{which}", self.pass), join(after, |listing| !before.contains(listing)));
        }
        if changes.is_empty() {
            let functions = join(&first.before, |listing| listing.is_in_source);
            assert!(!functions.is_empty(), "none of the source's functions lasts until this pass");
            section(&format!("before and after {}", self.pass), functions);
        }
        if !watch.remarks.is_empty() {
            let source = self.source();
            let remarks = watch.remarks.iter().map(|remark| {
                let position = source.position(remark.span.start);
                format!("{}:{}: {}\n", position.line, position.column, remark.message)
            });
            section("remarks", remarks.collect());
        }

        match (self.is_left_alone(), changes.is_empty()) {
            (true, false) => return Err(format!("the pass must leave this alone\n\n{snapshot}").into()),
            (false, true) => return Err(format!("the pass changed nothing\n\n{snapshot}").into()),
            _ => {}
        }
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(self.path.parent().unwrap());
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        settings.bind(|| insta::assert_snapshot!(self.name(), snapshot));
        Ok(())
    }
}

fn join(listings: &[Listing], is_shown: impl Fn(&Listing) -> bool) -> String {
    Vec::from_iter(listings.iter().filter(|listing| is_shown(listing)).map(Listing::abridged)).join("\n")
}
