//! Chooses line breaks and indentation, in the manner of Oppen's "Prettyprinting" (1980).
//!
//! One pass measures, backwards, and one prints. Neither recurses or looks ahead, so the cost is linear.

use quintet_source::{Source, Span};

use super::layout::Frame;
use super::margin::Margin;

/// The characters that a line may have, without a comment at its end.
pub const WIDTH: usize = 100;
/// Deeper code is indented no further, which keeps the text proportional to the source.
const MAX_INDENTATION: usize = 60;
/// The width of what cannot stand on one line.
const TOO_WIDE: usize = WIDTH + 1;

#[derive(Clone, Copy)]
pub enum Item {
    Text(Span),
    /// A comment on a line of its own, which goes on with the one at the end of the line above.
    Sequel(Span),
    Space,
    Break(Break),
    Open(Frame),
    Close(Frame),
}

/// A place where a line may end.
#[derive(Clone, Copy)]
pub struct Break {
    pub need: Need,
    /// Stands before it. It makes nothing break that ends here.
    pub comment: Option<Span>,
    /// Whether the next line alone is indented one step more.
    pub indents: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    OrNothing,
    OrSpace,
    Always,
    BlankLine,
}

impl Need {
    fn is_certain(self) -> bool {
        matches!(self, Need::Always | Need::BlankLine)
    }
}

pub fn print(source: &Source, items: &[Item], step: usize) -> String {
    let mut printer = Printer::new(source, step);
    for (&item, width) in items.iter().zip(measure(source, items)) {
        let fits = printer.column + usize::from(width) <= WIDTH;
        match item {
            Item::Text(span) => printer.write(source.slice(span)),
            Item::Sequel(span) => printer.sequel(span),
            Item::Space => printer.write(" "),
            Item::Break(place) => printer.offer(place, fits),
            Item::Open(frame) => printer.open(frame, fits),
            Item::Close(frame) => printer.close(frame),
        }
    }
    printer.margin.align(&printer.text)
}

/// For each group, the width that it needs to stay on one line; for each break, the width of the part that it starts.
///
/// Both include whatever follows the group before a line can end.
fn measure(source: &Source, items: &[Item]) -> Vec<u8> {
    /// Places, as their distances from the end of the file.
    struct Ends {
        group: usize,
        part: usize,
    }
    let mut widths = vec![0; items.len()];
    let (mut here, mut next_break, mut groups) = (0, 0, Vec::new());
    for (item, width) in items.iter().zip(&mut widths).rev() {
        let mut end = None;
        match *item {
            Item::Space => here += 1,
            Item::Text(span) | Item::Sequel(span) => {
                let text = source.slice(span);
                let first_line = text.split_once('\n').map_or(text, |(first_line, _)| {
                    here += TOO_WIDE;
                    next_break = here;
                    first_line
                });
                here += first_line.chars().count();
            }
            Item::Break(Break { need, comment, .. }) => {
                here += if need.is_certain() { TOO_WIDE } else { usize::from(need == Need::OrSpace) };
                here += comment.map_or(0, |comment| 1 + source.slice(comment).chars().count());
                next_break = here;
                end = groups.last_mut().map(|ends: &mut Ends| std::mem::replace(&mut ends.part, here));
            }
            Item::Close(Frame::Group | Frame::Fill) => groups.push(Ends { group: next_break, part: next_break }),
            Item::Open(Frame::Group | Frame::Fill) => end = groups.pop().map(|ends| ends.group),
            Item::Open(_) | Item::Close(_) => {}
        }
        *width = end.map_or(0, |end| TOO_WIDE.min(here - end) as u8);
    }
    widths
}

/// What an open group does at a break of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Flat,
    Broken,
    /// With the line on which its current part started.
    Filling(usize),
}

struct Printer<'a> {
    source: &'a Source,
    /// The spaces in one level of indentation.
    step: usize,
    text: String,
    margin: Margin,
    line: usize,
    /// Counts indentation that is not written yet.
    column: usize,
    /// Whether nothing has been written or hung since the indentation, or since an alignment.
    is_at_edge: bool,
    modes: Vec<Mode>,
    indentations: Vec<usize>,
}

impl<'a> Printer<'a> {
    fn new(source: &'a Source, step: usize) -> Self {
        let (text, margin, modes, indentations) = Default::default();
        Printer { source, step, text, margin, line: 0, column: 0, is_at_edge: true, modes, indentations }
    }

    fn open(&mut self, frame: Frame, fits: bool) {
        let indentation = match frame {
            Frame::Group | Frame::Fill if fits || self.modes.last() == Some(&Mode::Flat) => {
                return self.modes.push(Mode::Flat);
            }
            Frame::Group => return self.modes.push(Mode::Broken),
            Frame::Fill => return self.modes.push(Mode::Filling(self.line)),
            Frame::Hang if std::mem::take(&mut self.is_at_edge) => self.indentation(),
            Frame::Hang | Frame::Indent => self.indentation() + self.step,
            Frame::Align => {
                self.is_at_edge = true;
                self.column
            }
        };
        self.indentations.push(indentation.min(MAX_INDENTATION));
    }

    fn close(&mut self, frame: Frame) {
        match frame {
            Frame::Group | Frame::Fill => _ = self.modes.pop(),
            Frame::Indent | Frame::Hang | Frame::Align => _ = self.indentations.pop(),
        }
    }

    fn indentation(&self) -> usize {
        self.indentations.last().copied().unwrap_or(0)
    }

    /// Ends the line here if its group says so. `fits` is whether the next part has room on it.
    fn offer(&mut self, Break { need, comment, indents }: Break, fits: bool) {
        let ends_line = match self.modes.last() {
            _ if need.is_certain() => true,
            Some(Mode::Flat) => false,
            Some(&Mode::Filling(line)) => !fits || line != self.line,
            Some(Mode::Broken) | None => true,
        };
        if let Some(comment) = comment.map(|comment| self.source.slice(comment)) {
            self.write(" ");
            if ends_line && !comment.contains('\n') {
                self.margin.add(self.text.len(), self.line, self.column);
            }
            self.write(comment);
        }
        if !ends_line {
            return self.write(if need == Need::OrSpace { " " } else { "" });
        }
        let line_ends = if need == Need::BlankLine { "\n\n" } else { "\n" };
        self.text += line_ends;
        self.line += line_ends.len();
        self.column = self.indentation() + if indents { self.step } else { 0 };
        self.is_at_edge = !indents;
        if let Some(Mode::Filling(line)) = self.modes.last_mut() {
            *line = self.line;
        }
    }

    fn sequel(&mut self, comment: Span) {
        let comment = self.source.slice(comment);
        if !comment.contains('\n') && self.margin.add_sequel(self.text.len(), self.line) {
            self.column = 0;
        }
        self.write(comment);
    }

    fn write(&mut self, text: &str) {
        if self.text.ends_with('\n') {
            self.text.extend(std::iter::repeat_n(' ', self.column));
        }
        self.text += text;
        self.is_at_edge = false;
        for character in text.chars() {
            (self.line, self.column) =
                if character == '\n' { (self.line + 1, 0) } else { (self.line, self.column + 1) };
        }
    }
}
