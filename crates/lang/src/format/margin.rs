//! Lines up the comments at the ends of neighbouring lines.

use super::printer::WIDTH;

/// A comment that would be pushed further from its code than this starts a new column.
const MAX_PADDING: usize = 32;

#[derive(Default)]
pub struct Margin {
    comments: Vec<Comment>,
    columns: Vec<Column>,
}

struct Comment {
    /// Where it starts in the text, and in its line.
    offset: usize,
    start: usize,
    /// The index of its column.
    column: usize,
}

/// Comments that will start one below the other.
struct Column {
    leftmost: usize,
    rightmost: usize,
    last_line: usize,
    /// Whether its last comment has no code before it. The next one that has starts afresh.
    ends_in_sequel: bool,
}

impl Margin {
    /// Notes a comment that follows code, and starts `start` characters into its line.
    pub fn add(&mut self, offset: usize, line: usize, start: usize) {
        let is_near = |column: &Column| column.rightmost.max(start) - column.leftmost.min(start) <= MAX_PADDING;
        match self.column_above(line).filter(|column| !column.ends_in_sequel && is_near(column)) {
            Some(column) => {
                (column.leftmost, column.rightmost) = (column.leftmost.min(start), column.rightmost.max(start));
                column.last_line = line;
            }
            None => {
                self.columns.push(Column { leftmost: start, rightmost: start, last_line: line, ends_in_sequel: false });
            }
        }
        self.comments.push(Comment { offset, start, column: self.columns.len() - 1 });
    }

    /// Notes a comment with nothing before it, if there is one above it to stand under.
    pub fn add_sequel(&mut self, offset: usize, line: usize) -> bool {
        let Some(column) = self.column_above(line).filter(|column| column.rightmost <= WIDTH) else { return false };
        (column.last_line, column.ends_in_sequel) = (line, true);
        self.comments.push(Comment { offset, start: 0, column: self.columns.len() - 1 });
        true
    }

    fn column_above(&mut self, line: usize) -> Option<&mut Column> {
        self.columns.last_mut().filter(|column| column.last_line + 1 == line)
    }

    /// The text with each comment moved out to its column.
    pub fn align(&self, text: &str) -> String {
        let (mut aligned, mut copied) = (String::with_capacity(text.len()), 0);
        for &Comment { offset, start, column } in &self.comments {
            aligned += &text[copied..offset];
            aligned.extend(std::iter::repeat_n(' ', self.columns[column].rightmost - start));
            copied = offset;
        }
        aligned + &text[copied..]
    }
}
