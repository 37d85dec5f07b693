//! Errors and warnings as data, and the bounded list that collects them.

use std::fmt;

use crate::{Code, Span, closest};

/// Whether a diagnostic stops the program from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Severity::Error { "error" } else { "warning" })
    }
}

/// One error or warning. Its texts are short and free of control characters, whatever they quote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "a diagnostic does nothing until it is reported"]
pub struct Diagnostic {
    /// Its kind.
    pub code: &'static Code,
    /// What is wrong.
    pub message: String,
    /// Where the cause is, and a few words (or none) to stand under it.
    pub primary: Label,
    /// Other places that matter.
    pub secondary: Vec<Label>,
    /// Facts that explain it.
    pub notes: Vec<String>,
    /// What to write instead.
    pub helps: Vec<String>,
    /// Edits that an editor can offer, each a cure by itself.
    pub fixes: Vec<Fix>,
}

/// Words about a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The words.
    pub text: String,
}

/// A change to the source that cures a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What it does.
    pub title: String,
    /// Spans that do not overlap, each with the text that replaces it.
    pub edits: Vec<(Span, String)>,
}

impl Diagnostic {
    /// An error or a warning, as the code says.
    pub fn new(code: &'static Code, span: Span, message: impl AsRef<str>) -> Diagnostic {
        let (message, primary) = (printable(message.as_ref()), Label { span, text: String::new() });
        Diagnostic { code, message, primary, secondary: vec![], notes: vec![], helps: vec![], fixes: vec![] }
    }

    /// Puts words under the cause.
    pub fn label(mut self, text: impl AsRef<str>) -> Diagnostic {
        self.primary.text = printable(text.as_ref());
        self
    }

    /// Points at another place too.
    pub fn also(mut self, span: Span, text: impl AsRef<str>) -> Diagnostic {
        self.secondary.push(Label { span, text: printable(text.as_ref()) });
        self
    }

    /// Adds a fact.
    pub fn note(mut self, text: impl AsRef<str>) -> Diagnostic {
        self.notes.push(printable(text.as_ref()));
        self
    }

    /// Adds advice.
    pub fn help(mut self, text: impl AsRef<str>) -> Diagnostic {
        self.helps.push(printable(text.as_ref()));
        self
    }

    /// Adds advice that an editor can follow, by replacing a span.
    pub fn fix(self, help: impl AsRef<str>, span: Span, replacement: impl Into<String>) -> Diagnostic {
        self.fix_all(help, [(span, replacement.into())])
    }

    /// Adds advice that an editor can follow, by replacing several spans.
    pub fn fix_all(mut self, help: impl AsRef<str>, edits: impl IntoIterator<Item = (Span, String)>) -> Diagnostic {
        self.fixes.push(Fix { title: printable(help.as_ref()), edits: edits.into_iter().collect() });
        self.help(help)
    }

    /// Offers the candidate that `written`, the text of the cause, is a slip for, if there is one.
    pub fn did_you_mean<'a>(self, written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        let span = self.primary.span;
        match closest(written, candidates) {
            Some(meant) => self.fix(format!("did you mean `{meant}`?"), span, meant),
            None => self,
        }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        if self.code.id.starts_with('W') { Severity::Warning } else { Severity::Error }
    }
}

/// Whether a terminal would obey this character, or reorder text for it, rather than show it.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with control characters escaped, and its middle left out if it is long.
pub(crate) fn printable(text: &str) -> String {
    const KEPT_AT_EACH_END: usize = 200;
    if text.len() > 3 * KEPT_AT_EACH_END {
        let head = &text[..text.floor_char_boundary(KEPT_AT_EACH_END)];
        let tail = &text[text.ceil_char_boundary(text.len() - KEPT_AT_EACH_END)..];
        return format!("{}...{}", printable(head), printable(tail));
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// The diagnostics of one source, in the order of their places.
///
/// It keeps the first [`LIMIT`](Self::LIMIT) errors and as many warnings, and one error for any one span.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Diagnostics {
    /// How many errors are kept, and how many warnings.
    pub const LIMIT: usize = 50;

    /// An empty list.
    pub fn new() -> Diagnostics {
        Diagnostics::default()
    }

    /// Adds a diagnostic.
    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let (span, severity) = (diagnostic.primary.span, diagnostic.severity());
        let count = if severity == Severity::Error { &mut self.errors } else { &mut self.warnings };
        let repeats = |old: &Diagnostic| old.primary.span == span && old.severity() == severity;
        if *count < Self::LIMIT && !self.list.iter().any(repeats) {
            *count += 1;
            let place = self.list.partition_point(|old| old.primary.span.start <= span.start);
            self.list.insert(place, diagnostic);
        }
    }

    /// Adds an error, which is made only if there is room for it.
    #[cold]
    pub fn error(&mut self, make: impl FnOnce() -> Diagnostic) {
        if !self.is_full() {
            self.report(make());
        }
    }

    /// Adds a warning, which is made only if there is room for it.
    #[cold]
    pub fn warn(&mut self, make: impl FnOnce() -> Diagnostic) {
        if self.warnings < Self::LIMIT {
            self.report(make());
        }
    }

    /// Keeps only some.
    pub fn retain(&mut self, keep: impl FnMut(&Diagnostic) -> bool) {
        self.list.retain(keep);
        self.errors = self.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error).count();
        self.warnings = self.list.len() - self.errors;
    }

    /// Whether there is an error.
    #[inline]
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// The number of errors.
    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// Whether further errors would be dropped.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.errors >= Self::LIMIT
    }

    /// Whether there is neither error nor warning.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Each diagnostic.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.list.iter()
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
