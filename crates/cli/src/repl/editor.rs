//! Line editing, completion and history on a terminal.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::{env, fs};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{Behavior, CompletionType, Config, Context, Helper};

use super::console::Line;

pub struct Editor {
    editor: rustyline::Editor<Words, FileHistory>,
    history_file: Option<PathBuf>,
}

impl Editor {
    pub fn open(language: &str) -> io::Result<Editor> {
        const ENTRIES_KEPT: usize = 1000;
        // A prompt does not belong in redirected output.
        let behavior = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config = Config::builder().behavior(behavior).completion_type(CompletionType::List);
        let config = config.max_history_size(ENTRIES_KEPT).map_err(io::Error::other)?.build();
        let editor = rustyline::Editor::with_history(config.clone(), FileHistory::with_config(&config));
        let (mut editor, history_file) = (editor.map_err(io::Error::other)?, history_file(language));
        // A history that cannot be read or written is no reason to stop.
        _ = history_file.as_ref().map(|file| editor.load_history(file));
        Ok(Editor { editor, history_file })
    }

    /// What is pasted or recalled may hold several lines.
    pub fn read(&mut self, prompt: &str) -> io::Result<Line> {
        #[cfg(unix)]
        make_terminal_wait();
        match self.editor.readline(prompt) {
            Ok(text) => Ok(Line::Text(text)),
            Err(ReadlineError::Interrupted) => Ok(Line::Interrupted),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                crate::terminal::tell("error: that line is not UTF-8\n");
                Ok(Line::Interrupted)
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }

    pub fn width(&mut self) -> usize {
        self.editor.dimensions().map_or(0, |(columns, _)| columns.into())
    }

    pub fn offer<'a>(&mut self, words: impl Iterator<Item = &'a str>) {
        self.editor.set_helper(Some(Words(words.map(str::to_owned).collect())));
    }

    pub fn remember(&mut self, entry: &str) {
        if self.editor.add_history_entry(entry.trim_end()).is_ok_and(|is_new| is_new)
            && let Some(file) = &self.history_file
        {
            _ = file.parent().map(fs::create_dir_all);
            _ = self.editor.append_history(file);
        }
    }
}

/// Another program may have left the terminal non-blocking. The line editor cannot try again after `EAGAIN` without
/// losing its line, so this puts the terminal back, as a shell does.
#[cfg(unix)]
fn make_terminal_wait() {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};
    use std::os::fd::AsFd;

    for stream in [io::stdin().as_fd(), io::stdout().as_fd()].into_iter().filter(IsTerminal::is_terminal) {
        if let Ok(flags) = fcntl(stream, FcntlArg::F_GETFL) {
            _ = fcntl(stream, FcntlArg::F_SETFL(OFlag::from_bits_retain(flags) - OFlag::O_NONBLOCK));
        }
    }
}

fn history_file(language: &str) -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let state = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?;
    Some(state.join(crate::command::name()).join(format!("{language}.history")))
}

/// What Tab completes.
struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..cursor].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let start = if before == ":" { 0 } else { before.len() };
        if start == cursor {
            return Ok((start, vec!["  ".to_owned()]));
        }
        let mut words: Vec<String> =
            self.0.iter().filter(|word| word.starts_with(&line[start..cursor])).cloned().collect();
        words.sort_unstable();
        words.dedup();
        Ok((start, words))
    }
}

impl Hinter for Words {
    type Hint = String;
}

impl Highlighter for Words {}

impl Validator for Words {}

impl Helper for Words {}
