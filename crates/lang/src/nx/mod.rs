//! nx: integer variables, counted loops and printing.

mod ast;
mod check;
mod codes;
mod describe;
mod format;
mod lexer;
mod lower;
mod parser;
mod prompt;

use quintet_core::Program;
use quintet_source::{Code, Diagnostics, Source, Token, Tokens};

use crate::prompt::Prompt;
use crate::{Analysis, Entry, Language, Layout, Names, Outline, WrongEntry};

pub struct Nx;

impl Language for Nx {
    fn name(&self) -> &'static str {
        "nx"
    }

    fn endings(&self) -> &'static [&'static str] {
        &["nx"]
    }

    fn keywords(&self) -> &'static [&'static str] {
        &["let", "be", "set", "to", "rep", "print", "out"]
    }

    fn codes(&self) -> &'static [&'static Code] {
        codes::ALL
    }

    fn prompt(&self) -> Option<&dyn Prompt> {
        Some(self)
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, diagnostics);
        let resolution = check::check(&ast, diagnostics);
        Box::new(Analysed { tokens, ast, resolution })
    }

    fn layout<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, diagnostics);
        (!diagnostics.has_errors()).then(|| format::file(Layout::new(source, tokens.classified()), &ast))
    }
}

struct Analysed<'s> {
    tokens: Tokens<lexer::Kind>,
    ast: ast::Ast<'s>,
    resolution: check::Resolution,
}

impl Analysis for Analysed<'_> {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        entry.unnamed("nx")?;
        Ok(lower::lower(&self.ast, &self.resolution, false))
    }

    fn tokens(&self) -> Vec<Token> {
        self.tokens.classified()
    }

    fn outline(&self) -> Outline {
        describe::outline(&self.ast)
    }

    fn names(&self) -> Names {
        describe::names(&self.ast, &self.resolution)
    }
}
