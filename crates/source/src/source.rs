//! A program's text, and the lines and columns in it.

use std::sync::OnceLock;

use crate::decode::{self, Format};
use crate::{Diagnostic, Encoding, LineEnd, Span, codes};

/// A named text: UTF-8, with LF line ends and no byte-order mark. Every [`Span`] is an offset into it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    format: Format,
    refusal: Option<Refusal>,
    index: OnceLock<Index>,
}

/// Why a source has no text.
#[derive(Clone, Copy, Debug)]
enum Refusal {
    TooLarge,
    NotText,
}

/// A place as people count: both from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

impl Source {
    /// The size of the largest source.
    pub const MAX_BYTES: usize = 256 << 20;

    /// A source from text.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text = text.into();
        if text.len() > Self::MAX_BYTES {
            return Source::too_large(name);
        }
        Source::decoded(name.into(), text, Encoding::Utf8)
    }

    /// A source from the bytes of a file, in any [`Encoding`]. What is wrong with them is kept as its
    /// [`problem`](Self::problem).
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Source {
        if bytes.len() > Self::MAX_BYTES {
            return Source::too_large(name);
        }
        let (text, encoding) = decode::decode(bytes);
        if encoding == Encoding::Windows1252 && decode::is_binary(text.as_bytes()) {
            return Source { refusal: Some(Refusal::NotText), ..Source::new(name, "") };
        }
        Source::decoded(name.into(), text, encoding)
    }

    /// Stands for a file of more than [`MAX_BYTES`](Self::MAX_BYTES), which need not be read.
    pub fn too_large(name: impl Into<String>) -> Source {
        Source { refusal: Some(Refusal::TooLarge), ..Source::new(name, "") }
    }

    fn decoded(name: String, text: String, encoding: Encoding) -> Source {
        let (text, format) = decode::normalise(text, encoding);
        Source { name, text, format, refusal: None, index: OnceLock::new() }
    }

    /// The error or warning that the bytes themselves deserve. After an error the text is empty.
    pub fn problem(&self) -> Option<Diagnostic> {
        let start = Span::default();
        match self.refusal {
            Some(Refusal::TooLarge) => {
                Some(Diagnostic::new(codes::TOO_LARGE, start, "this file is larger than the limit of 256 MiB"))
            }
            Some(Refusal::NotText) => Some(
                Diagnostic::new(codes::NOT_TEXT, start, "this file is not text")
                    .help("save the program as plain text, in UTF-8"),
            ),
            None if self.encoding() == Encoding::Windows1252 => {
                let (at, first) = self.text.char_indices().find(|(_, c)| !c.is_ascii())?;
                let span = Span::new(at as u32, (at + first.len_utf8()) as u32);
                let warning = Diagnostic::new(codes::LEGACY_ENCODING, span, "this file is neither UTF-8 nor UTF-16");
                Some(warning.label("read as Windows-1252").help("save the file as UTF-8"))
            }
            None => None,
        }
    }

    /// What messages call it: usually a path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name as one line that cannot command a terminal.
    pub fn shown_name(&self) -> String {
        crate::diagnostic::printable(&self.name)
    }

    /// The whole text.
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of a span.
    #[inline]
    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The span of the whole text.
    pub fn span(&self) -> Span {
        Span::new(0, self.text.len() as u32)
    }

    /// The encoding that the text came in.
    pub fn encoding(&self) -> Encoding {
        self.format.encoding
    }

    /// The line ends that the text came with.
    pub fn line_end(&self) -> LineEnd {
        self.format.line_end
    }

    /// The bytes of another text, with the encoding, byte-order mark and line ends that this one came with.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        self.format.encode(text)
    }

    /// The line and column of an offset. An offset past the end counts as the end.
    pub fn position(&self, offset: u32) -> Position {
        let (line, column) = self.locate(offset);
        Position { line: line + 1, column: column.characters + 1 }
    }

    /// The line and column of an offset as the language server protocol counts: from 0, in UTF-16 units.
    pub fn utf16_position(&self, offset: u32) -> (u32, u32) {
        let (line, column) = self.locate(offset);
        (line, column.utf16)
    }

    /// The reverse of [`utf16_position`](Self::utf16_position). A column past the end of its line counts as that end.
    pub fn utf16_offset(&self, line: u32, column: u32) -> u32 {
        let span = self.line_span(line.saturating_add(1));
        let mut units = 0;
        let found = self.slice(span).char_indices().find(|(_, c)| {
            units += c.len_utf16() as u32;
            units > column
        });
        found.map_or(span.end, |(at, _)| span.start + at as u32)
    }

    /// The span of a line, counted from 1, without its end. A line past the last is empty.
    pub fn line_span(&self, line: u32) -> Span {
        let (starts, end) = (&self.index().line_starts, self.span().end);
        let start = starts.get(line.saturating_sub(1) as usize).map_or(end, |&start| start);
        Span::new(start, starts.get(line.max(1) as usize).map_or(end, |next| next - 1))
    }

    /// How far the line that holds an offset is indented. A tab counts as four spaces.
    pub fn indentation(&self, offset: u32) -> usize {
        let line = self.slice(self.line_span(self.locate(offset).0 + 1));
        indentation_width(&line[..line.len() - line.trim_start_matches(is_indentation).len()])
    }

    /// The [`indentation`](Self::indentation) of a span's line, if nothing else stands before the span on that line.
    pub fn indentation_before(&self, span: Span) -> Option<usize> {
        let before = &self.text[..span.start as usize];
        let rest = before.trim_end_matches(is_indentation);
        (rest.is_empty() || rest.ends_with('\n')).then(|| indentation_width(&before[rest.len()..]))
    }

    fn locate(&self, offset: u32) -> (u32, Width) {
        let (index, offset) = (self.index(), offset.min(self.span().end));
        let line = index.line_starts.partition_point(|&start| start <= offset) - 1;
        let [start, here] = [index.line_starts[line], offset].map(|offset| {
            let block = offset as usize / Index::BLOCK;
            index.widths[block].plus(&self.text.as_bytes()[block * Index::BLOCK..offset as usize])
        });
        (line as u32, Width { characters: here.characters - start.characters, utf16: here.utf16 - start.utf16 })
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.text.as_bytes()))
    }
}

fn is_indentation(c: char) -> bool {
    c.is_whitespace() && c != '\n'
}

pub(crate) fn indentation_width(indentation: &str) -> usize {
    indentation.chars().map(|c| if c == '\t' { 4 } else { 1 }).sum()
}

/// Made when the first position is asked for. With it a lookup costs the same on a line of any length.
#[derive(Clone, Debug)]
struct Index {
    line_starts: Vec<u32>,
    /// The width of all the text before each block.
    widths: Vec<Width>,
}

impl Index {
    const BLOCK: usize = 128;

    fn new(text: &[u8]) -> Index {
        let line_starts = [0].into_iter().chain(memchr::memchr_iter(b'\n', text).map(|at| at as u32 + 1)).collect();
        let mut widths = vec![Width::default()];
        for (block, bytes) in text.chunks(Self::BLOCK).enumerate() {
            widths.push(widths[block].plus(bytes));
        }
        Index { line_starts, widths }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Width {
    characters: u32,
    utf16: u32,
}

impl Width {
    fn plus(self, bytes: &[u8]) -> Width {
        if bytes.is_ascii() {
            return Width { characters: self.characters + bytes.len() as u32, utf16: self.utf16 + bytes.len() as u32 };
        }
        let characters = bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u32;
        let surrogate_pairs = bytes.iter().filter(|&&byte| byte >= 0xf0).count() as u32;
        Width { characters: self.characters + characters, utf16: self.utf16 + characters + surrogate_pairs }
    }
}
