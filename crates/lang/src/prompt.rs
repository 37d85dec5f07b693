//! What a language adds to be used at a prompt.
//!
//! Each entry becomes a program of its own, so nothing that was entered runs twice. Definitions carry over as text,
//! which is compiled again with each entry that uses it. Variables carry over as values: a program starts with those
//! that the earlier ones left, and ends by [handing them over](Handover).

use std::hash::{BuildHasher, RandomState};

use quintet_core::{Builder, ExprId, Op, Program};
use quintet_source::{Diagnostic, Diagnostics, Severity, Source, Span, Token, TokenClass, codes};

use crate::{DefinitionKind, grouped_digits};

/// A [`Language`](crate::Language) at a prompt, where an entry may also be a bare expression.
pub trait Prompt: Sync {
    /// Parses an entry by itself, and reports its syntax errors.
    fn read(&self, entry: &Source, is_defined: IsDefined, diagnostics: &mut Diagnostics) -> Reading;

    /// Checks and lowers a source that holds an entry with no syntax error, and then definitions from earlier ones.
    ///
    /// Gives nothing if there is an error, or no code to run.
    fn translate(&self, source: &Source, handover: &Handover, diagnostics: &mut Diagnostics) -> Option<Program>;

    /// Whether a line belongs to the [extensible](Ending::Extensible) entry before it.
    fn continues(&self, _entry: &Source, _line: &Source) -> bool {
        false
    }

    /// The word by which an entry reads the lines after it as data.
    fn input_word(&self) -> Option<&'static str> {
        None
    }

    /// How deep an unfinished entry is in each thing that nests, other than brackets. It is part of its [`State`].
    fn nesting(&self, _entry: &Source, _reading: &Reading) -> Vec<isize> {
        Vec::new()
    }

    /// What a variable is to hold, given what its entry has handed over.
    fn settle(&self, _name: &str, value: Value) -> Value {
        value
    }

    /// Whether a later entry could cure this error in a definition, by defining what it names.
    fn is_forward_reference(&self, error: &Diagnostic, _source: &Source) -> bool {
        error.code == codes::UNKNOWN_NAME
    }

    /// Whether things of these kinds cannot have the same name, so that one replaces the other.
    fn share_names(&self, one: DefinitionKind, other: DefinitionKind) -> bool {
        one == other
    }
}

/// Tells whether an earlier entry has defined a name as that kind of thing.
pub type IsDefined<'a> = &'a dyn Fn(&str, DefinitionKind) -> bool;

/// What an entry is made of.
#[derive(Clone, Debug)]
pub struct Reading {
    /// Its tokens, without the comments.
    pub tokens: Vec<Token>,
    /// What it defines.
    pub items: Vec<Item>,
    /// Whether it has anything to run.
    pub has_code: bool,
    /// Whether it is over.
    pub ending: Ending,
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

/// A definition in an entry.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    /// What it defines.
    pub kind: DefinitionKind,
    /// Where it writes the name.
    pub name: Span,
    /// All of it.
    pub extent: Span,
}

/// Whether an entry is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It is, though it may have errors.
    Complete,
    /// It stops short.
    Incomplete,
    /// It is, unless the next line [continues](Prompt::continues) it.
    Extensible {
        /// Whether that is likely enough to keep a person waiting.
        is_likely: bool,
    },
}

impl Reading {
    /// An entry of code alone, with these tokens and syntax errors. A missing last `;` is taken out of the errors.
    pub fn new(entry: &Source, mut tokens: Vec<Token>, diagnostics: &mut Diagnostics) -> Reading {
        tokens.retain(|token| token.class != TokenClass::Comment);
        let end = tokens.last().map_or(Span::default(), |last| last.span.after());
        diagnostics.retain(|error| error.code != codes::MISSING_SEMICOLON || error.primary.span != end);

        let first_error = diagnostics.iter().find(|diagnostic| diagnostic.severity() == Severity::Error);
        let wants_more = first_error
            .is_some_and(|error| error.secondary.iter().chain([&error.primary]).any(|label| label.span == end));
        let unclosed = diagnostics.iter().filter(|error| error.code == codes::UNCLOSED).map(|error| error.primary.span);
        let open_text =
            unclosed.filter(|&span| !matches!(entry.slice(span), "(" | "[" | "{")).map(|span| span.start).min();
        let mut brackets = Brackets::default();
        let is_open = brackets.follow(entry, before(open_text, &tokens)) || open_text.is_some();
        let is_incomplete = !tokens.is_empty() && (wants_more || is_open);
        let ending = if is_incomplete { Ending::Incomplete } else { Ending::Complete };
        let first_error = first_error.map(|error| error.code.id);
        Reading { has_code: !tokens.is_empty(), tokens, items: Vec::new(), ending, brackets, open_text, first_error }
    }

    /// Whether the entry certainly stops short with one more line, which has been read by itself. Once this gives
    /// `false`, the entry must be read anew.
    pub fn stays_open(&mut self, line: &Source, alone: &Reading) -> bool {
        if self.open_text.is_some() || alone.open_text.is_some() {
            return false;
        }
        let dangles = alone.ending == Ending::Incomplete
            && alone.tokens.last().is_some_and(|last| last.class != TokenClass::Name);
        self.brackets.follow(line, &alone.tokens) || dangles
    }

    /// What the entry is waiting for.
    pub fn state(&self, entry: &Source, prompt: &dyn Prompt) -> State {
        let tokens = before(self.open_text, &self.tokens);
        let is_sign = |token: &&Token| {
            matches!(token.class, TokenClass::Keyword | TokenClass::Operator | TokenClass::Punctuation)
        };
        State {
            ending: self.ending,
            first_error: self.first_error,
            has_items: !self.items.is_empty(),
            is_in_text: self.open_text.is_some(),
            last_class: tokens.last().map(|last| last.class),
            last_sign: tokens.iter().rfind(is_sign).map(|sign| entry.slice(sign.span).to_owned()),
            brackets: self.brackets.shapes.clone(),
            nesting: prompt.nesting(entry, self),
        }
    }

    /// How many more times the entry has one word than another, outside brackets.
    pub fn unmatched(&self, entry: &Source, opener: &str, closer: &str) -> isize {
        let mut brackets = Brackets::default();
        let outside = before(self.open_text, &self.tokens).iter().filter(|&&token| !brackets.follow(entry, &[token]));
        outside
            .map(|token| entry.slice(token.span))
            .map(|word| isize::from(word == opener) - isize::from(word == closer))
            .sum()
    }

    /// The string or comment that the entry stops inside.
    pub fn open_text<'s>(&self, entry: &'s Source) -> Option<&'s str> {
        self.open_text.map(|start| &entry.text()[start as usize..])
    }

    /// Whether its last statement has neither its `;` nor a block to end it.
    pub fn lacks_semicolon(&self, entry: &Source) -> bool {
        self.tokens.last().is_some_and(|last| !matches!(entry.slice(last.span), ";" | "}"))
    }

    /// Lets the next line continue an entry that could end here.
    pub fn extend(&mut self, is_likely: bool) {
        if matches!(self.ending, Ending::Complete | Ending::Extensible { is_likely: false }) {
            self.ending = Ending::Extensible { is_likely };
        }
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

/// Whether a line with these tokens starts as only the rest of an expression would: with `;` or a binary operator.
pub fn starts_midway(line: &Source, tokens: &[Token]) -> bool {
    tokens.iter().find(|token| token.class != TokenClass::Comment).is_some_and(|first| match line.slice(first.span) {
        ";" => true,
        "!" | "?" => false,
        _ => first.class == TokenClass::Operator,
    })
}

/// Drops the errors for the `;` that [`Reading::new`] has forgiven at the end of each entry.
pub fn forgive_semicolons(diagnostics: &mut Diagnostics) {
    diagnostics.retain(|error| error.code != codes::MISSING_SEMICOLON);
}

/// Reports each number that is written as `1,000` in place of the errors that it causes, as is done for a file.
///
/// `find_errors` does again what found the errors, [`Prompt::read`] or [`Prompt::translate`], for an edited source.
pub fn explain_grouped_digits(
    prompt: &dyn Prompt,
    source: &Source,
    find_errors: &dyn Fn(&Source, &mut Diagnostics),
    diagnostics: &mut Diagnostics,
) {
    if diagnostics.has_errors() && source.problem().is_none() {
        let tokens = || prompt.read(source, &|_, _| false, &mut Diagnostics::new()).tokens;
        grouped_digits::explain(source, tokens, find_errors, diagnostics);
    }
}

/// What a variable holds between entries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// Nothing yet.
    Unset,
    /// A string's bytes.
    String(Vec<u8>),
    /// A value that later entries get as source code.
    Defined {
        /// What a person sees of it.
        shown: String,
        /// Its definition, and what goes with that.
        code: String,
        /// The names by which that code may use other definitions.
        names: Vec<String>,
    },
    /// Anything else, as it is shown.
    Written(String),
}

/// How values pass into an entry's program, and out of it.
///
/// They leave as records at the end of its output: a [heading](Self::heading), then the value's text, after
/// [`STRING`](Self::STRING) if it is one. A heading starts with a random marker, so no other output can pass for one.
#[derive(Debug)]
pub struct Handover<'a> {
    /// The variables that the source may use, with their values.
    pub variables: Vec<(&'a str, &'a Value)>,
    marker: Vec<u8>,
}

impl<'a> Handover<'a> {
    /// The name in the record of a bare expression's value.
    pub const SHOWN: &'static str = "";
    /// What comes before the bytes of a string.
    pub const STRING: &'static str = "\"";

    /// A handover that starts with these variables.
    pub fn new(variables: Vec<(&'a str, &'a Value)>) -> Self {
        let random = [0, 1].map(|half| format!("{:016x}", RandomState::new().hash_one(half))).concat();
        Handover { variables, marker: [b"\xff", random.as_bytes()].concat() }
    }

    /// What starts each record. Its first byte is in it only once, and in no UTF-8 text.
    pub fn marker(&self) -> &[u8] {
        &self.marker
    }

    /// What a program writes before a variable's value.
    pub fn heading(&self, name: &str) -> Vec<u8> {
        [&self.marker, name.as_bytes(), b"="].concat()
    }

    /// Writes a record whose text is this integer or string, which must have no effect.
    pub fn give(&self, builder: &mut Builder, name: &str, text: ExprId) -> ExprId {
        let parts = [builder.string(self.heading(name)), text].map(|part| builder.op(Op::Print, &[part], Span::NONE));
        builder.block(&parts)
    }

    /// The names and values in a program's output from its first marker on.
    pub fn take(&self, records: &[u8]) -> Vec<(String, Value)> {
        let is_marker = |&at: &usize| records[at] == self.marker[0] && records[at..].starts_with(&self.marker);
        let bounds: Vec<usize> = (0..records.len()).filter(is_marker).chain([records.len()]).collect();
        let decode = |bounds: &[usize]| {
            let record = &records[bounds[0] + self.marker.len()..bounds[1]];
            let (name, text) = record.split_at(record.iter().position(|&byte| byte == b'=')?);
            let value = match &text[1..] {
                [] => Value::Unset,
                text if let Some(bytes) = text.strip_prefix(Self::STRING.as_bytes()) => Value::String(bytes.to_vec()),
                text => Value::Written(String::from_utf8_lossy(text).into_owned()),
            };
            Some((String::from_utf8_lossy(name).into_owned(), value))
        };
        bounds.windows(2).filter_map(decode).collect()
    }
}
