//! Diagnostics as text for people.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::diagnostic::is_unprintable;
use crate::{Diagnostic, Diagnostics, Label, Position, Severity, Source, Span};

/// All the messages about one source together stay below this many bytes.
const OUTPUT_LIMIT: usize = 60_000;
/// How many bytes of a long line are shown on each side of a label, and of the label's own span.
const CONTEXT: usize = 48;
/// A line of at most this many bytes is shown whole.
const LONG_LINE: usize = 160;

impl Diagnostics {
    /// Every diagnostic with its source lines, as rustc shows them. `colour` adds ANSI styles.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        let mut text = self.join(|diagnostic| diagnostic.render(source, colour) + "\n\n");
        if self.is_full() {
            text += &format!("note: stopped after {} errors\n", Diagnostics::LIMIT);
        }
        text
    }

    /// A line for each diagnostic: see [`Diagnostic::short`].
    pub fn short(&self, source: &Source) -> String {
        self.join(|diagnostic| diagnostic.short(source) + "\n")
    }

    fn join(&self, show: impl Fn(&Diagnostic) -> String) -> String {
        let mut text = String::new();
        for (shown, message) in self.iter().map(show).enumerate() {
            if shown > 0 && text.len() + message.len() > OUTPUT_LIMIT {
                return text + &format!("note: {} more not shown\n", self.iter().len() - shown);
            }
            text += &message;
        }
        text
    }
}

impl Diagnostic {
    /// `FILE:LINE:COLUMN: error[CODE]: MESSAGE`.
    pub fn short(&self, source: &Source) -> String {
        let Position { line, column } = source.position(self.primary.span.start);
        let name = source.shown_name();
        format!("{name}:{line}:{column}: {}[{}]: {}", self.severity(), self.code.id, self.message)
    }

    /// The diagnostic with its source lines, as rustc shows one. `colour` adds ANSI styles.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        let level = if self.severity() == Severity::Error { Level::ERROR } else { Level::WARNING };
        let Position { line, column } = source.position(self.primary.span.start);
        let origin = Origin::path(source.shown_name()).line(line as usize).char_column(column as usize);
        let group = Group::with_title(level.primary_title(&self.message).id(self.code.id))
            .element(origin)
            .elements(self.excerpts(source).into_iter().map(|excerpt| excerpt.snippet(source)))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(self.helps.iter().map(|help| Level::HELP.message(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        // The excerpts are clipped already.
        let rendered = renderer.term_width(8 * LONG_LINE).render(&[group]);
        // Only the origin knows the true column in a clipped line, so the excerpts' own, empty headings go.
        let is_heading = |line: &str| line.contains(":::") && !line.contains(['|', '=', '>']);
        let lines = rendered.lines().enumerate().filter(|&(number, line)| number == 0 || !is_heading(line));
        lines.map(|(_, line)| line).collect::<Vec<_>>().join("\n")
    }

    /// The parts of the source to show, in order. A label that spans lines marks its first.
    fn excerpts(&self, source: &Source) -> Vec<Excerpt<'_>> {
        let text = source.text();
        let mut labels = vec![(AnnotationKind::Primary, &self.primary)];
        labels.extend(self.secondary.iter().map(|label| (AnnotationKind::Context, label)));
        labels.retain(|(_, label)| !text.is_empty() && text.get(label.span.range()).is_some());
        labels.sort_by_key(|(_, label)| label.span);

        let mut excerpts: Vec<Excerpt> = Vec::new();
        for (kind, label) in labels {
            let line = source.position(label.span.start).line;
            let mut window = source.line_span(line);
            if window.range().len() > LONG_LINE {
                let start = text.floor_char_boundary((label.span.start as usize).saturating_sub(CONTEXT));
                let end = (label.span.end as usize).min(label.span.start as usize + CONTEXT) + CONTEXT;
                window = Span::new(window.start.max(start as u32), window.end.min(text.ceil_char_boundary(end) as u32));
            }
            match excerpts.last_mut() {
                Some(last) if window.start <= last.window.end + 1 => {
                    last.window.end = last.window.end.max(window.end);
                    last.labels.push((kind, label, window.end));
                }
                _ => excerpts.push(Excerpt { line, window, labels: vec![(kind, label, window.end)] }),
            }
        }
        excerpts
    }
}

/// A stretch of the source, and the labels in it, each with the offset at which its mark is cut off.
struct Excerpt<'a> {
    line: u32,
    window: Span,
    labels: Vec<(AnnotationKind, &'a Label, u32)>,
}

impl<'a> Excerpt<'a> {
    fn snippet(self, source: &Source) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
        let (before, after) =
            (&source.text()[..self.window.start as usize], &source.text()[self.window.end as usize..]);
        let head = if before.is_empty() || before.ends_with('\n') { "" } else { "..." };
        let tail = if after.is_empty() || after.starts_with('\n') { "" } else { "..." };
        let up_to = |offset| head.to_owned() + &visible(source.slice(Span::new(self.window.start, offset)));
        let annotations = self.labels.iter().map(|&(kind, label, cut)| {
            let marked = up_to(label.span.start).len()..up_to(label.span.end.min(cut)).len();
            kind.span(marked).label((!label.text.is_empty()).then_some(label.text.as_str()))
        });
        Snippet::source(up_to(self.window.end) + tail).line_start(self.line as usize).annotations(annotations)
    }
}

/// Source text in which each control character has become a picture of itself.
fn visible(text: &str) -> String {
    let picture = |c: char| char::from_u32(0x2400 + c as u32).filter(|_| c < ' ').unwrap_or('\u{fffd}');
    text.chars().map(|c| if is_unprintable(c) && !matches!(c, '\n' | '\t') { picture(c) } else { c }).collect()
}
