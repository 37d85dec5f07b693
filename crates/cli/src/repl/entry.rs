//! Text that has been parsed by itself, and whether it stops short.

use quintet::lang::prompt::{Earlier, Ending, Prompt, Reading};
use quintet::source::{Diagnostics, Severity, Source, Span, Token, TokenClass, codes};

use super::memory::Memory;

pub struct Entry {
    pub source: Source,
    pub reading: Reading,
    pub diagnostics: Diagnostics,
    /// Those that are open at its end, or where its open text starts.
    brackets: Brackets,
    /// Where the string or comment starts that it stops inside.
    open_text: Option<u32>,
    /// The code of its first syntax error, which may only be that it stops short.
    first_error: Option<&'static str>,
}

/// What an unfinished entry is waiting for. Where it is the same at the ends of two lines, the lines between them make
/// no difference to where the entry ends: `if a then 1` is in the state of `if a then 1 else if b then 2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    ending: Ending,
    first_error: Option<&'static str>,
    has_items: bool,
    is_in_text: bool,
    last_class: Option<TokenClass>,
    /// The last keyword, operator or punctuation.
    last_sign: Option<String>,
    brackets: Vec<usize>,
    nesting: Vec<isize>,
}

impl Entry {
    pub fn read(source: Source, prompt: &dyn Prompt, memory: &Memory) -> Entry {
        let mut diagnostics = Diagnostics::new();
        let defines = |name: &str, kind| memory.named(name).iter().any(|kept| kept.kind == kind);
        let mut reading = prompt.read(&source, &Earlier::new(&defines, Vec::new()), &mut diagnostics);
        let tokens = &reading.tokens;
        let end = tokens.last().map_or(Span::default(), |last| last.span.after());
        diagnostics.retain(|error| error.code != codes::MISSING_SEMICOLON || error.primary.span != end);

        let first_error = diagnostics.iter().find(|diagnostic| diagnostic.severity() == Severity::Error);
        let wants_more = first_error
            .is_some_and(|error| error.secondary.iter().chain([&error.primary]).any(|label| label.span == end));
        let unclosed = diagnostics.iter().filter(|error| error.code == codes::UNCLOSED).map(|error| error.primary.span);
        let open_text =
            unclosed.filter(|&span| !matches!(source.slice(span), "(" | "[" | "{")).map(|span| span.start).min();
        let mut brackets = Brackets::default();
        let is_open = brackets.follow(&source, before(open_text, tokens)) || open_text.is_some();
        if !tokens.is_empty() && (wants_more || is_open) {
            reading.ending = Ending::Incomplete;
        }
        let first_error = first_error.map(|error| error.code.id);
        source.problem().into_iter().for_each(|problem| diagnostics.report(problem));
        Entry { source, reading, diagnostics, brackets, open_text, first_error }
    }

    /// Whether it has nothing but comments.
    pub fn is_blank(&self) -> bool {
        self.reading.tokens.is_empty()
    }

    /// Whether it stops inside a string or a comment.
    pub fn is_in_text(&self) -> bool {
        self.open_text.is_some()
    }

    /// Whether the entry certainly stops short with one more line, which has been read by itself. Once this gives
    /// `false`, the entry must be read anew.
    pub fn stays_open(&mut self, line: &Entry) -> bool {
        if self.is_in_text() || line.is_in_text() {
            return false;
        }
        let Reading { tokens, ending, .. } = &line.reading;
        let dangles = *ending == Ending::Incomplete && tokens.last().is_some_and(|last| last.class != TokenClass::Name);
        self.brackets.follow(&line.source, tokens) || dangles
    }

    /// What the entry is waiting for.
    pub fn state(&self, prompt: &dyn Prompt) -> State {
        let tokens = before(self.open_text, &self.reading.tokens);
        let is_sign = |token: &&Token| {
            matches!(token.class, TokenClass::Keyword | TokenClass::Operator | TokenClass::Punctuation)
        };
        State {
            ending: self.reading.ending,
            first_error: self.first_error,
            has_items: !self.reading.items.is_empty(),
            is_in_text: self.is_in_text(),
            last_class: tokens.last().map(|last| last.class),
            last_sign: tokens.iter().rfind(is_sign).map(|sign| self.source.slice(sign.span).to_owned()),
            brackets: self.brackets.shapes.clone(),
            nesting: prompt.nesting().iter().map(|&pair| self.unmatched(pair) + self.comment_depth(pair)).collect(),
        }
    }

    /// How many more times the entry has one word than another, outside brackets.
    fn unmatched(&self, (opener, closer): (&str, &str)) -> isize {
        let (tokens, mut brackets) = (before(self.open_text, &self.reading.tokens), Brackets::default());
        let outside = tokens.iter().filter(|&&token| !brackets.follow(&self.source, &[token]));
        outside
            .map(|token| self.source.slice(token.span))
            .map(|word| isize::from(word == opener) - isize::from(word == closer))
            .sum()
    }

    /// How many comments with these two ends the entry stops inside.
    fn comment_depth(&self, (opener, closer): (&str, &str)) -> isize {
        let text = self.open_text.map(|start| &self.source.text()[start as usize..]);
        let mut rest = text.filter(|text| text.starts_with(opener)).unwrap_or_default().as_bytes();
        let mut depth = 0;
        while !rest.is_empty() {
            let ends = [(opener, 1), (closer, -1)];
            let (end, change) = ends.into_iter().find(|(end, _)| rest.starts_with(end.as_bytes())).unwrap_or_default();
            rest = &rest[end.len().max(1)..];
            depth += change;
        }
        depth
    }
}

/// The tokens that start before an offset, if there is one.
fn before(offset: Option<u32>, tokens: &[Token]) -> &[Token] {
    &tokens[..tokens.partition_point(|token| offset.is_none_or(|offset| token.span.start < offset))]
}

/// The brackets that are open. They are counted by tokens and not by errors, so that a mistake in a block does not
/// leave the rest of it to run by itself.
#[derive(Clone, Debug, Default)]
struct Brackets {
    shapes: Vec<usize>,
    counts: [usize; 3],
}

impl Brackets {
    /// Follows some tokens, and tells whether any bracket is open after them.
    fn follow(&mut self, source: &Source, tokens: &[Token]) -> bool {
        for sign in tokens.iter().map(|token| source.slice(token.span)) {
            if let Some(shape) = ["(", "[", "{"].iter().position(|&opener| opener == sign) {
                self.shapes.push(shape);
                self.counts[shape] += 1;
            } else if let Some(shape) = [")", "]", "}"].iter().position(|&closer| closer == sign) {
                let remaining = self.counts[shape].saturating_sub(1);
                while self.counts[shape] > remaining {
                    self.shapes.pop().into_iter().for_each(|closed| self.counts[closed] -= 1);
                }
            }
        }
        !self.shapes.is_empty()
    }
}
