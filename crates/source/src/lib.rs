//! Source text, diagnostics and the parser kit of the quintet compiler.
//!
//! A front end declares its tokens with [`tokens!`], cuts a [`Source`] into them with a [`Scanner`], and reads them with
//! a [`Parser`]. Both report to [`Diagnostics`], and both go on after a mistake.
//!
//! ```
//! use quintet_source::{Diagnostics, Parser, Scanner, Source, tokens};
//!
//! tokens! {
//!     enum Kind {
//!         keywords { Show = "show" }
//!         operators {}
//!         punctuation { Semicolon = ";" }
//!     }
//! }
//!
//! let source = Source::new("example", "show 1; show 2 show 3;");
//! let mut diagnostics = Diagnostics::new();
//!
//! let mut scanner = Scanner::<Kind>::new(&source, &mut diagnostics);
//! while let Some(byte) = scanner.start_token() {
//!     match byte {
//!         b'0'..=b'9' => scanner.integer("(-9223372036854775807 - 1)"),
//!         _ if scanner.at_name() => scanner.word(),
//!         _ => scanner.sign(),
//!     }
//! }
//! let tokens = scanner.finish();
//!
//! let mut parser = Parser::new(&source, &tokens, &mut diagnostics);
//! let mut shown = Vec::new();
//! while !parser.at(Kind::End) {
//!     parser.expect(Kind::Show);
//!     shown.extend(parser.integer());
//!     parser.end_statement(Kind::Semicolon, |next| next == Kind::Show);
//! }
//! parser.finish();
//!
//! assert_eq!(shown, [1, 2, 3]);
//! assert_eq!(diagnostics.short(&source), "example:1:15: error[E0011]: missing `;`\n");
//! ```

#![warn(missing_docs)]

mod arena;
mod brackets;
pub mod codes;
mod decode;
mod diagnostic;
mod doubt;
mod parser;
mod render;
mod scanner;
mod source;
mod span;
pub mod stack;
mod suggest;
mod symbol;
mod token;
#[doc(hidden)]
pub mod visits;

pub use arena::{Arena, Id, List, Lists};
pub use codes::{Code, Example};
pub use decode::{Encoding, LineEnd};
pub use diagnostic::{Diagnostic, Diagnostics, Fix, Label, Severity};
pub use parser::{MAX_NESTING, Open, Parser};
pub use scanner::{Scanner, ascii_for};
pub use source::{Position, Source};
pub use span::Span;
pub use suggest::closest;
pub use symbol::{Name, Scopes, Symbol, Symbols};
pub use token::{Token, TokenClass, TokenKind, Tokens};
