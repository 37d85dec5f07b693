//! lama: a typed ML with tuples, curried functions and operators of the program's own.

mod ast;
mod check;
mod codes;
mod describe;
mod format;
mod habits;
mod indentation;
mod lexer;
mod lower;
mod parser;
mod prompt;
mod types;

use quintet_core::{Program, Signature};
use quintet_source::{Code, Diagnostics, Source, Token, TokenKind, Tokens};

use crate::prompt::Prompt;
use crate::{Analysis, Entry, Language, Layout, Names, Outline, WrongEntry};
use describe::Describer;

pub struct Lama {
    /// Whether a host may call any definition, so that none is unused and `main` is optional.
    is_hosted: bool,
}

impl Lama {
    pub const USUAL: Lama = Lama { is_hosted: false };
}

impl Language for Lama {
    fn name(&self) -> &'static str {
        "lama"
    }

    fn hosted(&self) -> Option<&dyn Language> {
        Some(&Lama { is_hosted: true })
    }

    fn endings(&self) -> &'static [&'static str] {
        &["lama", "cmp"]
    }

    fn keywords(&self) -> &'static [&'static str] {
        lexer::Kind::KEYWORDS
    }

    fn codes(&self) -> &'static [&'static Code] {
        codes::ALL
    }

    fn prompt(&self) -> Option<&dyn Prompt> {
        Some(self)
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        let tokens = lexer::scan(source, diagnostics);
        let (ast, symbols) = parser::parse(source, &tokens, diagnostics);
        let checked = check::check(source, &ast, &symbols, self.is_hosted, diagnostics);
        Box::new(Analysed { source, tokens, ast, checked })
    }

    fn analyse_for_host<'s>(
        &self,
        source: &'s Source,
        functions: &'s [Signature],
        diagnostics: &mut Diagnostics,
    ) -> Box<dyn Analysis + 's> {
        let tokens = lexer::scan(source, diagnostics);
        let (ast, symbols) = parser::parse(source, &tokens, diagnostics);
        let checked = check::check_for_host(source, &ast, &symbols, functions, diagnostics);
        Box::new(Analysed { source, tokens, ast, checked })
    }

    fn layout<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        let tokens = lexer::scan(source, diagnostics);
        let (ast, _) = parser::parse(source, &tokens, diagnostics);
        (!diagnostics.has_errors())
            .then(|| format::file(Layout::new(source, tokens.classified()).with_bracketed_comments("(*"), &ast))
    }
}

struct Analysed<'s> {
    source: &'s Source,
    tokens: Tokens<lexer::Kind>,
    ast: ast::Ast,
    checked: check::Checked,
}

impl Analysed<'_> {
    fn describer(&self) -> Describer<'_> {
        Describer { source: self.source, ast: &self.ast, checked: &self.checked }
    }
}

impl Analysis for Analysed<'_> {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        entry.unnamed("lama")?;
        Ok(lower::lower(self.source.text(), &self.ast, &self.checked))
    }

    fn tokens(&self) -> Vec<Token> {
        self.describer().tokens(self.tokens.classified())
    }

    fn outline(&self) -> Outline {
        self.describer().outline()
    }

    fn names(&self) -> Names {
        self.describer().names()
    }
}
