//! dsl's tokens.

use quintet_source::{Diagnostics, Scanner, Source, Tokens, tokens};

tokens! {
    pub enum Kind {
        keywords { If = "if", Else = "else", Return = "return" }
        operators {
            Plus = "+", Minus = "-", Less = "<",
            // Other languages' operators, here to be explained. So is the colon.
            Star = "*", Slash = "/", Percent = "%", Equal = "=", EqualEqual = "==", NotEqual = "!=", Not = "!",
            Greater = ">", LessEqual = "<=", GreaterEqual = ">=", And = "&&", Or = "||",
        }
        punctuation {
            OpenParen = "(", CloseParen = ")", OpenBracket = "[", CloseBracket = "]", OpenBrace = "{", CloseBrace = "}",
            Comma = ",", Semicolon = ";", Colon = ":",
        }
    }
}

/// With no parentheses, only a call can stand wherever the literal does. The message quotes this, so it has two quotes.
const SMALLEST: &str = "smallest()`, with `smallest() { return 9223372036854775807 + 1 }";

pub fn scan(source: &Source, diagnostics: &mut Diagnostics) -> Tokens<Kind> {
    let mut scanner = Scanner::new(source, diagnostics);
    while let Some(byte) = scanner.start_token() {
        match byte {
            _ if scanner.at_name() => scanner.word(),
            b'0'..=b'9' => scanner.integer(SMALLEST),
            b'/' if scanner.at("//") => scanner.line_comment(),
            b'#' | b'/' | b'(' if byte == b'#' || scanner.peek(1) == Some(b'*') => scanner.foreign_comment("//"),
            _ => scanner.sign(),
        }
    }
    scanner.finish()
}
