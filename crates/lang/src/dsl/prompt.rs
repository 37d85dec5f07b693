//! dsl at a prompt, where a bare expression is the body of a function that the run starts at.

use quintet_core::Program;
use quintet_source::{Diagnostic, Diagnostics, Source, TokenClass, codes};

use super::lexer::Kind;
use super::parser::BARE_EXPRESSION;
use super::{Dsl, check, lexer, lower, parser};
use crate::prompt::{Earlier, Item, Prompt, Reading};
use crate::{DefinitionKind, Entry};

impl Prompt for Dsl {
    fn read(&self, entry: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Reading {
        let tokens = lexer::scan(entry, diagnostics);
        let ast = parser::parse_entry(entry, &tokens, diagnostics);
        let mut reading = Reading::new(tokens.classified());
        let kind = DefinitionKind::Function;
        let named =
            ast.functions.items().iter().filter(|function| &ast.symbols[function.name.symbol] != BARE_EXPRESSION);
        reading.items = named.map(|function| Item { kind, name: function.name.span, extent: function.span }).collect();
        reading.has_code = reading.items.len() < ast.functions.len();

        // A head with its body on the next line reads as a call, though not as one that could run.
        if let [name, _, parameters @ .., _] = &reading.tokens[..]
            && name.class == TokenClass::Name
            && tokens.iter().nth(1).is_some_and(|(kind, _)| kind == Kind::OpenParen)
            && parameters.iter().all(|token| token.class == TokenClass::Name || entry.slice(token.span) == ",")
            && (!parameters.is_empty() || !earlier.defines(entry.slice(name.span), kind))
        {
            reading.extend(!parameters.is_empty());
        }
        reading
    }

    fn translate(&self, source: &Source, _: &Earlier, diagnostics: &mut Diagnostics) -> Option<Program> {
        let tokens = lexer::scan(source, diagnostics);
        let ast = parser::parse_entry(source, &tokens, diagnostics);
        let resolution = check::check(&ast, diagnostics);
        if diagnostics.has_errors() {
            None
        } else {
            lower::lower(&ast, &resolution, Entry::Named(BARE_EXPRESSION)).ok()
        }
    }

    fn continues(&self, _: &Source, line: &Source) -> bool {
        line.text().trim_start().starts_with(['{', '['])
    }

    fn is_forward_reference(&self, error: &Diagnostic, source: &Source) -> bool {
        let is_called = || source.text()[error.primary.span.end as usize..].trim_start().starts_with('(');
        error.code == codes::UNKNOWN_NAME && is_called()
    }
}
