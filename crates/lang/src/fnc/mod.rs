//! fnc: a script language with strings, `echo` and `input`, whose values carry their types.

mod ast;
mod calls;
mod check;
mod codes;
mod demand;
mod describe;
mod format;
mod host;
mod infer;
mod joined_input;
mod lexer;
mod lint;
mod lower;
mod parser;
mod prompt;

use quintet_core::{Program, Signature};
use quintet_source::{Code, Diagnostics, Source, Token, Tokens};

use self::parser::Precedence;
use crate::prompt::Prompt;
use crate::{Analysis, Entry, Language, Layout, Names, Outline, WrongEntry};

/// The language, with one of its two orders of operators.
pub struct Fnc(Precedence);

impl Fnc {
    pub const USUAL: Fnc = Fnc(Precedence::Usual);
    pub const TABLE: Fnc = Fnc(Precedence::Table);

    /// Analyses a source, for a host that supplies these functions if there is one.
    fn analysed<'s>(
        &self,
        source: &'s Source,
        host: Option<&[Signature]>,
        diagnostics: &mut Diagnostics,
    ) -> Analysed<'s> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse(source, &tokens, self.0, diagnostics);
        let resolution = check::resolve_for(&ast, host, diagnostics);
        lexer::blame_only_the_quote(source, diagnostics);
        let calls = calls::Calls::new(&resolution);
        let mut inference = infer::Inference::new(&ast, &resolution, &calls);
        let host_inference = (!resolution.exported.is_empty()).then(|| inference.for_host(&ast, &resolution.exported));
        if !diagnostics.has_errors() {
            host::check_arguments(&ast, &resolution, &inference, diagnostics);
            lint::lint(&ast, &resolution, &inference, diagnostics);
        }
        Analysed { tokens, ast, resolution, calls, inference, host_inference }
    }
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
        Box::new(self.analysed(source, None, diagnostics))
    }

    fn analyse_for_host<'s>(
        &self,
        source: &'s Source,
        functions: &'s [Signature],
        diagnostics: &mut Diagnostics,
    ) -> Box<dyn Analysis + 's> {
        Box::new(self.analysed(source, Some(functions), diagnostics))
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
    /// The types in a host's calls, if it can make any.
    host_inference: Option<infer::Inference>,
}

impl Analysis for Analysed<'_> {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        entry.unnamed("fnc")?;
        let Analysed { ast, resolution, calls, inference, .. } = self;
        Ok(match &self.host_inference {
            Some(host_inference) => lower::lower_for_host(ast, resolution, calls, inference, host_inference),
            None => lower::lower(ast, resolution, calls, inference),
        })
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
