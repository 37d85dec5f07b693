//! All the source that has been entered, for messages to point into.

use std::borrow::Cow;

use quintet::source::Source;

pub struct Transcript {
    name: &'static str,
    /// A line for each line of input; an empty one for data and for commands.
    text: String,
    lines: usize,
    files: Vec<Source>,
}

/// A place in the input, or in a file that was loaded.
#[derive(Clone, Copy)]
pub struct Origin {
    pub file: Option<usize>,
    pub offset: u32,
}

impl Origin {
    pub fn plus(self, bytes: u32) -> Origin {
        Origin { offset: self.offset.saturating_add(bytes), ..self }
    }
}

impl Transcript {
    pub fn new(name: &'static str) -> Transcript {
        Transcript { name, text: String::new(), lines: 0, files: Vec::new() }
    }

    /// Makes the next entry follow so many lines.
    pub fn skip_to(&mut self, lines: usize) {
        self.text += &"\n".repeat(lines.saturating_sub(self.lines));
        self.lines = self.lines.max(lines);
    }

    pub fn record(&mut self, entry: &Source) -> Origin {
        let offset = self.text.len() as u32;
        self.text.extend([entry.text(), "\n"]);
        self.lines += entry.text().split('\n').count();
        Origin { file: None, offset }
    }

    pub fn add_file(&mut self, source: Source) -> Origin {
        self.files.push(source);
        Origin { file: Some(self.files.len() - 1), offset: 0 }
    }

    /// What the offsets of an [`Origin`] with this file count into.
    pub fn source(&self, file: Option<usize>) -> Cow<'_, Source> {
        file.map_or_else(|| Cow::Owned(Source::new(self.name, &*self.text)), |file| Cow::Borrowed(&self.files[file]))
    }
}
