//! The parts of a lexer that every language shares.

use crate::diagnostic::is_unprintable;
use crate::token::MOST_TOKENS_FORESEEN;
use crate::{Diagnostic, Diagnostics, Source, Span, TokenKind, Tokens, brackets, codes};

/// Cuts a source into tokens.
///
/// A lexer calls [`start_token`](Self::start_token) in a loop, and then a method that takes a whole token, such as
/// [`word`](Self::word); or it [`advance`](Self::advance)s over a token of its own and [`push`](Self::push)es that.
#[derive(Debug)]
pub struct Scanner<'a, K> {
    text: &'a str,
    start: usize,
    offset: usize,
    tokens: Tokens<K>,
    /// For each byte, the sign that it is by itself.
    lone_signs: [Option<K>; 256],
    /// For each byte, whether it is the second of some sign.
    continues_sign: [bool; 256],
    /// The end of the last line that had an unexpected character. One message for a line is enough.
    quiet_until: usize,
    /// Whether a fence or a colour code has been reported. One message for a file is enough.
    is_packaged: bool,
    diagnostics: &'a mut Diagnostics,
}

const ESCAPE: u8 = 0x1b;
const MEANINGLESS: &str = "this sign means nothing in this language";

const IS_NAME_BYTE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// The loop, and whole tokens.
impl<'a, K: TokenKind> Scanner<'a, K> {
    /// A scanner at the start of the source, or after a first line that starts with `#!`.
    pub fn new(source: &'a Source, diagnostics: &'a mut Diagnostics) -> Self {
        let text = source.text();
        let room = usize::min(text.len() / 2, MOST_TOKENS_FORESEEN);
        let (kinds, spans) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let tokens = Tokens { kinds, spans, comments: Vec::new(), strays: Vec::new(), unclosed: Vec::new() };
        let (mut lone_signs, mut continues_sign) = ([None; 256], [false; 256]);
        for &sign in K::SIGNS {
            match *sign.spelling().as_bytes() {
                [] => {}
                [only] => lone_signs[usize::from(only)] = Some(sign),
                [_, second, ..] => continues_sign[usize::from(second)] = true,
            }
        }
        let mut scanner = Scanner {
            text,
            start: 0,
            offset: 0,
            tokens,
            lone_signs,
            continues_sign,
            quiet_until: 0,
            is_packaged: false,
            diagnostics,
        };
        if scanner.at("#!") {
            scanner.line_comment();
        }
        scanner
    }

    /// Skips white space and gives the first byte of the next token, which is not yet taken.
    #[inline]
    pub fn start_token(&mut self) -> Option<u8> {
        loop {
            self.skip_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r'));
            self.start = self.offset;
            let byte = self.peek(0)?;
            let is_skipped = match byte {
                b'`' | ESCAPE => self.skip_packaging(),
                ..0x80 => false,
                _ => self.eat_char(|c| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')),
            };
            if !is_skipped {
                return Some(byte);
            }
        }
    }

    /// The tokens.
    pub fn finish(mut self) -> Tokens<K> {
        self.tokens.kinds.push(K::END);
        self.tokens.spans.push(self.tokens.spans.last().map_or(Span::default(), |last| last.after()));
        brackets::balance(&mut self.tokens, self.text);
        self.tokens
    }

    /// Whether a letter of any script or `_` comes next.
    #[inline]
    pub fn at_name(&self) -> bool {
        match self.peek(0) {
            Some(byte) if byte.is_ascii() => byte.is_ascii_alphabetic() || byte == b'_',
            _ => self.at_name_beyond_ascii(),
        }
    }

    #[cold]
    fn at_name_beyond_ascii(&self) -> bool {
        self.rest().starts_with(unicode_ident::is_xid_start)
    }

    /// Takes a keyword or a name: letters of any script, digits and `_`.
    #[inline]
    pub fn word(&mut self) {
        self.skip_name();
        self.push(K::of_word(self.lexeme()));
    }

    /// Takes an integer literal. `smallest` is how the language spells -2^63, for whoever tries it as a literal.
    /// That spelling must be one operand, with any brackets that it needs to stand beside an operator.
    #[inline]
    pub fn integer(&mut self, smallest: &str) {
        self.skip_while(|byte| byte.is_ascii_digit());
        let has_fraction = self.peek(0) == Some(b'.') && self.peek(1).is_some_and(|byte| byte.is_ascii_digit());
        if has_fraction { self.malformed_number(true) } else { self.digits(smallest) }
    }

    /// As [`integer`](Self::integer), for a language in which a `.` may follow a literal.
    #[inline]
    pub fn digits(&mut self, smallest: &str) {
        self.skip_while(|byte| byte.is_ascii_digit());
        if self.at_name() {
            self.malformed_number(false);
        } else if self.offset - self.start > 18 && self.lexeme().parse::<i64>().is_err() {
            self.oversized_number(smallest);
        } else {
            self.push(K::INTEGER);
        }
    }

    /// Takes the longest operator or punctuation mark. Anything else is reported, so this suits a lexer's last case.
    #[inline]
    pub fn sign(&mut self) {
        if let [first, second, ..] = self.text.as_bytes()[self.offset..]
            && let Some(kind) = self.lone_signs[usize::from(first)]
            && !self.continues_sign[usize::from(second)]
        {
            self.offset += 1;
            self.push(kind);
        } else {
            self.longest_sign();
        }
    }

    fn longest_sign(&mut self) {
        let first = self.peek(0);
        let mut longest = (0, K::ERROR);
        for &sign in K::SIGNS {
            let spelling = sign.spelling();
            if spelling.bytes().next() == first && spelling.len() > longest.0 && self.at(spelling) {
                longest = (spelling.len(), sign);
            }
        }
        if longest.0 == 0 {
            return self.unexpected();
        }
        self.offset += longest.0;
        self.push(longest.1);
    }

    /// Takes a comment that runs to the end of the line.
    #[inline]
    pub fn line_comment(&mut self) {
        self.offset = self.line_end();
        self.push_comment();
    }

    /// Takes and reports another language's comment: `/* … */`, `(* … *)`, or else the rest of the line. `own` is what
    /// starts a comment in this language.
    #[cold]
    pub fn foreign_comment(&mut self, own: &str) {
        let closer = [("/*", "*/"), ("(*", "*)")].into_iter().find(|(opener, _)| self.at(opener)).map(|pair| pair.1);
        let first = self.rest().chars().next();
        self.offset += self.rest().chars().take(2).take_while(|&c| closer.is_some() || Some(c) == first).count();
        let (span, marker) = (self.span(), self.lexeme());
        self.diagnostics.error(|| {
            let error = Diagnostic::new(codes::FOREIGN_COMMENT, span, format!("`{marker}` does not start a comment"));
            match (own, closer) {
                ("(*", _) => error.help("write a comment as `(* ... *)`"),
                (_, Some(_)) => error.help(format!("start each line of a comment with `{own}`")),
                (_, None) => error.fix(format!("start a comment with `{own}`"), span, own),
            }
        });
        let Some(closer) = closer else { return self.line_comment() };
        self.offset += self.rest().find(closer).map_or(self.rest().len(), |at| at + closer.len());
        self.push_comment();
    }
}

/// Tokens of a language's own.
impl<'a, K: TokenKind> Scanner<'a, K> {
    /// The byte that is `ahead` bytes past the next.
    #[inline]
    pub fn peek(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.offset + ahead).copied()
    }

    /// Whether this text comes next.
    #[inline]
    pub fn at(&self, text: &str) -> bool {
        text.bytes().enumerate().all(|(ahead, byte)| self.peek(ahead) == Some(byte))
    }

    /// The text that is not yet taken.
    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// Takes so many bytes into the current token. They must be whole characters.
    #[inline]
    pub fn advance(&mut self, bytes: usize) {
        self.offset += bytes;
    }

    /// Takes bytes into the current token while they pass a test, which must treat all that are not ASCII alike.
    #[inline]
    pub fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        let (bytes, mut offset) = (self.text.as_bytes(), self.offset);
        while bytes.get(offset).is_some_and(|&byte| test(byte)) {
            offset += 1;
        }
        self.offset = offset;
    }

    /// Takes letters of any script, digits and `_` into the current token.
    #[inline]
    pub fn skip_name(&mut self) {
        self.skip_while(|byte| IS_NAME_BYTE[usize::from(byte)]);
        if self.peek(0).is_some_and(|byte| !byte.is_ascii()) {
            self.skip_name_beyond_ascii();
        }
    }

    #[cold]
    fn skip_name_beyond_ascii(&mut self) {
        while self.eat_char(unicode_ident::is_xid_continue) {}
    }

    /// Takes the next character into the current token, if it passes a test.
    pub fn eat_char(&mut self, test: impl FnOnce(char) -> bool) -> bool {
        let next = self.rest().chars().next().filter(|&c| test(c));
        self.offset += next.map_or(0, char::len_utf8);
        next.is_some()
    }

    /// The text of the current token so far.
    #[inline]
    pub fn lexeme(&self) -> &'a str {
        &self.text[self.start..self.offset]
    }

    /// The span of the current token so far.
    #[inline]
    pub fn span(&self) -> Span {
        Span::new(self.start as u32, self.offset as u32)
    }

    /// Ends the current token.
    #[inline]
    pub fn push(&mut self, kind: K) {
        self.tokens.spans.push(self.span());
        self.tokens.kinds.push(kind);
    }

    /// Ends the current token as a comment, which tools see and the parser does not.
    #[inline]
    pub fn push_comment(&mut self) {
        self.tokens.comments.push(self.span());
    }

    #[inline]
    fn line_end(&self) -> usize {
        memchr::memchr(b'\n', self.rest().as_bytes()).map_or(self.text.len(), |ahead| self.offset + ahead)
    }

    /// Reports a mistake.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.report(diagnostic);
    }
}

/// Mistakes.
impl<K: TokenKind> Scanner<'_, K> {
    /// Takes what was copied along with a program, if that comes next: a Markdown fence, or a terminal's colour code.
    #[cold]
    fn skip_packaging(&mut self) -> bool {
        let colour =
            self.rest().strip_prefix("\x1b[").map(|code| code.trim_start_matches(|c| matches!(c, '0'..='9' | ';')));
        let (end, message, help) = match colour {
            Some(rest) if rest.starts_with(['m', 'K']) => {
                let help = "remove every such code, or copy the program again as plain text";
                (self.text.len() - rest.len() + 1, "this is a terminal's colour code", help)
            }
            _ if self.at("```") => {
                (self.line_end(), "this is Markdown's fence around code", "remove the lines that start with ```")
            }
            _ => return false,
        };
        self.offset = end;
        if !std::mem::replace(&mut self.is_packaged, true) {
            self.report(Diagnostic::new(codes::UNEXPECTED_CHARACTER, self.span(), message).help(help));
        }
        self.push_comment();
        true
    }

    #[cold]
    fn malformed_number(&mut self, has_fraction: bool) {
        let digits = self.lexeme();
        self.offset += usize::from(has_fraction);
        self.skip_name();
        let (span, text) = (self.span(), self.lexeme());
        self.diagnostics.error(|| {
            let error = Diagnostic::new(codes::MALFORMED_NUMBER, span, format!("`{text}` is not an integer"));
            let plain = text.replace('_', "");
            let value = [("0x", 16), ("0b", 2), ("0o", 8), ("", 10)]
                .into_iter()
                .find_map(|(prefix, radix)| i64::from_str_radix(plain.strip_prefix(prefix)?, radix).ok());
            match value {
                Some(value) => {
                    error.fix(format!("write it in decimal digits alone: `{value}`"), span, value.to_string())
                }
                None if has_fraction => {
                    error.help("there are no fractions: count in a smaller unit, such as hundredths")
                }
                None => error.help(format!("put a space or an operator after `{digits}`; no name starts with a digit")),
            }
        });
        self.push(K::ERROR);
    }

    #[cold]
    fn oversized_number(&mut self, smallest: &str) {
        let error = Diagnostic::new(codes::NUMBER_TOO_LARGE, self.span(), "this integer does not fit in 64 bits")
            .note(format!("the largest is {}", i64::MAX));
        let is_smallest = self.lexeme().parse() == Ok(i64::MIN.unsigned_abs());
        self.report(if is_smallest { error.help(format!("write the smallest as `{smallest}`")) } else { error });
        self.push(K::ERROR);
    }

    /// A typographic sign becomes the token that it looks like, so that the parser can go on.
    #[cold]
    fn unexpected(&mut self) {
        let Some(c) = self.rest().chars().next() else { return };
        self.offset += c.len_utf8();
        let (span, ascii) = (self.span(), ascii_for(c));
        let is_quote = |c: char| matches!(c, '"' | '\'') || matches!(ascii_for(c), Some("\"" | "'"));
        if is_quote(c) {
            let end = self.rest().char_indices().take(200).find(|&(_, c)| c == '\n' || is_quote(c));
            self.offset += end.filter(|&(_, c)| c != '\n').map_or(0, |(at, quote)| at + quote.len_utf8());
        } else if ascii.is_none() {
            while self.eat_char(|next| next == c) {}
        }
        if ascii.is_none() {
            if self.start < self.quiet_until {
                return self.push(K::ERROR);
            }
            self.quiet_until = self.line_end();
        }
        self.diagnostics.error(|| match ascii {
            Some(ascii) => Diagnostic::typographic_sign(span, c, ascii),
            None if is_quote(c) => Diagnostic::new(codes::UNEXPECTED_CHARACTER, span, format!("unexpected `{c}`"))
                .note("quotes like these make no string or character in this language"),
            None if c.is_ascii_graphic() => {
                Diagnostic::new(codes::UNEXPECTED_CHARACTER, span, format!("unexpected `{c}`")).label(MEANINGLESS)
            }
            None => {
                let message = format!("unexpected character `{c}` (U+{:04X})", u32::from(c));
                let error = Diagnostic::new(codes::UNEXPECTED_CHARACTER, span, message);
                // A sign that shows, such as the `²` of `x²`, was meant to do something.
                if is_invisible(c) { error.fix("remove it", span, "") } else { error.label(MEANINGLESS) }
            }
        });
        self.push(K::SIGNS.iter().copied().find(|sign| Some(sign.spelling()) == ascii).unwrap_or(K::ERROR));
    }
}

/// Whether an editor shows nothing for this character: a control, a soft hyphen, a joiner or a variation selector.
fn is_invisible(c: char) -> bool {
    is_unprintable(c) || matches!(c, '\u{ad}' | '\u{200c}' | '\u{200d}' | '\u{2060}' | '\u{fe00}'..='\u{fe0f}')
}

impl Diagnostic {
    /// The error for a typographic sign, given what [`ascii_for`] says that it stands for.
    pub fn typographic_sign(span: Span, sign: char, ascii: &str) -> Diagnostic {
        let message = format!("`{sign}` (U+{:04X}) is not the ASCII `{ascii}`", u32::from(sign));
        Diagnostic::new(codes::TYPOGRAPHIC_SIGN, span, message).fix(format!("write `{ascii}`"), span, ascii)
    }
}

/// The ASCII that a typographic sign stands for.
pub fn ascii_for(sign: char) -> Option<&'static str> {
    const PRINTABLE: &str =
        r##"!"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\]^_`abcdefghijklmnopqrstuvwxyz{|}~"##;
    Some(match sign {
        '\u{2010}'..='\u{2015}' | '−' | '﹣' => "-",
        '×' | '∗' | '⋅' | '·' | '∙' | '✕' => "*",
        '÷' | '∕' | '⁄' => "/",
        '“' | '”' | '„' | '‟' | '«' | '»' | '″' => "\"",
        '‘' | '’' | '‚' | '′' | '´' => "'",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => "!=",
        '‹' => "<",
        '›' => ">",
        '∣' | '¦' => "|",
        '¬' => "!",
        '→' => "->",
        '\u{37e}' => ";",
        // The full-width forms of East Asian keyboards are in ASCII's order.
        '！'..='～' => &PRINTABLE[sign as usize - '！' as usize..][..1],
        _ => return None,
    })
}
