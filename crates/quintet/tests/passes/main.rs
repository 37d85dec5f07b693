//! Shows what each pass does. A case is a file of SSA in the folder that bears the pass's name, and only that pass runs
//! on it. A case for `lower` is a source in any language. The snapshot beside a case holds the case, the functions that
//! the pass changed, and its remarks.
//!
//! | in a comment | meaning |
//! |---|---|
//! | `left alone: WHY` | the pass must change nothing, so there is no snapshot; without this, it must change something |
//! | `repeat: N` | the line that the comment ends stands there `N` times, with `$i` as 1 to `N` and `$p` as one less |
//!
//! `quintet emit ssa --before PASS FILE` prints what a pass is given for a source. The cases that were made so keep
//! their source in a comment, and those for the last passes have empty stand-ins for the runtime's functions.
//!
//! To add a case or to accept a change, run this and read what `git diff` shows:
//!
//! ```sh
//! INSTA_UPDATE=always cargo test -p quintet --test passes
//! ```

mod listing;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use libtest_mimic::{Arguments, Failed, Trial};
use quintet::Compiler;
use quintet::source::Source;
use quintet::stages::ssa::ir::Module;
use quintet::stages::ssa::{Environment, Observer, Options, PASSES, Pass, Remark, format, run_alone};
use quintet::stages::{Goal, Stage, Watcher, translate};

use listing::Listing;

const LEFT_ALONE: &str = "left alone: ";
const REPEAT: &str = "repeat: ";

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes");
    let mut trials = Vec::new();
    for pass in PASSES {
        let cases =
            Vec::from_iter(entries(&root.join(pass.name)).into_iter().filter_map(|path| Case::read(pass, path)));
        if cases.iter().all(Case::is_left_alone) {
            trials.push(Trial::test(pass.name, || Err("no case shows this pass at work".into())));
        }
        trials.extend(
            cases.into_iter().map(|case| Trial::test(format!("{}/{}", pass.name, case.name()), move || case.test())),
        );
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
    pass: &'static Pass,
    path: PathBuf,
    compiler: Compiler<'static>,
    text: String,
}

impl Case {
    /// Nothing, if the file is in no language.
    fn read(pass: &'static Pass, path: PathBuf) -> Option<Case> {
        let compiler = Compiler::for_ending(path.extension()?.to_str()?)?;
        Some(Case { pass, text: fs::read_to_string(&path).unwrap(), path, compiler })
    }

    fn name(&self) -> &str {
        self.path.file_stem().unwrap().to_str().unwrap()
    }

    fn is_left_alone(&self) -> bool {
        self.text.contains(LEFT_ALONE)
    }

    fn source(&self) -> Source {
        let mut text = String::new();
        for line in self.text.split_inclusive('\n') {
            let times = line.split_once(REPEAT).map_or(1, |(_, count)| count.trim().parse().expect("a count"));
            text.extend((0..times).map(|p| line.replace("$p", &p.to_string()).replace("$i", &(p + 1).to_string())));
        }
        Source::new(self.path.display().to_string(), text)
    }

    /// Runs the pass, and gives the functions as they were before it.
    fn run(&self, source: &Arc<Source>, watch: &mut Watch) -> Result<Vec<Listing>, Failed> {
        if self.pass.name == "lower" {
            translate(&self.compiler, Source::clone(source), Goal::Show { stage: Stage::Ssa, runtime: false }, watch)?;
            return Ok(Vec::new());
        }
        if self.compiler.language().name() != "ssa" {
            return Err(format!("a case is SSA: `quintet emit ssa --before {} FILE` makes one", self.pass.name).into());
        }
        let (module, _) = format::read(source).map_err(|mistake| mistake.render(source, false))?;
        let before = listing::list(&module);
        let environment = Environment::Hosted { exports: true, interruptible: false };
        run_alone(self.pass, module, &Options { environment, ..Options::default() }, watch);
        Ok(before)
    }

    fn test(&self) -> Result<(), Failed> {
        let source = Arc::new(self.source());
        let mut watch = Watch { pass: self.pass.name, after: Vec::new(), remarks: Vec::new() };
        let before = self.run(&source, &mut watch)?;
        let changes = listing::changes(&before, &watch.after);

        let mut snapshot = format!("{}\n======== after {}\n{}", self.text, self.pass.name, changes.join("\n"));
        if !watch.remarks.is_empty() {
            snapshot += "\n======== remarks\n";
        }
        for Remark { span, message, .. } in &watch.remarks {
            snapshot += &format!("at `{}`: {message}\n", source.slice(*span));
        }

        match (self.is_left_alone(), changes.is_empty()) {
            (true, true) if watch.remarks.is_empty() => return Ok(()),
            (true, _) => return Err(format!("the pass must leave this alone\n\n{snapshot}").into()),
            (false, true) => return Err(format!("the pass changed nothing\n\n{snapshot}").into()),
            (false, false) => {}
        }
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(self.path.parent().unwrap());
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        settings.bind(|| insta::assert_snapshot!(self.name(), snapshot));
        Ok(())
    }
}

/// Keeps what one pass leaves and says.
struct Watch {
    pass: &'static str,
    after: Vec<Listing>,
    remarks: Vec<Remark>,
}

impl Watcher for Watch {}

impl Observer for Watch {
    fn after(&mut self, pass: &'static str, module: &Module) {
        if pass == self.pass {
            self.after = listing::list(module);
        }
    }

    fn wants_remarks(&self) -> bool {
        true
    }

    fn remark(&mut self, remark: Remark) {
        if remark.pass == self.pass {
            self.remarks.push(remark);
        }
    }
}
