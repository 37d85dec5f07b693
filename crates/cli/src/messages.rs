//! What the compiler says while it works: diagnostics, remarks and timings.

use std::time::{Duration, Instant};

use quintet::lang::{Analysis, Language};
use quintet::source::{Diagnostics, Source, Span};
use quintet::stages::ssa::format::Places;
use quintet::stages::ssa::ir::Module;
use quintet::stages::ssa::{Observer, Remark};
use quintet::stages::{self, Goal, Product, Watcher};
use quintet::{Compiler, Error, Position, Report};
use serde_json::json;

use crate::failure::Failure;
use crate::{command, terminal};

#[derive(clap::Args)]
pub struct MessageOptions {
    #[command(flatten)]
    format: FormatOption,

    /// Say what the optimiser did
    #[arg(long)]
    remarks: bool,

    /// Say where the compile time went
    #[arg(long)]
    timings: bool,
}

#[derive(clap::Args)]
pub struct FormatOption {
    /// How errors and warnings are written
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// With the source line and hints
    Human,
    /// One line each
    Short,
    /// One JSON object a line
    Json,
}

impl MessageOptions {
    /// Runs the pipeline, and shows what it has to say.
    pub fn translate(&self, compiler: &Compiler, source: Source, goal: Goal) -> Result<Product, Failure> {
        self.translate_watching(compiler, source, goal, &mut ())
    }

    /// The same, and lets another watcher see each stage.
    pub fn translate_watching(
        &self,
        compiler: &Compiler,
        source: Source,
        goal: Goal,
        watcher: &mut dyn Watcher,
    ) -> Result<Product, Failure> {
        let (remarks, timings) = Default::default();
        let mut log = Log { options: self, watcher, report: None, places: None, remarks, timings, lap: Instant::now() };
        let product = stages::translate(compiler, source, goal, &mut log);
        if let Err(Error::Compile(report)) = &product {
            self.show(report);
        }
        log.show_remarks();
        log.show_timings();
        Ok(product?)
    }

    pub fn note(&self, text: &str) {
        self.format.note(text);
    }

    pub fn show(&self, report: &Report) {
        self.show_diagnostics(report.diagnostics(), report.source());
    }

    pub fn show_diagnostics(&self, diagnostics: &Diagnostics, source: &Source) {
        self.format.show(diagnostics, source);
    }
}

impl FormatOption {
    /// Says something that only a person needs to know.
    pub fn note(&self, text: &str) {
        if self.message_format == Format::Human {
            terminal::tell(&terminal::printable(&format!("note: {text}\n")));
        }
    }

    pub fn show(&self, diagnostics: &Diagnostics, source: &Source) {
        let renamed = advise_own_command(diagnostics);
        let diagnostics = renamed.as_ref().unwrap_or(diagnostics);
        terminal::tell(&match self.message_format {
            _ if diagnostics.is_empty() => return,
            Format::Human => diagnostics.render(source, terminal::wants_colour()),
            Format::Short => diagnostics.short(source),
            Format::Json => {
                let objects = diagnostics.iter().map(|it| {
                    let mut object =
                        Extent::of(source, it.primary.span).json(&it.severity().to_string(), it.code.id, &it.message);
                    object["label"] = json!(it.primary.text);
                    object["notes"] = json!(it.notes);
                    object["help"] = json!(it.helps);
                    format!("{object}\n")
                });
                objects.collect()
            }
        });
    }
}

/// The diagnostics with this command's name in their helps, if any of those has a command line.
fn advise_own_command(diagnostics: &Diagnostics) -> Option<Diagnostics> {
    if !diagnostics.iter().flat_map(|it| &it.helps).any(|help| help.contains(command::ADVICE)) {
        return None;
    }
    let mut renamed = Diagnostics::new();
    for mut diagnostic in diagnostics.iter().cloned() {
        diagnostic.helps.iter_mut().for_each(|help| *help = command::under_own_name(help));
        renamed.report(diagnostic);
    }
    Some(renamed)
}

/// What a message is about.
struct Extent {
    file: String,
    start: Position,
    end: Position,
}

impl Extent {
    fn of(source: &Source, span: Span) -> Extent {
        Extent { file: source.name().to_owned(), start: source.position(span.start), end: source.position(span.end) }
    }

    /// A place that core's `at` names has no length.
    fn elsewhere(places: &Places, span: Span) -> Option<Extent> {
        places.position(span).map(|start| Extent { file: places.file_of(span), start, end: start })
    }

    fn json(&self, severity: &str, code: &str, message: &str) -> serde_json::Value {
        let Extent { file, start, end } = self;
        json!({
            "severity": severity, "code": code, "message": message, "file": file,
            "line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column,
        })
    }
}

struct Log<'a> {
    options: &'a MessageOptions,
    watcher: &'a mut dyn Watcher,
    /// Kept for its source, which remarks point into.
    report: Option<Report>,
    /// For the remarks that point into other files.
    places: Option<Places>,
    remarks: Vec<Remark>,
    /// The time of each part and pass, in the order of their first runs.
    timings: Vec<(&'static str, Duration)>,
    lap: Instant,
}

impl Log<'_> {
    fn show_remarks(&self) {
        let (Some(report), Some(places)) = (&self.report, &self.places) else { return };
        let mut remarks: Vec<&Remark> = self.remarks.iter().collect();
        remarks.sort_by_key(|remark| (remark.span, &remark.message));
        remarks.dedup();
        let lines = remarks.into_iter().filter_map(|&Remark { pass, span, ref message }| {
            let extent =
                if span.is_in_source() { Extent::of(report.source(), span) } else { Extent::elsewhere(places, span)? };
            if self.options.format.message_format == Format::Json {
                return Some(format!("{}\n", extent.json("remark", pass, message)));
            }
            let Extent { file, start: Position { line, column }, .. } = extent;
            Some(terminal::printable(&format!("{file}:{line}:{column}: remark[{pass}]: {message}\n")))
        });
        terminal::tell(&lines.collect::<String>());
    }

    fn show_timings(&self) {
        if self.options.timings {
            let total = ("total", self.timings.iter().map(|&(_, time)| time).sum());
            let row = |(name, time): &(&str, Duration)| format!("{:>10.3} ms  {name}\n", time.as_secs_f64() * 1e3);
            terminal::tell(&self.timings.iter().chain([&total]).map(row).collect::<String>());
        }
    }
}

impl Watcher for Log<'_> {
    fn analysed(&mut self, language: &dyn Language, analysis: &dyn Analysis, report: &Report) {
        self.watcher.analysed(language, analysis, report);
    }

    fn lowered(&mut self, core: &quintet::core::Program) {
        self.watcher.lowered(core);
    }

    fn located(&mut self, places: &Places) {
        self.places = self.options.remarks.then(|| places.clone());
        self.watcher.located(places);
    }

    fn warned(&mut self, warnings: &Report) {
        self.options.show(warnings);
        self.report = self.options.remarks.then(|| warnings.clone());
    }

    fn finished(&mut self, part: &'static str) {
        if self.options.timings {
            let time = std::mem::replace(&mut self.lap, Instant::now()).elapsed();
            match self.timings.iter_mut().find(|(name, _)| *name == part) {
                Some((_, total)) => *total += time,
                None => self.timings.push((part, time)),
            }
        }
    }
}

impl Observer for Log<'_> {
    fn after(&mut self, pass: &'static str, module: &Module) {
        self.finished(pass);
        self.watcher.after(pass, module);
    }

    fn wants_each_pass(&self) -> bool {
        self.options.timings || self.watcher.wants_each_pass()
    }

    fn wants_remarks(&self) -> bool {
        self.options.remarks || self.watcher.wants_remarks()
    }

    fn remark(&mut self, remark: Remark) {
        self.remarks.extend(self.options.remarks.then(|| remark.clone()));
        self.watcher.remark(remark);
    }
}
