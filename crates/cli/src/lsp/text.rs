//! A document exactly as the editor has it, with its own line ends and byte-order mark.

use super::protocol::{Position, Range};

/// Kept as lines, so that an edit costs little in a file of any length.
pub struct Text {
    /// Each with its end. The last has none, and may be empty.
    lines: Vec<String>,
}

impl Text {
    pub fn new(mut text: &str) -> Text {
        let mut lines = Vec::new();
        while let Some(end) = text.find(['\r', '\n']) {
            let (line, rest) = text.split_at(end + if text[end..].starts_with("\r\n") { 2 } else { 1 });
            lines.push(line.to_owned());
            text = rest;
        }
        lines.push(text.to_owned());
        Text { lines }
    }

    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    /// Where a line starts; for the one after the last, where the text ends.
    pub fn start_of(&self, line: usize) -> Position {
        let last = self.lines.len() - 1;
        let character = if line > last { self.lines[last].encode_utf16().count() as u32 } else { 0 };
        Position { line: line.min(last) as u32, character }
    }

    pub fn replace(&mut self, range: Range, replacement: &str) {
        range.ends().into_iter().for_each(|position| self.split_pair_at(position));
        let [(start_line, start), (end_line, end)] = range.ends().map(|position| self.locate(position));
        if start_line == end_line && start > 0 && !replacement.contains(['\r', '\n']) {
            return self.lines[start_line].replace_range(start..end, replacement);
        }
        // The line before is split anew too: if it ends in CR, the edit may put an LF after that.
        let first = start_line.saturating_sub(1);
        let before = self.lines[first..start_line].concat();
        let joined = [&before, &self.lines[start_line][..start], replacement, &self.lines[end_line][end..]].concat();
        let mut lines = Text::new(&joined).lines;
        if end_line + 1 < self.lines.len() {
            lines.pop();
        }
        self.lines.splice(first..=end_line, lines);
    }

    /// An edit may start or end between the two UTF-16 units of one character. Each half then counts by itself, as
    /// U+FFFD.
    fn split_pair_at(&mut self, position: Position) {
        let (line, at) = self.locate(position);
        let line = &mut self.lines[line];
        if let Some(pair) = line[at..].chars().next().filter(|character| character.len_utf16() == 2)
            && line[..at].encode_utf16().count() < position.character as usize
        {
            line.replace_range(at..at + pair.len_utf8(), "\u{fffd}\u{fffd}");
        }
    }

    /// A line and a byte in it. A position past the end of its line, or of the text, counts as that end.
    fn locate(&self, position: Position) -> (usize, usize) {
        let last = self.lines.len() - 1;
        let Some(line) = self.lines.get(position.line as usize) else { return (last, self.lines[last].len()) };
        let (content, mut units) = (line.trim_end_matches(['\r', '\n']), 0);
        let column = content.len().min(position.character as usize);
        if content.as_bytes()[..column].is_ascii() {
            return (position.line as usize, column);
        }
        let found = content.char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > position.character as usize
        });
        (position.line as usize, found.map_or(content.len(), |(at, _)| at))
    }
}
