//! calc: one expression of prefix arithmetic.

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
use crate::{Analysis, Entry, Language, Layout, Outline, WrongEntry};

pub struct Calc;

impl Language for Calc {
    fn name(&self) -> &'static str {
        "calc"
    }

    fn endings(&self) -> &'static [&'static str] {
        &["calc"]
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
        check::check(&ast, diagnostics);
        Box::new(Analysed { tokens, ast })
    }

    fn layout<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, diagnostics);
        (!diagnostics.has_errors()).then(|| format::file(Layout::new(source, tokens.classified()), &ast))
    }
}

struct Analysed {
    tokens: Tokens<lexer::Kind>,
    ast: ast::Ast,
}

impl Analysis for Analysed {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        entry.unnamed("calc")?;
        Ok(lower::lower(&self.ast))
    }

    fn tokens(&self) -> Vec<Token> {
        self.tokens.classified()
    }

    fn outline(&self) -> Outline {
        describe::outline(&self.ast)
    }
}
