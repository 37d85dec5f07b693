//! All that is known of one version of a document.

use quintet::lang::{self, Definition, DefinitionId, Language, Names};
use quintet::source::{Diagnostics, Source, Span, Token};

use super::meanings::{self, Meaning};
use super::protocol::{Position, Range, TextEdit};

const MARK: char = '\u{feff}';

pub struct Snapshot {
    pub language: &'static dyn Language,
    pub source: Source,
    pub diagnostics: Diagnostics,
    pub tokens: Vec<Token>,
    pub names: Names,
    /// For each token, the definition that it names.
    pub meanings: Vec<Option<Meaning>>,
    /// The editor counts a byte-order mark as a column, and the source has dropped it.
    has_mark: bool,
}

/// Names.
impl Snapshot {
    pub fn new(language: &'static dyn Language, text: String) -> Snapshot {
        let has_mark = text.starts_with(MARK);
        let source = Source::new("document", text);
        let (mut tokens, names, diagnostics) = {
            let (analysis, diagnostics) = lang::analyse(language, &source);
            (analysis.tokens(), analysis.names(), diagnostics)
        };
        let mut meanings = meanings::resolved(&tokens, &names);
        meanings::class_keywords(&source, language.keywords(), &meanings, &mut tokens);
        if diagnostics.has_errors() {
            meanings::guess(&source, &tokens, &names, &mut meanings);
        }
        Snapshot { language, source, diagnostics, tokens, names, meanings, has_mark }
    }

    /// What the document would be with some spans, which are in order, replaced.
    pub fn edited<'a>(&self, edits: impl IntoIterator<Item = (Span, &'a str)>) -> Snapshot {
        let (mut text, mut done) = (String::new(), 0);
        for (span, replacement) in edits {
            text.extend([self.source.slice(Span::new(done, span.start)), replacement]);
            done = span.end;
        }
        text.push_str(&self.source.text()[done as usize..]);
        Snapshot::new(self.language, text)
    }

    /// The indices of the tokens that an offset is in or next to, the later first.
    pub fn tokens_at(&self, offset: u32) -> impl Iterator<Item = usize> {
        let after = self.tokens.partition_point(|token| token.span.start <= offset);
        (0..after).rev().take_while(move |&index| self.tokens[index].span.end >= offset)
    }

    /// The name that an offset is in or next to, and what it means.
    pub fn name_at(&self, offset: u32) -> Option<(Span, DefinitionId)> {
        self.tokens_at(offset).find_map(|index| Some((self.tokens[index].span, self.meanings[index]?.definition)))
    }

    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.names.definitions[id]
    }

    /// The index of each token that names a definition, in order, with its meaning.
    pub fn mentions(&self, id: DefinitionId) -> impl Iterator<Item = (usize, Meaning)> {
        let meanings = self.meanings.iter().enumerate();
        meanings.filter_map(move |(index, meaning)| Some((index, meaning.filter(|it| it.definition == id)?)))
    }
}

/// Between the compiler's offsets and the editor's positions.
impl Snapshot {
    pub fn position(&self, offset: u32) -> Position {
        let (line, column) = self.source.utf16_position(offset);
        Position { line, character: column + self.mark_width(line) }
    }

    /// A position past the end of its line, or of the text, counts as that end.
    pub fn offset(&self, Position { line, character }: Position) -> u32 {
        self.source.utf16_offset(line, character.saturating_sub(self.mark_width(line)))
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn span(&self, range: Range) -> Span {
        let [start, end] = range.ends().map(|position| self.offset(position));
        Span::new(start, end)
    }

    /// The replacement gets the line ends that the document has.
    pub fn edit(&self, span: Span, replacement: &str) -> TextEdit {
        let encoded = self.source.encode(replacement);
        let with_line_ends = String::from_utf8_lossy(&encoded);
        TextEdit { range: self.range(span), new_text: with_line_ends.trim_start_matches(MARK).to_owned() }
    }

    fn mark_width(&self, line: u32) -> u32 {
        u32::from(self.has_mark && line == 0)
    }
}
