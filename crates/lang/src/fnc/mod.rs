//! fnc: a script language with strings, `echo` and `input`, whose values carry their types.

mod ast;
mod calls;
mod check;
mod codes;
mod demand;
mod describe;
mod format;
mod infer;
mod joined_input;
mod lexer;
mod lint;
mod lower;
mod parser;
mod prompt;

use quintet_core::Program;
use quintet_source::{Code, Diagnostics, Source, Token, Tokens};

use self::parser::Precedence;
use crate::prompt::Prompt;
use crate::{Analysis, Entry, Language, Layout, Names, Outline, WrongEntry};

/// The language, with one of its two orders of operators.
pub struct Fnc(Precedence);

impl Fnc {
    pub const USUAL: Fnc = Fnc(Precedence::Usual);
    pub const TABLE: Fnc = Fnc(Precedence::Table);
}

impl Language for Fnc {
    fn name(&self) -> &'static str {
        match self.0 {
            Precedence::Usual => "fnc",
            Precedence::Table => "fnc-table",
        }
    }

    fn endings(&self) -> &'static [&'static str] {
        match self.0 {
            Precedence::Usual => &["fnc"],
            Precedence::Table => &[],
        }
    }

    fn keywords(&self) -> &'static [&'static str] {
        &["function", "if", "else", "echo", "input", "true", "false", "var", "while", "for", "to", "step", "return"]
    }

    fn codes(&self) -> &'static [&'static Code] {
        codes::ALL
    }

    fn prompt(&self) -> Option<&dyn Prompt> {
        Some(self)
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, self.0, diagnostics);
        let resolution = check::resolve(&ast, diagnostics);
        lexer::blame_only_the_quote(source, diagnostics);
        let calls = calls::Calls::new(&resolution);
        let inference = infer::Inference::new(&ast, &resolution, &calls);
        if !diagnostics.has_errors() {
            lint::lint(&ast, &resolution, &inference, diagnostics);
        }
        Box::new(Analysed { tokens, ast, resolution, calls, inference })
    }

    fn layout<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, self.0, diagnostics);
        lexer::blame_only_the_quote(source, diagnostics);
        (!diagnostics.has_errors()).then(|| format::file(Layout::new(source, tokens.classified()), &ast))
    }
}

struct Analysed<'s> {
    tokens: Tokens<lexer::Kind>,
    ast: ast::Ast<'s>,
    resolution: check::Resolution,
    calls: calls::Calls,
    inference: infer::Inference,
}

impl Analysis for Analysed<'_> {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        entry.unnamed("fnc")?;
        Ok(lower::lower(&self.ast, &self.resolution, &self.calls, &self.inference))
    }

    fn tokens(&self) -> Vec<Token> {
        describe::tokens(&self.ast, self.tokens.classified())
    }

    fn outline(&self) -> Outline {
        describe::outline(&self.ast)
    }

    fn names(&self) -> Names {
        describe::names(&self.ast, &self.resolution, &self.inference)
    }
}
