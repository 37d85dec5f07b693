//! The loop of the `repl` command, for any language that has a [`Prompt`]: it takes entries and obeys commands.

mod console;
mod draft;
mod editor;
mod entry;
mod execute;
mod gather;
mod handover;
mod interrupt;
mod memory;
mod session;
mod transcript;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use quintet::lang::Language;
use quintet::lang::prompt::Prompt;

use self::console::{Keyboard, Line, Screen};
use self::entry::Entry;
use self::gather::Gatherer;
use self::session::Session;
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
        terminal::tell(&format!(
            "{} {}, {name}. Type :help for help.\n",
            crate::command::name(),
            crate::command::version()
        ));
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
                let mut gatherer = Gatherer {
                    language: self.settings.prompt,
                    memory: &self.session.memory,
                    keyboard: &mut self.keyboard,
                    prompt: &format!("{:>1$}", "... ", prompt.len()),
                };
                let Some(entry) = gatherer.gather(line)? else { continue };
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
            ([":load"], path) => return Some(self.load(&find_file(path))),
            ([command], _) => return refuse(format!("`{command}` takes no argument")),
            _ => return refuse(format!("unknown command `{word}`: the commands are {}", COMMANDS.join(", "))),
        }
        Some(0)
    }

    fn load(&mut self, path: &Path) -> u8 {
        match Input::File(path).read() {
            Ok(source) => {
                let origin = self.session.transcript.add_file(source.clone());
                let entry = Entry::read(source, self.settings.prompt, &self.session.memory);
                self.session.enter(entry, origin, &mut self.keyboard, &self.screen)
            }
            Err(failure) => failure.report(),
        }
    }
}

/// The file that a command's argument names: the one of just that name, or else the word that a shell would make of it.
/// A terminal adds quotes or backslashes to the name of a file that is dropped on it.
fn find_file(argument: &str) -> PathBuf {
    if Path::new(argument).exists() {
        return argument.into();
    }
    let path = match shlex::split(argument).as_deref() {
        // On Windows a backslash separates folders.
        _ if cfg!(windows) => argument.trim_matches(['"', '\'']).to_owned(),
        Some([word]) => word.clone(),
        _ => argument.to_owned(),
    };
    let in_home = path.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    in_home.unwrap_or_else(|| path.into())
}
