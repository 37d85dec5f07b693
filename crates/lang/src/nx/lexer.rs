//! nx's tokens.

use quintet_source::{Diagnostic, Diagnostics, Scanner, Source, TokenKind, Tokens, tokens};
use rustc_hash::FxHashSet;

use super::codes;

tokens! {
    pub enum Kind {
        keywords { Let = "let", Be = "be", Set = "set", To = "to", Rep = "rep", Print = "print" }
        operators {
            And = "&", Or = "|", Equal = "=", Less = "<", Greater = ">",
            Plus = "+", Minus = "-", Star = "*", Slash = "/", Sign = "?", Not = "!",
            // Other languages' operators, here to be explained. So are the comma and the colon.
            EqualEqual = "==", NotEqual = "!=", LessEqual = "<=", GreaterEqual = ">=", AndAnd = "&&", OrOr = "||",
            Percent = "%", Caret = "^",
        }
        punctuation {
            OpenParen = "(", CloseParen = ")", OpenBrace = "{", CloseBrace = "}", Semicolon = ";", Comma = ",", Colon = ":",
        }
    }
}

pub fn scan(source: &Source, diagnostics: &mut Diagnostics) -> Tokens<Kind> {
    let mut scanner = Scanner::new(source, diagnostics);
    let mut bad_names = FxHashSet::default();
    while let Some(byte) = scanner.start_token() {
        match byte {
            _ if scanner.at_name() => {
                scanner.skip_while(is_letter);
                if scanner.peek(0).is_some_and(|next| next.is_ascii_digit() || !next.is_ascii()) {
                    rest_of_name(&mut scanner, &mut bad_names);
                }
                scanner.push(Kind::of_word(scanner.lexeme()));
            }
            b'0'..=b'9' => scanner.integer("(-9223372036854775807 - 1)"),
            b'#' => scanner.line_comment(),
            b'/' if scanner.at("/*") || scanner.at("//") && !is_division(source, &scanner) => {
                scanner.foreign_comment("#")
            }
            b'(' if scanner.at("(*") => scanner.foreign_comment("#"),
            _ => scanner.sign(),
        }
    }
    scanner.finish()
}

/// After an operand, and before the statement's end, `//` is more likely Python's division than C's comment.
#[cold]
fn is_division(source: &Source, scanner: &Scanner<Kind>) -> bool {
    /// How far along the line to look, so that a long one is not read again for each `//`.
    const MAX_LENGTH: usize = 200;
    let before = source.text()[..scanner.span().start as usize].trim_end_matches([' ', '\t']);
    let mut line = scanner.rest().bytes().take(MAX_LENGTH).take_while(|&byte| byte != b'\n');
    before.ends_with(|c: char| c.is_alphanumeric() || c == '_' || c == ')') && line.any(|byte| b";{".contains(&byte))
}

#[inline]
fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

/// Takes what other languages allow in a name, and reports each such name once.
#[cold]
fn rest_of_name<'a>(scanner: &mut Scanner<'a, Kind>, reported: &mut FxHashSet<&'a str>) {
    let letters = scanner.lexeme();
    scanner.skip_name();
    let name = scanner.lexeme();
    let Some(culprit) = name[letters.len()..].chars().next() else { return };
    if reported.len() < Diagnostics::LIMIT && reported.insert(name) {
        let error = Diagnostic::new(codes::BAD_NAME, scanner.span(), format!("a name cannot have `{culprit}` in it"));
        scanner.report(match Kind::of_word(letters) {
            Kind::Name => error.help("a name is made of the letters `a` to `z`, `A` to `Z` and `_`"),
            _ => error.help(format!("put a space after `{letters}`")),
        });
    }
}
