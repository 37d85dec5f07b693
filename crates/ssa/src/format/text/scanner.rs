//! Takes words, signs, numbers and strings from the text as the parser asks for them.
//!
//! There is no list of tokens, since what `%u` or `-1` is depends on where it stands.

use quintet_source::{Diagnostic, Span};

use crate::format::Reading;
use crate::format::document::{Operand, Word, float, integer, syntax_error};
use crate::format::names::{continues_name, starts_name};

/// A place in the text. It is never at a space or a comment. A copy of it can look ahead.
#[derive(Clone, Copy)]
pub struct Scanner<'s> {
    text: &'s str,
    offset: usize,
    /// Where the last thing that was taken ends.
    last_end: usize,
}

impl<'s> Scanner<'s> {
    /// At the first line that is not empty.
    pub fn new(text: &'s str) -> Scanner<'s> {
        let mut scanner = Scanner { text, offset: 0, last_end: 0 };
        scanner.take(0);
        while scanner.eat("\n") {}
        scanner
    }

    fn rest(&self) -> &'s str {
        &self.text[self.offset..]
    }

    /// Takes that many bytes, and passes over the spaces and the comment after them.
    fn take(&mut self, length: usize) -> Word<'s> {
        let span = Span::new(self.offset as u32, (self.offset + length) as u32);
        self.last_end = self.offset + length;
        let mut rest = self.text[self.last_end..].trim_start_matches([' ', '\t']);
        if rest.starts_with("//") {
            rest = rest.trim_start_matches(|character| character != '\n');
        }
        self.offset = self.text.len() - rest.len();
        Word { text: self.text[span.range()].into(), span }
    }

    /// From where an earlier copy stood to the end of what has been taken since.
    pub fn span_from(&self, earlier: Scanner) -> Span {
        Span::new(earlier.offset as u32, self.last_end as u32)
    }

    pub fn is_at_end(&self) -> bool {
        self.rest().is_empty()
    }

    pub fn is_at_line_end(&self) -> bool {
        self.is_at_end() || self.is_at("\n")
    }

    /// Whether this sign comes next, or this word as a whole.
    pub fn is_at(&self, wanted: &str) -> bool {
        let runs_on = |rest: &str| wanted.ends_with(continues_name) && rest.starts_with(continues_name);
        self.rest().strip_prefix(wanted).is_some_and(|rest| !runs_on(rest))
    }

    pub fn is_at_integer(&self) -> bool {
        let rest = self.rest();
        rest.strip_prefix('-').unwrap_or(rest).starts_with(|character: char| character.is_ascii_digit())
    }

    pub fn eat(&mut self, wanted: &str) -> bool {
        let is_there = self.is_at(wanted);
        if is_there {
            self.take(wanted.len());
        }
        is_there
    }

    pub fn expect(&mut self, wanted: &str) -> Reading<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.expected(&format!("`{wanted}`"))) }
    }

    /// Goes on to the next line that is not empty.
    pub fn end_line(&mut self) -> Reading<()> {
        if !self.is_at_line_end() {
            return Err(self.expected("the end of the line"));
        }
        while self.eat("\n") {}
        Ok(())
    }

    /// The span of the word or the character that comes next.
    pub fn next_span(&self) -> Span {
        let first = self.rest().chars().next().filter(|&first| first != '\n').map_or(0, char::len_utf8);
        let is_word = self.rest().starts_with(|first| continues_name(first) || first == '%');
        { *self }.take(if is_word { self.word_length(first) } else { first }).span
    }

    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        let span = self.next_span();
        let found = match &self.text[span.range()] {
            "" if self.is_at_end() => "the end of the file".to_owned(),
            "" => "the end of the line".to_owned(),
            // It may look like a space, or like nothing.
            found
                if let Ok(lone) = found.parse::<char>()
                    && !lone.is_ascii_graphic() =>
            {
                format!("`{lone}` (U+{:04X})", u32::from(lone))
            }
            found => format!("`{found}`"),
        };
        syntax_error(span, format!("expected {what}, found {found}"))
    }

    /// How far the characters of a name run, if the first `skipped` bytes count as such.
    fn word_length(&self, skipped: usize) -> usize {
        self.rest().len() - self.rest()[skipped..].trim_start_matches(continues_name).len()
    }

    /// The name that comes next, if one does.
    pub fn eat_name(&mut self) -> Option<Word<'s>> {
        let is_name = match self.rest().strip_prefix('%') {
            Some(rest) => rest.starts_with(continues_name),
            None => self.rest().starts_with(starts_name),
        };
        is_name.then(|| self.take(self.word_length(usize::from(self.is_at("%")))))
    }

    pub fn name(&mut self, what: &str) -> Reading<Word<'s>> {
        self.eat_name().ok_or_else(|| self.expected(what))
    }

    pub fn integer<T: TryFrom<i64>>(&mut self) -> Reading<T> {
        if !self.is_at_integer() {
            return Err(self.expected("an integer"));
        }
        let digits = self.take(self.word_length(1));
        integer(&digits.text, digits.span)
    }

    /// The integer or the float that comes next, if one does.
    pub fn eat_number(&mut self) -> Reading<Option<Operand<'s>>> {
        if !self.is_at_integer() && !["inf", "-inf", "NaN"].iter().any(|word| self.is_at(word)) {
            return Ok(None);
        }
        let mut length = self.word_length(1);
        let (word, after) = self.rest().split_at(length);
        if word.ends_with(['e', 'E']) && after.starts_with(['+', '-']) {
            length = self.word_length(length + 1);
        }
        let is_float = !self.is_at_integer() || word.contains(['.', 'e', 'E']);
        let Word { text, span } = self.take(length);
        Ok(Some(if is_float { Operand::Float(float(&text, span)?) } else { Operand::Integer(integer(&text, span)?) }))
    }

    /// A string that is text, not bytes.
    pub fn text(&mut self) -> Reading<Word<'s>> {
        let start = *self;
        let text = String::from_utf8_lossy(&self.string()?).into_owned();
        Ok(Word { text: text.into(), span: self.span_from(start) })
    }

    /// `item,+`
    pub fn list<T>(&mut self, item: fn(&mut Self) -> Reading<T>) -> Reading<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `open item,* close`
    pub fn enclosed<T>(&mut self, open: &str, item: fn(&mut Self) -> Reading<T>, close: &str) -> Reading<Vec<T>> {
        self.expect(open)?;
        let items = if self.is_at(close) { Vec::new() } else { self.list(item)? };
        self.expect(close)?;
        Ok(items)
    }

    /// The bytes of a string in quotes.
    pub fn string(&mut self) -> Reading<Vec<u8>> {
        if !self.is_at("\"") {
            return Err(self.expected("a string"));
        }
        let (mut bytes, mut length) = (Vec::new(), 1);
        loop {
            let (byte, width) = match self.rest().as_bytes()[length..] {
                [b'"', ..] => break,
                [] | [b'\n', ..] => return Err(syntax_error(self.next_span(), "this string does not end on its line")),
                [b'\\', ref escape @ ..] => unescape(escape).ok_or_else(|| {
                    let at = (self.offset + length) as u32;
                    syntax_error(
                        Span::new(at, at + 1),
                        r#"the escapes are \n, \r, \t, \\, \', \" and \x with two digits"#,
                    )
                })?,
                [byte, ..] => (byte, 1),
            };
            bytes.push(byte);
            length += width;
        }
        self.take(length + 1);
        Ok(bytes)
    }
}

/// The byte that the text after a backslash stands for, and the length of the whole escape.
fn unescape(escape: &[u8]) -> Option<(u8, usize)> {
    let digit = |digit: u8| char::from(digit).to_digit(16);
    match *escape {
        [b'n', ..] => Some((b'\n', 2)),
        [b'r', ..] => Some((b'\r', 2)),
        [b't', ..] => Some((b'\t', 2)),
        [byte @ (b'\\' | b'\'' | b'"'), ..] => Some((byte, 2)),
        [b'x', high, low, ..] => Some(((digit(high)? * 16 + digit(low)?) as u8, 4)),
        _ => None,
    }
}
