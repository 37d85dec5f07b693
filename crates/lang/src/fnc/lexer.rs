//! fnc's tokens.

use quintet_source::codes::UNCLOSED;
use quintet_source::{Diagnostic, Diagnostics, Scanner, Source, Span, TokenKind, Tokens, ascii_for, tokens};
use rustc_hash::FxHashSet;

use super::codes;

tokens! {
    pub enum Kind {
        // `var`, `while`, `for`, `to`, `step` and `return` are names, which the parser knows by their places.
        keywords {
            Function = "function", If = "if", Else = "else", Echo = "echo", Input = "input",
            True = "true", False = "false",
        }
        // Those from `%` on are here to be explained, as are the punctuation marks from `[` on.
        operators {
            Plus = "+", Minus = "-", Star = "*", Slash = "/", Bang = "!", Assign = "=", Equal = "==", NotEqual = "!=",
            Less = "<", LessEqual = "<=", Greater = ">", GreaterEqual = ">=", And = "&&", Or = "||",
            Percent = "%", Ampersand = "&", Bar = "|", Caret = "^", Question = "?",
        }
        punctuation {
            OpenParen = "(", CloseParen = ")", OpenBrace = "{", CloseBrace = "}", Comma = ",", Semicolon = ";",
            OpenSquare = "[", CloseSquare = "]", Colon = ":", Dot = ".",
        }
        other { Text: String = "a string" }
    }
}

pub fn scan(source: &Source, diagnostics: &mut Diagnostics) -> Tokens<Kind> {
    let mut scanner = Scanner::new(source, diagnostics);
    let mut foreign_names = FxHashSet::default();
    let (mut lacks_quote, is_all_ascii) = (None, source.text().is_ascii());
    while let Some(byte) = scanner.start_token() {
        match byte {
            b'0'..=b'9' => scanner.integer("(-9223372036854775807 - 1)"),
            b'"' => string(&mut scanner, &mut lacks_quote),
            b'\'' | b'`' => wrong_quotes(&mut scanner, char::from(byte)),
            b'/' if scanner.at("//") => {
                scanner.skip_while(|byte| !ends_comment(byte));
                scanner.push_comment();
            }
            b'/' | b'(' if scanner.peek(1) == Some(b'*') => scanner.foreign_comment("//"),
            b'#' => scanner.foreign_comment("//"),
            _ if byte == b'$' || scanner.at_name() => {
                scanner.advance(usize::from(byte == b'$'));
                scanner.skip_name();
                let word = scanner.lexeme();
                if (byte == b'$' || !is_all_ascii && !word.is_ascii()) && foreign_names.insert(word) {
                    foreign_name(&mut scanner);
                }
                scanner.push(Kind::of_word(word));
            }
            _ => scanner.sign(),
        }
    }
    scanner.finish()
}

/// Drops the other errors on a line that lacks a quote, since there is no telling its strings from its code.
pub fn blame_only_the_quote(source: &Source, diagnostics: &mut Diagnostics) {
    let is_quote = |error: &Diagnostic| error.code == UNCLOSED && source.slice(error.primary.span) == "\"";
    let line = |error: &Diagnostic| source.position(error.primary.span.start).line;
    let lines: Vec<u32> = diagnostics.iter().filter(|error| is_quote(error)).map(line).collect();
    if !lines.is_empty() {
        diagnostics.retain(|error| is_quote(error) || !lines.contains(&line(error)));
    }
}

/// The bytes that a string literal stands for.
pub fn unescape(literal: &str) -> impl Iterator<Item = u8> {
    let mut bytes = literal[1..literal.len() - 1].bytes();
    std::iter::from_fn(move || match bytes.next()? {
        b'\\' => bytes.next().map(|letter| escaped(letter).unwrap_or(letter)),
        byte => Some(byte),
    })
}

fn escaped(letter: u8) -> Option<u8> {
    match letter {
        b'n' => Some(b'\n'),
        b't' => Some(b'\t'),
        b'r' => Some(b'\r'),
        b'f' => Some(b'\x0c'),
        b'"' | b'\'' | b'\\' => Some(letter),
        _ => None,
    }
}

fn ends_comment(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\x0c')
}

/// Takes a string.
///
/// A string may span lines, so a forgotten quote turns the rest of the file inside out, and it is the last string that
/// stays open. If one does, as `lacks_quote` remembers, the blame goes to the first that swallows a statement's end.
fn string(scanner: &mut Scanner<Kind>, lacks_quote: &mut Option<bool>) {
    let rest = scanner.rest();
    let Some(length) = string_length(rest.as_bytes()) else {
        unclosed_string(scanner);
        // Any later quote is escaped, and would be searched from in vain as well.
        return scanner.advance(scanner.rest().rfind('"').map_or(0, |last| last + 1));
    };
    if let Some((first_line, _)) = rest[..length].split_once('\n')
        && first_line.trim_end().ends_with([';', ')', '{', '}'])
        && *lacks_quote.get_or_insert_with(|| ends_in_string(rest.as_bytes()))
    {
        *lacks_quote = Some(false);
        return unclosed_string(scanner);
    }
    if escapes(&rest[..length]).any(|(_, letter)| !is_escape(letter)) {
        unknown_escapes(scanner, &rest[..length]);
    }
    scanner.advance(length);
    scanner.push(Kind::Text);
}

/// The offset of each escape's backslash in a string literal, with the character after it.
fn escapes(literal: &str) -> impl Iterator<Item = (usize, char)> {
    let mut characters = literal.char_indices();
    std::iter::from_fn(move || Some((characters.find(|&(_, c)| c == '\\')?.0, characters.next()?.1)))
}

fn is_escape(letter: char) -> bool {
    u8::try_from(letter).ok().and_then(escaped).is_some()
}

/// Reports the unknown escapes of the string literal that comes next.
#[cold]
fn unknown_escapes(scanner: &mut Scanner<Kind>, literal: &str) {
    let start = scanner.span().start;
    let span_of =
        |(at, letter): (usize, char)| Span::new(start + at as u32, start + (at + 1 + letter.len_utf8()) as u32);
    let error = |escape: (usize, char)| {
        Diagnostic::new(codes::UNKNOWN_ESCAPE, span_of(escape), format!("unknown escape `\\{}`", escape.1))
            .note(r#"the escapes are \n \t \r \f \" \' and \\"#)
    };
    // These may be meant as backslashes, as the `\t` of `C:\temp` is. A `\n` at the very end is surely an escape.
    let is_doubtful = |&(at, letter): &(usize, char)| !matches!(letter, '\\' | '"') && &literal[at..] != r#"\n""#;
    let doubtful: Vec<(usize, char)> = escapes(literal).filter(is_doubtful).collect();
    let has_drive = matches!(literal.as_bytes(), [b'"', b'A'..=b'Z' | b'a'..=b'z', b':', b'\\', ..]);
    for &escape in doubtful.iter().filter(|escape| !is_escape(escape.1)).take(Diagnostics::LIMIT) {
        if has_drive {
            let edits = doubtful.iter().map(|&escape| (span_of(escape).before(), r"\".to_owned()));
            return scanner.report(error(escape).fix_all(r"write each backslash of the path as `\\`", edits));
        }
        let help = r"for a backslash, write `\\`";
        let is_escape_elsewhere = escape.1.is_ascii_digit() || "abevxuU$`\n".contains(escape.1);
        scanner.report(if doubtful.len() == 1 && !is_escape_elsewhere {
            error(escape).fix(help, span_of(escape).before(), r"\")
        } else {
            error(escape).help(format!("{help}; any other character stands for itself, with no escape"))
        });
    }
}

/// The length of the string that starts the text, with its quotes, if it ends.
fn string_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

fn ends_in_string(mut text: &[u8]) -> bool {
    loop {
        let length = match text {
            [] => return false,
            [b'"', ..] => string_length(text),
            [b'/', b'/', ..] => text.iter().position(|&byte| ends_comment(byte)).or(Some(text.len())),
            _ => Some(1),
        };
        let Some(length) = length else { return true };
        text = &text[length..];
    }
}

/// Takes a string that lacks its closing quote, up to the brackets and the `;` that end its line.
#[cold]
fn unclosed_string(scanner: &mut Scanner<Kind>) {
    let line = scanner.rest().lines().next().unwrap_or_default();
    let contents = line.trim_end_matches([';', ')', '{', '}', ' ', '\t']);
    scanner.advance(contents.len());
    let span = scanner.span();
    let opener = Span::new(span.start, span.start + 1);
    let error = Diagnostic::new(UNCLOSED, opener, "this string is never closed");
    scanner.report(match contents.chars().next_back() {
        Some(last) if ascii_for(last) == Some("\"") => {
            Diagnostic::typographic_sign(Span::new(span.end - last.len_utf8() as u32, span.end), last, "\"")
        }
        _ if contents.ends_with(r#"\""#) => error.help(r#"`\"` is a quote inside the string; a backslash is `\\`"#),
        _ if contents.len() == 1 => error.help("a `\"` is missing earlier on this line, or this one is too many"),
        _ if contents.contains('+') => error.help("add the `\"` where the text ends, before any `+` that joins it"),
        _ => error.also(span.after(), "`\"` may belong here").fix("add the `\"`", span.after(), "\""),
    });
    scanner.push(Kind::Error);
}

#[cold]
fn wrong_quotes(scanner: &mut Scanner<Kind>, quote: char) {
    scanner.advance(1);
    scanner.skip_while(|byte| char::from(byte) != quote && byte != b'\n');
    let contents = &scanner.lexeme()[1..];
    let is_whole = scanner.eat_char(|c| c == quote) && !contents.ends_with('\\');
    let (span, literal) = (scanner.span(), format!("\"{}\"", contents.replace('"', "\\\"")));
    let error = Diagnostic::new(codes::WRONG_QUOTES, span, "a string stands in double quotes");
    scanner.report(if contents.contains("${") {
        error.help(r#"join values to it with `+`, as in `"Hello, " + name`"#)
    } else if is_whole {
        error.fix(format!("write `{literal}`"), span, literal)
    } else {
        error.help(r#"put a `"` at each end of the text"#)
    });
    scanner.push(Kind::Error);
}

#[cold]
fn foreign_name(scanner: &mut Scanner<Kind>) {
    let (span, word) = (scanner.span(), scanner.lexeme());
    let error = Diagnostic::new(codes::BAD_NAME, span, format!("`{word}` cannot be a name"));
    scanner.report(match word.strip_prefix('$') {
        Some(rest) => error.fix("leave out the `$`", span, rest),
        None => error.help("use only ASCII letters, digits and `_`"),
    });
}
