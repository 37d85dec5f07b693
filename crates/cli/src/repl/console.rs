//! Standard input and output, which the loop and the entries that it runs share.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, ErrorKind, IsTerminal, Read, Write};
use std::path::Path;

use quintet::source::Source;

use super::editor::Editor;
use crate::failure::Failure;
use crate::streams;

/// What came of asking for a line.
pub enum Line {
    Text(String),
    Interrupted,
    End,
}

/// Standard input, whose every line goes either to the loop as source or to a running entry as data.
pub struct Keyboard {
    /// None for a pipe or a file.
    editor: Option<Editor>,
    /// What is read where there is no editor.
    pipe: Box<dyn BufRead>,
    /// Lines that have been read and not yet taken, each with its end.
    ahead: VecDeque<Vec<u8>>,
    /// Whether the last of those came with others, pasted or recalled.
    came_together: bool,
    lines_taken: usize,
    /// What is left of the line that an entry took last.
    data: VecDeque<u8>,
}

impl Keyboard {
    pub fn open(language: &str) -> Result<Keyboard, Failure> {
        let editor = io::stdin().is_terminal().then(|| Editor::open(language)).transpose().map_err(unreadable)?;
        Ok(Keyboard { editor, ..Keyboard::piped(BufReader::new(streams::input())) })
    }

    pub fn piped(pipe: impl BufRead + 'static) -> Keyboard {
        let (ahead, data) = Default::default();
        Keyboard { editor: None, pipe: Box::new(pipe), ahead, came_together: false, lines_taken: 0, data }
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    pub fn lines_taken(&self) -> usize {
        self.lines_taken
    }

    /// Sets the words that Tab completes.
    pub fn offer<'a>(&mut self, words: impl Iterator<Item = &'a str>) {
        if let Some(editor) = &mut self.editor {
            editor.offer(words);
        }
    }

    /// Adds an entry to the history.
    pub fn remember(&mut self, entry: &str) {
        if let Some(editor) = &mut self.editor {
            editor.remember(entry);
        }
    }

    /// Whether to look at the next line before running an entry that it might continue.
    pub fn should_look_ahead(&self, is_likely: bool) -> bool {
        !self.is_terminal() || !self.ahead.is_empty() || is_likely && !self.came_together
    }

    pub fn source_line(&mut self, prompt: &str) -> Result<Line, Failure> {
        let line = self.peek(0, prompt)?;
        self.take(usize::from(matches!(line, Line::Text(_))));
        Ok(line)
    }

    /// The line after the first `index` of those ahead, without its end.
    pub fn peek(&mut self, index: usize, prompt: &str) -> Result<Line, Failure> {
        if index == self.ahead.len() {
            match self.editor.as_mut().map(|editor| editor.read(prompt)).transpose().map_err(unreadable)? {
                Some(Line::Text(text)) => {
                    self.came_together = text.contains('\n');
                    self.ahead.extend(text.strip_suffix('\n').unwrap_or(&text).split('\n').map(Vec::from));
                }
                Some(other) => {
                    if matches!(other, Line::Interrupted) {
                        self.drop_pasted();
                    }
                    return Ok(other);
                }
                None => match piped_line(&mut self.pipe).map_err(unreadable)? {
                    line if line.is_empty() => return Ok(Line::End),
                    line if line.len() > Source::MAX_BYTES => return Err(Failure::call("a line is over 256 MiB long")),
                    line => self.ahead.push_back(line),
                },
            }
        }
        let line = &self.ahead[index];
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let decoded = Source::decode("", line.to_vec());
        Ok(Line::Text(match decoded.text() {
            // What is no text at all is left for the language to refuse.
            "" if decoded.problem().is_some() => String::from_utf8_lossy(line).into_owned(),
            text => text.to_owned(),
        }))
    }

    pub fn take(&mut self, count: usize) {
        self.ahead.drain(..count);
        self.lines_taken += count;
    }

    /// After Ctrl-C on a terminal, forgets the lines that are waiting.
    pub fn drop_pasted(&mut self) {
        if self.is_terminal() {
            self.ahead.clear();
        }
    }

    /// Gives a running entry its next word of input, with the white space that ends it. A program keeps what it has
    /// read ahead, so it must get no more.
    ///
    /// Fails with [`ErrorKind::Interrupted`] at Ctrl-C.
    pub fn read_data(&mut self, buffer: &mut [u8], screen: &Screen) -> io::Result<usize> {
        if self.data.is_empty() {
            self.data = self.data_line(screen)?.into();
        }
        let word = self.data.iter().take(buffer.len()).position(|&byte| is_space(byte));
        let length = word.map_or(buffer.len(), |end| end + 1);
        self.data.read(&mut buffer[..length])
    }

    /// After a run, keeps the words that are left on its last line of input for the next, unless it failed.
    pub fn finish_data(&mut self, has_failed: bool) {
        if has_failed || self.data.iter().copied().all(is_space) {
            self.data.clear();
        }
    }

    fn data_line(&mut self, screen: &Screen) -> io::Result<Vec<u8>> {
        // On a terminal, the lines ahead were entered before the program asked, and so are source.
        let Some(editor) = &mut self.editor else {
            let line = self.ahead.pop_front().map_or_else(|| piped_line(&mut self.pipe), Ok)?;
            self.lines_taken += usize::from(line.ends_with(b"\n"));
            return Ok(line);
        };
        let question = screen.reclaim_line(editor.width());
        match editor.read(&question)? {
            Line::Text(line) => Ok((line + "\n").into()),
            Line::Interrupted => Err(ErrorKind::Interrupted.into()),
            Line::End => Ok(Vec::new()),
        }
    }
}

/// As `read` in lama has it.
fn is_space(byte: u8) -> bool {
    matches!(byte, b'\t'..=b'\r' | b' ')
}

fn piped_line(pipe: impl BufRead) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    pipe.take(Source::MAX_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
    Ok(line)
}

fn unreadable(error: io::Error) -> Failure {
    Failure::file("read", Path::new("<stdin>"), error)
}

/// Standard output. On a terminal it knows what stands before the cursor, which a prompt would overwrite.
pub struct Screen {
    output: RefCell<Box<dyn Write>>,
    is_terminal: bool,
    /// The start of a line that has no end yet.
    unfinished: RefCell<Vec<u8>>,
    /// Why it cannot be written to, once that is so.
    failure: Cell<Option<ErrorKind>>,
}

impl Screen {
    /// Wider than any terminal.
    const LONGEST_LINE: usize = 1 << 12;

    pub fn new() -> Screen {
        let output: Box<dyn Write> = Box::new(streams::output());
        let is_terminal = io::stdout().is_terminal();
        Screen { output: output.into(), is_terminal, unfinished: RefCell::default(), failure: Cell::new(None) }
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn failure(&self) -> Option<ErrorKind> {
        self.failure.get()
    }

    /// Writes a line. If the reader has gone away, that is no error.
    pub fn print_line(mut self: &Self, mut line: Vec<u8>) -> io::Result<()> {
        line.push(b'\n');
        self.write_all(&line).or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
    }

    /// On a terminal, ends the line if there is anything on it.
    pub fn finish_line(mut self: &Self) {
        if !self.unfinished.borrow().is_empty() {
            _ = self.write_all(b"\n");
        }
    }

    /// Moves to the start of a line, and gives the text that a prompt must put back there.
    fn reclaim_line(mut self: &Self, width: usize) -> String {
        let line = String::from_utf8(self.unfinished.borrow().clone()).unwrap_or_default();
        if line.is_empty() || line.len() >= width || line.contains(char::is_control) {
            self.finish_line();
            return String::new();
        }
        _ = self.write_all(b"\r");
        self.unfinished.take();
        line
    }
}

impl Write for &Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.output.borrow_mut().write(bytes);
        let failure = written.as_ref().err().map(io::Error::kind);
        self.failure.set(failure.filter(|kind| *kind != ErrorKind::Interrupted));
        let (count, mut unfinished) = (written?, self.unfinished.borrow_mut());
        if self.is_terminal {
            let last = bytes[..count].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            if last.len() < count {
                unfinished.clear();
            }
            unfinished.extend(last);
            unfinished.truncate(Screen::LONGEST_LINE);
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.borrow_mut().flush()
    }
}
