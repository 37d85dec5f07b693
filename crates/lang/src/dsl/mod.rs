//! dsl: pure recursive functions of integers, whose `return` sets the result and does not leave.

mod ast;
mod check;
mod codes;
mod describe;
mod format;
mod host;
mod lexer;
mod lower;
mod parser;
mod prompt;

use quintet_core::{Program, Signature};
use quintet_source::{Code, Diagnostics, Source, Token, Tokens};

use crate::prompt::Prompt;
use crate::{Analysis, Entry, Language, Layout, Names, Outline, WrongEntry};

pub struct Dsl;

impl Language for Dsl {
    fn name(&self) -> &'static str {
        "dsl"
    }

    fn endings(&self) -> &'static [&'static str] {
        &["dsl"]
    }

    fn keywords(&self) -> &'static [&'static str] {
        &["if", "else", "return", "memo"]
    }

    fn codes(&self) -> &'static [&'static Code] {
        codes::ALL
    }

    fn prompt(&self) -> Option<&dyn Prompt> {
        Some(self)
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        self.analyse_for_host(source, &[], diagnostics)
    }

    fn analyse_for_host<'s>(
        &self,
        source: &'s Source,
        functions: &'s [Signature],
        diagnostics: &mut Diagnostics,
    ) -> Box<dyn Analysis + 's> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, diagnostics);
        let resolution = check::check_for_host(&ast, functions, diagnostics);
        Box::new(Analysed { source, tokens, ast, resolution })
    }

    fn layout<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, diagnostics);
        (!diagnostics.has_errors()).then(|| format::file(Layout::new(source, tokens.classified()), &ast))
    }
}

struct Analysed<'s> {
    source: &'s Source,
    tokens: Tokens<lexer::Kind>,
    ast: ast::Ast<'s>,
    resolution: check::Resolution,
}

impl Analysis for Analysed<'_> {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        lower::lower(&self.ast, &self.resolution, entry)
    }

    fn tokens(&self) -> Vec<Token> {
        self.tokens.classified()
    }

    fn outline(&self) -> Outline {
        describe::outline(&self.ast)
    }

    fn names(&self) -> Names {
        describe::names(&self.ast, &self.resolution, self.source.span())
    }
}
