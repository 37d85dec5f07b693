//! What an entry does to the session: it takes effect as a whole, or leaves the memory as it was.

use std::collections::BTreeMap;

use quintet::lang::DefinitionKind;
use quintet::lang::prompt::{Item, Value, explain_grouped_digits};
use quintet::source::{Diagnostic, Diagnostics, Label, Severity, Source, Span, codes};
use quintet::{Error, Position, RunError};

use super::console::{Keyboard, Screen};
use super::draft::Draft;
use super::entry::Entry;
use super::execute::execute;
use super::memory::{Content, Kept, Memory, Passage};
use super::transcript::{Origin, Transcript};
use super::{Settings, interrupt};
use crate::failure::Failure;
use crate::terminal;

pub struct Session<'a> {
    settings: &'a Settings,
    is_interactive: bool,
    pub memory: Memory,
    pub transcript: Transcript,
}

/// The exit status of a failure that has been reported.
type Reported = u8;

impl<'a> Session<'a> {
    pub fn new(settings: &'a Settings, is_interactive: bool) -> Self {
        let transcript = Transcript::new(if is_interactive { "<repl>" } else { "<stdin>" });
        Session { settings, is_interactive, memory: Memory::default(), transcript }
    }

    /// Checks, runs and keeps an entry, and gives the status that a program would end with.
    pub fn enter(&mut self, mut entry: Entry, origin: Origin, keyboard: &mut Keyboard, screen: &Screen) -> u8 {
        let prompt = self.settings.prompt;
        let read = |edited: &Source, errors: &mut Diagnostics| {
            *errors = Entry::read(edited.clone(), prompt, &self.memory).diagnostics;
        };
        explain_grouped_digits(prompt, &entry.source, &read, &mut entry.diagnostics);
        let Entry { source, reading, diagnostics, .. } = &entry;
        if diagnostics.has_errors() {
            let errors = diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
            self.show(errors.cloned(), &|offset| Some(origin.plus(offset)), origin);
            return Failure::Source.report();
        } else if entry.is_blank() {
            return 0;
        }

        let passage = Passage::new(source, &reading.tokens, source.span(), origin);
        let replaced: Vec<&Kept> = reading.items.iter().filter_map(|item| self.rival(source, item)).collect();
        let needed = self.memory.needed_by(&passage, &replaced);
        let outcome = if reading.has_code {
            self.run(&Draft::to_run(self.settings.prompt, &passage, needed), &passage, keyboard, screen)
        } else {
            self.check_definitions(&entry, &Draft::new(self.settings.prompt, &passage, &needed), &passage)
                .map(|()| Vec::new())
        };
        match outcome {
            Ok(variables) => {
                let users = self.users(&replaced);
                self.keep(&entry, origin, variables);
                self.warn_of_broken(&users);
                0
            }
            Err(status) => status,
        }
    }

    /// Gives the variables that the run leaves.
    fn run(
        &self,
        draft: &Draft,
        passage: &Passage,
        keyboard: &mut Keyboard,
        screen: &Screen,
    ) -> Result<Vec<(String, Value)>, Reported> {
        let Some(program) = &draft.program else {
            self.show_errors(draft, passage, draft.diagnostics.iter().filter(|it| it.severity() == Severity::Error));
            if self.is_interactive && matches!(passage.text.trim(), "exit" | "quit" | "help" | "exit()" | "quit()") {
                terminal::tell("note: `:quit` leaves, and `:help` lists the commands\n");
            }
            return Err(Failure::Source.report());
        };
        self.show_warnings(draft, passage);
        let outcome = execute(program, draft, self.settings, keyboard, screen);
        screen.finish_line();
        let handed = outcome.map_err(|error| match error {
            Error::Run(error) => Failure::Run(self.describe_failure(&error, draft, passage)).report(),
            Error::Cancelled => {
                keyboard.drop_pasted();
                // The terminal has echoed `^C`.
                terminal::tell(if self.is_interactive { "\rinterrupted\n" } else { "interrupted\n" });
                interrupt::STATUS
            }
            Error::Compile(report) => Failure::Internal(report.to_string()).report(),
            error => Failure::from(error).report(),
        })?;
        for value in handed.shown {
            let line = match value {
                Value::String(bytes) if !screen.is_terminal() => bytes,
                value => value.to_string().into_bytes(),
            };
            if screen.print_line(line).is_err() {
                let name = self.transcript.source(passage.origin.file).name().to_owned();
                return Err(Failure::Run(format!("{name}: error: cannot write to standard output")).report());
            }
        }
        Ok(handed.variables)
    }

    /// A definition may use what is still to be defined, as it may in a file; but then it cannot replace one that
    /// compiles, since a slip of the keyboard looks the same.
    fn check_definitions(&self, entry: &Entry, draft: &Draft, passage: &Passage) -> Result<(), Reported> {
        let is_forward = |error: &Diagnostic| self.settings.prompt.is_forward_reference(error, &draft.source);
        let at_stake = |error: &Diagnostic| {
            let item = entry.reading.items.iter().rfind(|item| item.extent.start <= error.primary.span.start)?;
            self.rival(&entry.source, item).filter(|kept| self.compiles(kept))
        };
        let errors: Vec<&Diagnostic> = draft.errors_in(passage).collect();
        if errors.iter().any(|error| !is_forward(error) || at_stake(error).is_some()) {
            let explain = |&error: &&Diagnostic| match at_stake(error) {
                Some(kept) => error.clone().note(format!("the earlier `{}` stays as it was", kept.name)),
                None => error.clone(),
            };
            self.show_errors(draft, passage, errors.iter().map(explain).collect::<Vec<_>>().iter());
            return Err(Failure::Source.report());
        }
        let mut missing: Vec<String> =
            errors.iter().map(|error| format!("`{}`", draft.source.slice(error.primary.span))).collect();
        missing.sort_unstable();
        missing.dedup();
        if missing.is_empty() {
            self.show_warnings(draft, passage);
        } else {
            self.settings.format.note(&format!("this cannot run until you define {}", missing.join(", ")));
        }
        Ok(())
    }

    fn keep(&mut self, Entry { source, reading, .. }: &Entry, origin: Origin, variables: Vec<(String, Value)>) {
        let prompt = self.settings.prompt;
        for item in &reading.items {
            let content = Content::Definition(Passage::new(source, &reading.tokens, item.extent, origin));
            self.memory.keep(source.slice(item.name).to_owned(), item.kind, content, prompt);
        }
        for (name, value) in variables {
            let value = prompt.settle(&name, value);
            self.memory.keep(name, DefinitionKind::Variable, Content::Variable(value), prompt);
        }
    }

    fn rival(&self, source: &Source, item: &Item) -> Option<&Kept> {
        self.memory.rival(source.slice(item.name), item.kind, self.settings.prompt)
    }

    /// Whether a definition has no error of its own, as things stand.
    fn compiles(&self, kept: &Kept) -> bool {
        kept.passage().is_none_or(|passage| {
            let draft = Draft::new(self.settings.prompt, passage, &self.memory.needed_by(passage, &[kept]));
            draft.errors_in(passage).next().is_none()
        })
    }

    /// The name and age of each definition that compiles, and may use one of these.
    fn users(&self, used: &[&Kept]) -> Vec<(String, u64)> {
        if used.is_empty() {
            return Vec::new();
        }
        let uses = |passage: &Passage| used.iter().any(|used| passage.words.contains(&used.name));
        let stays = |kept: &Kept| used.iter().all(|used| used.age != kept.age);
        let users = self.memory.all().filter(|kept| kept.passage().is_some_and(uses) && stays(kept));
        users.filter(|kept| self.compiles(kept)).map(|kept| (kept.name.clone(), kept.age)).collect()
    }

    fn warn_of_broken(&self, users: &[(String, u64)]) {
        for (name, age) in users {
            if self.memory.named(name).iter().any(|kept| kept.age == *age && !self.compiles(kept)) {
                self.settings
                    .format
                    .note(&format!("`{name}` does not fit this, and cannot run until it is defined again"));
            }
        }
    }
}

/// Messages.
impl Session<'_> {
    /// The draft holds only what the entry names, so the front end cannot have seen what a slip was meant for.
    fn show_errors<'d>(&self, draft: &Draft, passage: &Passage, errors: impl Iterator<Item = &'d Diagnostic>) {
        let with_guess = |error: &Diagnostic| {
            let is_open = error.code == codes::UNKNOWN_NAME && error.fixes.is_empty();
            let name = draft.source.text().get(error.primary.span.range()).filter(|_| is_open);
            let bare = Diagnostic { helps: Vec::new(), ..error.clone() };
            let guess = name.map(|name| bare.did_you_mean(name, self.memory.names().filter(|&other| other != name)));
            guess.filter(|guess| !guess.fixes.is_empty()).unwrap_or_else(|| error.clone())
        };
        self.show(errors.map(with_guess), &|offset| draft.origin(offset), passage.origin);
    }

    /// Earlier definitions have had their warnings, and a later entry may use any name.
    fn show_warnings(&self, draft: &Draft, passage: &Passage) {
        let is_news = |it: &&Diagnostic| it.code != codes::UNUSED && draft.is_in(passage, it.primary.span);
        self.show(draft.diagnostics.iter().filter(is_news).cloned(), &|offset| draft.origin(offset), passage.origin);
    }

    /// Shows diagnostics at the places where their text was entered, or else at `entry`.
    fn show(
        &self,
        diagnostics: impl Iterator<Item = Diagnostic>,
        origin: &dyn Fn(u32) -> Option<Origin>,
        entry: Origin,
    ) {
        let mut by_file: BTreeMap<Option<usize>, Diagnostics> = BTreeMap::new();
        for mut diagnostic in diagnostics {
            let file = origin(diagnostic.primary.span.start).unwrap_or(entry).file;
            let relocate = |label: &mut Label| {
                let start = origin(label.span.start).filter(|start| start.file == file && label.span != Span::NONE);
                let span =
                    start.map(|start| Span::new(start.offset, start.plus(label.span.range().len() as u32).offset));
                label.span = span.unwrap_or(Span::new(entry.offset, entry.offset));
                span.is_some()
            };
            relocate(&mut diagnostic.primary);
            diagnostic.secondary.retain_mut(relocate);
            diagnostic.message = diagnostic.message.replace("the end of the file", "the end of the entry");
            by_file.entry(file).or_default().report(diagnostic);
        }
        for (file, diagnostics) in by_file {
            self.settings.format.show(&diagnostics, &self.transcript.source(file));
        }
    }

    /// The line that `run` would give. Nobody counts the lines that they type, so a terminal shows the place too.
    fn describe_failure(&self, error: &RunError, draft: &Draft, passage: &Passage) -> String {
        let origin = error.position().and_then(|Position { line, column }| {
            let line = draft.source.line_span(line);
            let before: usize = draft.source.slice(line).chars().take(column as usize - 1).map(char::len_utf8).sum();
            draft.origin(line.start + before as u32)
        });
        let source = self.transcript.source(origin.unwrap_or(passage.origin).file);
        let Some(Position { line, column }) = origin.map(|origin| source.position(origin.offset)) else {
            return format!("{}: error: {}", source.name(), error.message());
        };
        let mut text = format!("{}:{line}:{column}: error: {}", source.name(), error.message());
        if self.is_interactive {
            let shown = source.slice(source.line_span(line)).replace(char::is_control, " ");
            text += &format!("\n  {shown}\n  {:>1$}", "^", column as usize);
        }
        text
    }
}
