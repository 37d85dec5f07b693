//! MinCaml, Eijiro Sumii's subset of OCaml for teaching compilers, as a command with all of quintet's tools.
//!
//! ```sh
//! cargo run --release --example mincaml -- run program.ml
//! ```
//!
//! A program goes through [`lexer`] and [`parser`] to an [`ast`]. Then [`check`] resolves its names and infers its
//! [`types`], [`closures`] finds what each function needs from around it, and [`lower`] turns it into core.
//! [`mod@format`] and [`describe`] serve the formatter and the language server.

mod ast;
mod builtins;
mod check;
mod closures;
mod codes;
mod describe;
mod format;
mod habits;
mod lexer;
mod lower;
mod mismatch;
mod parser;
mod types;

use quintet::core::Program;
use quintet::lang::{Analysis, Entry, Language, Layout, Names, Outline, WrongEntry};
use quintet::source::{Code, Diagnostics, Source, Token, TokenKind, Tokens};

pub fn main() {
    quintet_cli::Command::new("mincaml")
        .about("An optimising compiler for MinCaml, Eijiro Sumii's subset of OCaml")
        .version(env!("CARGO_PKG_VERSION"))
        .language(&MinCaml)
        .main()
}

pub struct MinCaml;

impl Language for MinCaml {
    fn name(&self) -> &'static str {
        "mincaml"
    }

    fn endings(&self) -> &'static [&'static str] {
        &["ml"]
    }

    fn keywords(&self) -> &'static [&'static str] {
        lexer::Kind::KEYWORDS
    }

    fn codes(&self) -> &'static [&'static Code] {
        codes::ALL
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, diagnostics);
        // An editor wants the names and types of a broken tree too, but its errors may be mere consequences.
        let diagnostics = if diagnostics.has_errors() { &mut Diagnostics::new() } else { diagnostics };
        let facts = check::check(&ast, diagnostics);
        Box::new(Analysed { tokens, ast, facts })
    }

    fn layout<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, diagnostics);
        (!diagnostics.has_errors()).then(|| format::program(&ast, tokens.classified()))
    }
}

struct Analysed<'s> {
    tokens: Tokens<lexer::Kind>,
    ast: ast::Ast<'s>,
    facts: check::Facts,
}

impl Analysis for Analysed<'_> {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        entry.unnamed("mincaml")?;
        Ok(lower::lower(&self.ast, &self.facts))
    }

    fn tokens(&self) -> Vec<Token> {
        self.tokens.classified()
    }

    fn outline(&self) -> Outline {
        describe::outline(&self.ast)
    }

    fn names(&self) -> Names {
        describe::names(&self.ast, &self.facts)
    }
}
