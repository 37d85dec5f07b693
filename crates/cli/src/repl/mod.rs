//! The loop of `quintet repl`, for any language that has a [`Prompt`]: it gathers lines into entries and commands.

mod console;
mod draft;
mod editor;
mod execute;
mod interrupt;
mod memory;
mod session;
mod transcript;

use std::io::ErrorKind;
use std::path::Path;

use quintet::lang::Language;
use quintet::lang::prompt::{Ending, Prompt};
use quintet::source::Source;

use self::console::{Keyboard, Line, Screen};
use self::session::{Entry, Session};
use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::messages::FormatOption;
use crate::options::MachineOptions;
use crate::terminal;

const COMMANDS: [&str; 5] = [":help", ":list", ":load", ":quit", ":reset"];

const HELP: &str = "\
Enter definitions, statements or an expression. An entry goes on until it is complete.
  :list        show the definitions and variables
  :load FILE   enter a whole file
  :reset       forget all definitions and variables
  :help        show this
  :quit        leave, as Ctrl-D does
Ctrl-C abandons the entry that is being typed or run. Tab completes a name. Up and Ctrl-R recall entries.
";

pub struct Settings {
    pub language: &'static dyn Language,
    pub prompt: &'static dyn Prompt,
    pub fail_fast: bool,
    pub engine: quintet::Engine,
    pub machine: MachineOptions,
    pub format: FormatOption,
}

pub fn run(settings: &Settings) -> Outcome {
    let (name, screen) = (settings.language.name(), Screen::new());
    let keyboard = Keyboard::open(name)?;
    let is_interactive = keyboard.is_terminal();
    interrupt::listen(is_interactive)?;
    if is_interactive {
        terminal::tell(&format!("quintet {}, {name}. Type :help for help.\n", env!("CARGO_PKG_VERSION")));
    }
    Loop { settings, session: Session::new(settings, is_interactive), keyboard, screen }.run()
}

struct Loop<'a> {
    settings: &'a Settings,
    session: Session<'a>,
    keyboard: Keyboard,
    screen: Screen,
}

impl Loop<'_> {
    fn run(&mut self) -> Outcome {
        let prompt = format!("{}> ", self.settings.language.name());
        loop {
            let keywords = self.settings.language.keywords().iter().chain(&COMMANDS).copied();
            self.keyboard.offer(keywords.chain(self.session.memory.names()));
            let line = match self.keyboard.source_line(&prompt)? {
                Line::Text(line) => line,
                Line::Interrupted => continue,
                Line::End => break,
            };
            self.session.transcript.skip_to(self.keyboard.lines_taken() - 1);
            let status = if line.trim_start().starts_with(':') {
                self.keyboard.remember(&line);
                let Some(status) = self.command(line.trim()) else { break };
                status
            } else {
                let Some(entry) = self.gather(line, &format!("{:>1$}", "... ", prompt.len()))? else { continue };
                self.keyboard.remember(entry.source.text());
                let origin = self.session.transcript.record(&entry.source);
                self.session.enter(entry, origin, &mut self.keyboard, &self.screen)
            };
            match self.screen.failure() {
                Some(ErrorKind::BrokenPipe) => break,
                Some(_) => return Ok(status),
                None if status != 0 && self.settings.fail_fast => return Ok(status),
                None => {}
            }
        }
        Ok(0)
    }

    /// The entry that starts with this line, unless Ctrl-C abandons it.
    fn gather(&mut self, mut text: String, prompt: &str) -> Result<Option<Entry>, Failure> {
        let mut entry = self.session.read(Source::new("", &*text));
        // Whether the text has lines that the entry has not, and is known to stop short.
        let mut is_ahead = false;
        loop {
            let next = match entry.reading.ending {
                _ if is_ahead => self.keyboard.source_line(prompt)?,
                Ending::Incomplete => self.keyboard.source_line(prompt)?,
                Ending::Extensible { is_likely } if self.keyboard.should_look_ahead(is_likely) => {
                    self.sequel(&entry.source, prompt)?
                }
                Ending::Extensible { .. } | Ending::Complete => Line::End,
            };
            match next {
                Line::Text(line) => {
                    text.extend(["\n", &line]);
                    let alone = self.session.read(Source::new("", line));
                    is_ahead = entry.reading.stays_open(&alone.source, &alone.reading);
                    if !is_ahead {
                        entry = self.session.read(Source::new("", &*text));
                    }
                }
                Line::End if is_ahead => return Ok(Some(self.session.read(Source::new("", text)))),
                Line::End => return Ok(Some(entry)),
                Line::Interrupted => {
                    self.keyboard.remember(&text);
                    return Ok(None);
                }
            }
        }
    }

    /// The next line of code, after any comments, if it continues the entry. Otherwise they are all left unread.
    fn sequel(&mut self, entry: &Source, prompt: &str) -> Result<Line, Failure> {
        let mut lines = Vec::new();
        loop {
            let line = match self.keyboard.peek(lines.len(), prompt)? {
                Line::Text(line) if !line.trim().is_empty() => line,
                Line::Text(_) if self.keyboard.is_terminal() && lines.is_empty() => {
                    // A blank line that only said "run it" would otherwise get a prompt of its own.
                    self.keyboard.take(1);
                    return Ok(Line::End);
                }
                Line::Text(_) | Line::End => return Ok(Line::End),
                Line::Interrupted => return Ok(Line::Interrupted),
            };
            let alone = self.session.read(Source::new("", &*line));
            lines.push(line);
            if self.settings.prompt.continues(entry, &alone.source) {
                self.keyboard.take(lines.len());
                return Ok(Line::Text(lines.join("\n")));
            } else if !alone.reading.tokens.is_empty() {
                return Ok(Line::End);
            }
        }
    }

    /// Obeys a command, which any unambiguous start of its name stands for. Gives its status, or nothing to quit.
    fn command(&mut self, line: &str) -> Option<u8> {
        let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let candidates: Vec<&str> = COMMANDS.into_iter().filter(|command| command.starts_with(word)).collect();
        let refuse = |message: String| Some(Failure::Call(message).report());
        match (&candidates[..], argument.trim()) {
            ([":quit"], "") => return None,
            ([":help"], "") => terminal::tell(HELP),
            ([":list"], "") => terminal::tell(&self.session.memory.listing()),
            ([":reset"], "") => self.session.memory = Default::default(),
            ([":load"], "") => return refuse("`:load` needs a FILE".to_owned()),
            ([":load"], path) => return Some(self.load(Path::new(path))),
            ([command], _) => return refuse(format!("`{command}` takes no argument")),
            _ => return refuse(format!("unknown command `{word}`: the commands are {}", COMMANDS.join(", "))),
        }
        Some(0)
    }

    fn load(&mut self, path: &Path) -> u8 {
        match Input::File(path).read() {
            Ok(source) => {
                let origin = self.session.transcript.add_file(source.clone());
                self.session.enter(self.session.read(source), origin, &mut self.keyboard, &self.screen)
            }
            Err(failure) => failure.report(),
        }
    }
}
