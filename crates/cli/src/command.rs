//! A command's name and languages, and how it starts.
//!
//! A process is one command. So that is kept in a static, where the panic hook and the allocator can find it too.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::{env, fmt, thread};

use clap::{CommandFactory, FromArgMatches};
use quintet::lang::{self, Language};

use crate::commands::Tool;
use crate::failure::Outcome;
use crate::{languages, memory, process, terminal};

/// A command with all of quintet's tools, for the languages that it is given.
///
/// It also reads core (`qir`) and SSA (`ssa`), so that what `emit` prints can be run. If it is given just one language,
/// that is the language of standard input, of `repl`, and of every file whose ending names no other.
#[derive(Clone)]
#[must_use]
pub struct Command {
    name: &'static str,
    about: Option<&'static str>,
    version: &'static str,
    pub(crate) languages: Vec<&'static dyn Language>,
}

impl Command {
    /// A command that calls itself `name` in help, messages, completions, the explorer's page and to editors.
    pub fn new(name: &'static str) -> Command {
        Command { name, about: None, version: env!("CARGO_PKG_VERSION"), languages: Vec::new() }
    }

    /// Sets the first line of the help.
    pub fn about(self, about: &'static str) -> Command {
        Command { about: Some(about), ..self }
    }

    /// Sets what `--version` shows, such as `env!("CARGO_PKG_VERSION")`. The default is quintet's version.
    pub fn version(self, version: &'static str) -> Command {
        Command { version, ..self }
    }

    /// Adds a language. Where two have the same name or ending, the earlier one has it.
    pub fn language(mut self, language: &'static dyn Language) -> Command {
        if !self.languages.iter().any(|known| known.name().eq_ignore_ascii_case(language.name())) {
            self.languages.push(language);
        }
        self
    }

    /// Adds several languages, such as all of quintet's.
    ///
    /// ```no_run
    /// quintet_cli::Command::new("mine").languages(quintet::lang::LANGUAGES).main()
    /// ```
    pub fn languages(self, languages: &[&'static dyn Language]) -> Command {
        languages.iter().copied().fold(self, Command::language)
    }

    /// Carries out the process's command line, and exits with its status.
    ///
    /// It takes the process over: it sets the panic hook and how some signals are handled.
    pub fn main(self) -> ! {
        self.start(env::args_os().collect(), thread::current().name() == Some("main"))
    }

    /// Carries out a command line, whose first word is the program's name. It needs none of Rust's own start-up.
    #[doc(hidden)]
    pub fn start(self, words: Vec<OsString>, is_main_thread: bool) -> ! {
        let command = self.language(languages::core());
        lang::offer_only(&CURRENT.get_or_init(|| command).languages);
        process::prepare();
        if is_main_thread {
            memory::measure_stack();
        }
        let call = grammar().try_get_matches_from(words).and_then(|mut found| Call::from_arg_matches_mut(&mut found));
        match call.map_or_else(|answer| show_usage(&answer), |call| call.tool.execute()) {
            Ok(status) => std::process::exit(status.into()),
            Err(failure) => failure.exit(),
        }
    }
}

impl fmt::Debug for Command {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let languages = Vec::from_iter(self.languages.iter().map(|language| language.name()));
        f.debug_struct("Command").field("name", &self.name).field("languages", &languages).finish_non_exhaustive()
    }
}

static CURRENT: OnceLock<Command> = OnceLock::new();

/// The command that this process is. Until one has started, it is a `quintet` with no languages.
pub fn current() -> &'static Command {
    static UNSTARTED: Command =
        Command { name: "quintet", about: None, version: env!("CARGO_PKG_VERSION"), languages: Vec::new() };
    CURRENT.get().unwrap_or(&UNSTARTED)
}

pub fn name() -> &'static str {
    current().name
}

pub fn version() -> &'static str {
    current().version
}

/// How the libraries start a command line that they advise.
pub const ADVICE: &str = "`quintet ";

/// A library's text, with each command line in it made a call of this command.
pub fn under_own_name(text: &str) -> String {
    text.replace(ADVICE, &format!("`{} ", name()))
}

#[derive(clap::Parser)]
#[command(name = name(), bin_name = name(), version = version(), args_override_self = true)]
struct Call {
    #[command(subcommand)]
    tool: Tool,
}

/// The tools and their options.
pub fn grammar() -> clap::Command {
    current().about.into_iter().fold(Call::command(), clap::Command::about)
}

/// Shows the help, the version, or what is wrong with the call. clap could, but would not notice a failure to write.
fn show_usage(answer: &clap::Error) -> Outcome {
    let text = |in_colour| if in_colour { answer.render().ansi().to_string() } else { answer.render().to_string() };
    if answer.use_stderr() {
        terminal::tell(&text(terminal::wants_colour()));
        return Ok(2);
    }
    terminal::print(text(io::stdout().is_terminal() && terminal::allows_colour()).as_bytes())?;
    Ok(0)
}
