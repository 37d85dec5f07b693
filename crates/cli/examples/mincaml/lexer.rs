//! From text to tokens. The kit's scanner knows white space, integers and signs; the rest is MinCaml's own.

use quintet::source::{self, Diagnostic, Diagnostics, Scanner, Source, TokenKind, Tokens, codes};

use super::habits;

source::tokens! {
    pub enum Kind {
        keywords {
            Let = "let", Rec = "rec", In = "in", If = "if", Then = "then", Else = "else",
            True = "true", False = "false", Mod = "mod",
        }
        operators {
            Plus = "+", Minus = "-", Star = "*", Slash = "/",
            PlusDot = "+.", MinusDot = "-.", StarDot = "*.", SlashDot = "/.",
            Equal = "=", NotEqual = "<>", Less = "<", LessEqual = "<=", Greater = ">", GreaterEqual = ">=",
            Store = "<-",
        }
        punctuation { Open = "(", Close = ")", Comma = ",", Semicolon = ";", Dot = "." }
        other { Float: Integer = "a float", Foreign: Error = "a part of OCaml that MinCaml lacks" }
    }
}

pub fn scan(source: &Source, diagnostics: &mut Diagnostics) -> Tokens<Kind> {
    let mut scanner = Scanner::new(source, diagnostics);
    while let Some(byte) = scanner.start_token() {
        match byte {
            b'(' if scanner.at("(*") => comment(&mut scanner),
            b'/' if scanner.at("//") || scanner.at("/*") => scanner.foreign_comment("(*"),
            b'0'..=b'9' => number(&mut scanner),
            _ if scanner.at_name() => word(&mut scanner),
            _ if let Some(sign) = habits::SIGNS.iter().find(|sign| scanner.at(sign)) => {
                scanner.advance(sign.len());
                scanner.push(Kind::Foreign);
            }
            _ => scanner.sign(),
        }
    }
    scanner.finish()
}

/// Comments nest. Unlike OCaml's, they give quotes no meaning, so they can hold text in any encoding.
fn comment(scanner: &mut Scanner<Kind>) {
    scanner.advance(2);
    let opener = scanner.span();
    let mut depth = 1;
    while depth > 0 {
        scanner.skip_while(|byte| byte != b'(' && byte != b'*');
        if scanner.at("(*") || scanner.at("*)") {
            depth += if scanner.at("(*") { 1 } else { -1 };
            scanner.advance(2);
        } else if !scanner.eat_char(|_| true) {
            let error = Diagnostic::new(codes::UNCLOSED, opener, "this comment is never closed");
            scanner.report(error.help("end it with `*)`; each `(*` inside it needs one too"));
            return scanner.push(Kind::Error);
        }
    }
    scanner.push_comment();
}

/// `12`, or a float: `1.5`, `1.`, `1e3`, `1.5E-3`.
fn number(scanner: &mut Scanner<Kind>) {
    scanner.skip_while(|byte| byte.is_ascii_digit());
    let digits = scanner.span();
    if scanner.eat_char(|next| next == '.') {
        scanner.skip_while(|byte| byte.is_ascii_digit());
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = scanner.rest().as_bytes() {
        scanner.advance(2);
        scanner.skip_while(|byte| byte.is_ascii_digit());
    }
    if scanner.span() == digits {
        scanner.digits("(-9223372036854775807 - 1)");
    } else if scanner.at_name() {
        scanner.skip_name();
        let message = format!("`{}` is not a float", scanner.lexeme());
        let error = Diagnostic::new(codes::MALFORMED_NUMBER, scanner.span(), message);
        scanner.report(error.help("write a float as `1.5`, `1.` or `15e-1`, with a space before any name"));
        scanner.push(Kind::Error);
    } else {
        scanner.push(Kind::Float);
    }
}

/// A keyword or a name. There are no modules, so `Array.make` is simply a name with a point in it.
fn word(scanner: &mut Scanner<Kind>) {
    let is_capital = scanner.rest().starts_with(char::is_uppercase);
    scanner.skip_name();
    while scanner.at("'") || is_capital && matches!(scanner.rest().as_bytes(), [b'.', b'a'..=b'z', ..]) {
        scanner.advance(1);
        scanner.skip_name();
    }
    let text = scanner.lexeme();
    if is_capital && let Some(keyword) = Kind::KEYWORDS.iter().find(|keyword| keyword.eq_ignore_ascii_case(text)) {
        let error = Diagnostic::new(codes::SYNTAX, scanner.span(), "keywords are written in small letters");
        scanner.report(error.did_you_mean(text, [*keyword]));
        return scanner.push(Kind::of_word(keyword));
    }
    scanner.push(if habits::KEYWORDS.contains(&text) { Kind::Foreign } else { Kind::of_word(text) });
}
