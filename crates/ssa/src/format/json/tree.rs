//! Parses JSON (RFC 8259) into a tree in which every value knows its span.

use std::borrow::Cow;

use quintet_source::{Diagnostic, Span};

use crate::format::Reading;
use crate::format::document::syntax_error;

/// SSA nests 10 deep. This leaves room for what a pass adds for itself, and keeps the recursion here within any stack.
const DEEPEST: usize = 64;

pub struct Json<'s> {
    pub data: Data<'s>,
    pub span: Span,
}

pub enum Data<'s> {
    Null,
    Bool(bool),
    /// As it is written.
    Number(&'s str),
    String(Cow<'s, str>),
    Array(Vec<Json<'s>>),
    Object(Vec<(Cow<'s, str>, Json<'s>)>),
}

pub fn parse(text: &str) -> Reading<Json<'_>> {
    let mut parser = Parser { text, offset: 0 };
    let json = parser.value(0)?;
    parser.skip_spaces();
    if parser.rest().is_empty() { Ok(json) } else { Err(parser.expected("the end of the file")) }
}

struct Parser<'s> {
    text: &'s str,
    offset: usize,
}

impl<'s> Parser<'s> {
    fn value(&mut self, depth: usize) -> Reading<Json<'s>> {
        self.skip_spaces();
        if depth > DEEPEST {
            return Err(syntax_error(self.next_span(), format!("this JSON nests more than {DEEPEST} deep")));
        }
        let start = self.offset;
        let data = if self.eat("{") {
            Data::Object(self.items("}", |parser| parser.member(depth + 1))?)
        } else if self.eat("[") {
            Data::Array(self.items("]", |parser| parser.value(depth + 1))?)
        } else if self.rest().starts_with('"') {
            Data::String(self.string()?)
        } else if self.rest().starts_with(|first: char| first.is_ascii_digit() || first == '-') {
            // Whoever needs the number checks it.
            Data::Number(self.take_while(|next| next.is_ascii_digit() || "+-.eE".contains(next)))
        } else if self.eat("true") {
            Data::Bool(true)
        } else if self.eat("false") {
            Data::Bool(false)
        } else if self.eat("null") {
            Data::Null
        } else {
            return Err(self.expected("a JSON value"));
        };
        Ok(Json { data, span: Span::new(start as u32, self.offset as u32) })
    }

    fn member(&mut self, depth: usize) -> Reading<(Cow<'s, str>, Json<'s>)> {
        let key = self.string()?;
        if !self.eat(":") {
            return Err(self.expected("`:`"));
        }
        Ok((key, self.value(depth)?))
    }

    fn items<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Reading<T>) -> Reading<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn string(&mut self) -> Reading<Cow<'s, str>> {
        if !self.eat("\"") {
            return Err(self.expected("a string in double quotes"));
        }
        let is_plain = |next: char| next >= ' ' && next != '"' && next != '\\';
        let mut text = Cow::Borrowed(self.take_while(is_plain));
        while self.rest().starts_with('\\') {
            let backslash = self.next_span();
            let escaped =
                self.escape().ok_or_else(|| syntax_error(backslash, "this escape stands for no character"))?;
            text.to_mut().push(escaped);
            text.to_mut().push_str(self.take_while(is_plain));
        }
        if !self.rest().starts_with('"') {
            return Err(self.expected("the `\"` that ends the string"));
        }
        self.offset += 1;
        Ok(text)
    }

    fn escape(&mut self) -> Option<char> {
        let character = match self.rest().as_bytes().get(1)? {
            b'u' => {
                let first = self.code_unit()?;
                let is_first_half = (0xd800..0xdc00).contains(&first);
                let second = if is_first_half { Some(self.code_unit()?) } else { None };
                return char::decode_utf16([first].into_iter().chain(second)).next()?.ok();
            }
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            &byte @ (b'"' | b'\\' | b'/') => byte.into(),
            _ => return None,
        };
        self.offset += 2;
        Some(character)
    }

    /// `\u` and four hexadecimal digits.
    fn code_unit(&mut self) -> Option<u16> {
        let digits = self.rest().strip_prefix("\\u")?.get(..4)?;
        self.offset += 6;
        digits.chars().try_fold(0, |unit, digit| Some(unit * 16 + digit.to_digit(16)? as u16))
    }

    fn rest(&self) -> &'s str {
        &self.text[self.offset..]
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let length = rest.len() - rest.trim_start_matches(belongs).len();
        self.offset += length;
        &rest[..length]
    }

    fn skip_spaces(&mut self) {
        self.take_while(|next| next.is_ascii_whitespace());
    }

    fn eat(&mut self, wanted: &str) -> bool {
        self.skip_spaces();
        let is_there = self.rest().starts_with(wanted);
        self.offset += if is_there { wanted.len() } else { 0 };
        is_there
    }

    fn next_span(&self) -> Span {
        let width = self.rest().chars().next().map_or(0, char::len_utf8);
        Span::new(self.offset as u32, (self.offset + width) as u32)
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let found = self.rest().chars().next().map_or("the end of the file".to_owned(), |next| format!("`{next}`"));
        syntax_error(self.next_span(), format!("expected {what}, found {found}"))
    }
}
