//! calc's tokens.

use quintet_source::{Diagnostics, Scanner, Source, Tokens, tokens};

tokens! {
    pub enum Kind {
        keywords {}
        operators {
            Plus = "+", Minus = "-", Star = "*", Slash = "/", Percent = "%",
            // Other languages' operators, here to be explained. So is the comma.
            Caret = "^", StarStar = "**", SlashSlash = "//",
        }
        punctuation { OpenParen = "(", CloseParen = ")", Comma = "," }
    }
}

pub fn scan(source: &Source, diagnostics: &mut Diagnostics) -> Tokens<Kind> {
    let mut scanner = Scanner::new(source, diagnostics);
    while let Some(byte) = scanner.start_token() {
        match byte {
            b'0'..=b'9' => scanner.integer("(- 0 9223372036854775807 1)"),
            b';' => scanner.line_comment(),
            b'#' => scanner.foreign_comment(";"),
            b'/' if scanner.at("/*") || scanner.at("//") && !follows_bracket(source, &scanner) => {
                scanner.foreign_comment(";");
            }
            _ if scanner.at_name() => scanner.word(),
            _ => scanner.sign(),
        }
    }
    scanner.finish()
}

/// There `//` is more likely Python's division than C's comment.
fn follows_bracket(source: &Source, scanner: &Scanner<Kind>) -> bool {
    source.text()[..scanner.span().start as usize].ends_with('(')
}
