//! The values of literals, and the text of names.

use quintet_source::Span;

use super::{Parsed, Parser, mistake};
use crate::text::NEEDS_VERSION_2;
use crate::text::token::Kind;
use crate::{MistakeKind, Version};

impl<'a> Parser<'a> {
    /// The name that a token spells, without its quotes and its `#` number.
    pub fn name_text(&self, span: Span) -> Parsed<std::borrow::Cow<'a, str>> {
        let spelling = self.spelling(span);
        let unnumbered =
            spelling.trim_end_matches(|it: char| it.is_ascii_digit()).strip_suffix('#').unwrap_or(spelling);
        if !unnumbered.starts_with('`') {
            return Ok(unnumbered.into());
        }
        let bytes = self.unquote(Span::new(span.start, span.start + unnumbered.len() as u32))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned().into())
    }

    /// `[ "-" ] integer | character`, where the sign has been passed.
    pub fn number(&mut self, is_negative: bool) -> Parsed<i64> {
        let (kind, span) = (self.peek(), self.bump());
        if kind == Kind::Integer && self.peek() == Kind::Dot {
            return self.fraction(span);
        }
        let spelling = self.spelling(span);
        let digits = |digits: &str, radix: u32| {
            let mut values = digits.chars().filter(|&it| it != '_').map(|it| it.to_digit(radix).map(u64::from));
            let first = values.next()??;
            values.try_fold(first, |value, digit| value.checked_mul(radix.into())?.checked_add(digit?))
        };
        let (value, wanted) = if kind == Kind::Character {
            let value = match &self.unquote(span)?[..] {
                &[byte] => Some(byte.into()),
                bytes => str::from_utf8(bytes).ok().and_then(|text| text.parse::<char>().ok()).map(u64::from),
            };
            (value, "one character")
        } else if let Some(hexadecimal) = spelling.strip_prefix("0x") {
            (digits(hexadecimal, 16), "a hexadecimal integer of 64 bits")
        } else {
            let most = i64::MAX as u64 + u64::from(is_negative);
            (digits(spelling, 10).filter(|&value| value <= most), "a decimal integer of 64 bits")
        };
        let Some(value) = value else {
            let advice = self.advice(spelling.contains(['e', 'E']) && spelling.parse::<f64>().is_ok());
            return mistake(MistakeKind::Syntax, span, format!("this is not {wanted}{advice}"));
        };
        Ok(if is_negative { value.wrapping_neg() } else { value } as i64)
    }

    /// The mistake for a number that begins at `start`, and whose `.` comes next.
    #[cold]
    pub fn fraction<T>(&mut self, start: Span) -> Parsed<T> {
        self.bump();
        self.eat(Kind::Integer);
        let span = start.to(self.previous());
        let problem = match self.version {
            Version::One => &format!("is not an integer, and version 1 of core has no fractions{NEEDS_VERSION_2}"),
            Version::Two => "is not a float, which has digits on both sides of its point",
        };
        mistake(MistakeKind::Syntax, span, format!("`{}` {problem}", self.spelling(span)))
    }

    /// `float = digits "." digits [ exponent ] | digits exponent`
    pub fn float(&mut self) -> Parsed<f64> {
        let span = self.bump();
        match self.spelling(span).replace('_', "").parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(value),
            Ok(_) => {
                mistake(MistakeKind::Syntax, span, format!("this is too large: the greatest float is {:?}", f64::MAX))
            }
            Err(_) => mistake(MistakeKind::Syntax, span, "this is not a float"),
        }
    }

    /// The bytes that a quoted token stands for.
    pub fn unquote(&self, span: Span) -> Parsed<Vec<u8>> {
        let mut rest = self.spelling(Span::new(span.start + 1, span.end - 1));
        let mut bytes = Vec::with_capacity(rest.len());
        while let Some((plain, escape)) = rest.split_once('\\') {
            bytes.extend_from_slice(plain.as_bytes());
            let Some(length) = unescape(escape, &mut bytes) else {
                let backslash = span.end - 2 - escape.len() as u32;
                let message = r#"unknown escape: core has \n \r \t \0 \\ \" \' \` \xFF and \u{FFFF}"#;
                return mistake(MistakeKind::Syntax, Span::new(backslash, backslash + 1), message);
            };
            rest = &escape[length..];
        }
        bytes.extend_from_slice(rest.as_bytes());
        Ok(bytes)
    }
}

/// Adds what the text after a backslash stands for, and gives the length of that escape.
fn unescape(escape: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let (byte, length) = match *escape.as_bytes().first()? {
        b'n' => (b'\n', 1),
        b'r' => (b'\r', 1),
        b't' => (b'\t', 1),
        b'0' => (0, 1),
        byte @ (b'\\' | b'"' | b'\'' | b'`') => (byte, 1),
        b'x' => (u8::from_str_radix(escape.get(1..3)?, 16).ok()?, 3),
        _ => {
            let (digits, _) = escape.strip_prefix("u{")?.split_once('}')?;
            let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            return Some("u{}".len() + digits.len());
        }
    };
    bytes.push(byte);
    Some(length)
}
