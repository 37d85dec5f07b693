//! lama's tokens.

use quintet_source::{Diagnostic, Diagnostics, Scanner, Source, Span, TokenKind, Tokens, codes, tokens};

tokens! {
    pub enum Kind {
        keywords {
            Type = "type", Define = "define", Defop = "defop", Let = "let", In = "in", If = "if", Then = "then",
            Else = "else", True = "true", False = "false", And = "and", Or = "or", Xor = "xor",
        }
        operators {
            Star = "*", Slash = "/", Plus = "+", Minus = "-", Less = "<", Greater = ">", LessEqual = "<=",
            GreaterEqual = ">=", EqualEqual = "==", BangEqual = "!=", AndAnd = "&&", OrOr = "||", Caret = "^",
        }
        // The braces are here to be explained.
        punctuation {
            OpenParen = "(", CloseParen = ")", OpenBracket = "[", CloseBracket = "]", OpenBrace = "{", CloseBrace = "}",
            Comma = ",", Semicolon = ";", Colon = ":", Equal = "=",
        }
        other { Signs: Operator = "an operator" }
    }
}

pub fn scan(source: &Source, diagnostics: &mut Diagnostics) -> Tokens<Kind> {
    let mut scanner = Scanner::new(source, diagnostics);
    while let Some(byte) = scanner.start_token() {
        match byte {
            // A program may define the operator `.`, so it is for the parser to judge `1.5`.
            b'0'..=b'9' => scanner.digits("(0 - 9223372036854775807 - 1)"),
            b'(' if scanner.peek(1) == Some(b'*') => comment(&mut scanner),
            b'#' => scanner.foreign_comment("(*"),
            _ if scanner.at_name() => word(&mut scanner),
            _ if is_sign(byte) => signs(&mut scanner),
            _ => scanner.sign(),
        }
    }
    scanner.finish()
}

fn word(scanner: &mut Scanner<Kind>) {
    scanner.skip_name();
    while scanner.peek(0) == Some(b'\'') {
        scanner.advance(1);
        scanner.skip_name();
    }
    scanner.push(Kind::of_word(scanner.lexeme()));
}

fn is_sign(byte: u8) -> bool {
    const IS_SIGN: [bool; 256] = {
        let (mut table, mut signs) = ([false; 256], b"!$%&*+-./:<=>?@^|~".as_slice());
        while let [sign, rest @ ..] = signs {
            (table[*sign as usize], signs) = (true, rest);
        }
        table
    };
    IS_SIGN[usize::from(byte)]
}

fn signs(scanner: &mut Scanner<Kind>) {
    scanner.skip_while(is_sign);
    scanner.push(match scanner.lexeme().as_bytes() {
        b"*" => Kind::Star,
        b"/" => Kind::Slash,
        b"+" => Kind::Plus,
        b"-" => Kind::Minus,
        b"<" => Kind::Less,
        b">" => Kind::Greater,
        b"<=" => Kind::LessEqual,
        b">=" => Kind::GreaterEqual,
        b"==" => Kind::EqualEqual,
        b"!=" => Kind::BangEqual,
        b"&&" => Kind::AndAnd,
        b"||" => Kind::OrOr,
        b"^" => Kind::Caret,
        b":" => Kind::Colon,
        b"=" => Kind::Equal,
        _ => Kind::Signs,
    });
}

fn comment(scanner: &mut Scanner<Kind>) {
    scanner.advance(2);
    let (opener, mut inner, mut depth) = (scanner.span(), None, 1);
    while depth > 0 {
        scanner.skip_while(|byte| byte != b'(' && byte != b'*');
        if scanner.at("(*") {
            inner.get_or_insert(Span::new(scanner.span().end, scanner.span().end + 2));
            scanner.advance(2);
            depth += 1;
        } else if scanner.at("*)") {
            scanner.advance(2);
            depth -= 1;
        } else if scanner.peek(0).is_some() {
            scanner.advance(1);
        } else {
            let error = Diagnostic::new(codes::UNCLOSED, opener, "this comment is never closed");
            scanner.report(match inner {
                Some(inner) => {
                    error.also(inner, "this opens another").help("comments nest, so each needs its own `*)`")
                }
                None => error.help("end it with `*)`"),
            });
            return scanner.push(Kind::Error);
        }
    }
    scanner.push_comment();
}
