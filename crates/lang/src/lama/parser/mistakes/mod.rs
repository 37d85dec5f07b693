//! Explains syntax errors, and keeps each from causing others.

mod blocks;
mod items;
mod operands;

use quintet_source::{Diagnostic, Diagnostics, Source, Span, Symbols, TokenClass, TokenKind, Tokens, codes as shared};

use crate::lama::ast::{Ast, Expr, ExprId, ExprKind, Step};
use crate::lama::codes;
use crate::lama::lexer::Kind;

/// Tells the checker what the syntax errors may have hidden or distorted.
pub fn contain(ast: &mut Ast, source: &Source, tokens: &Tokens<Kind>, symbols: &Symbols, diagnostics: &Diagnostics) {
    let ends_the_parse =
        |error: &Diagnostic| error.code == shared::TOO_DEEP || source.slice(error.primary.span) == "(*";
    ast.doubtful = symbols.table(diagnostics.iter().any(ends_the_parse));
    if !diagnostics.has_errors() {
        return;
    }
    // The first words of a line that is not indented may be another language's definition, or a broken one of ours.
    let mut is_heading = false;
    for (kind, span) in tokens.iter() {
        is_heading = (is_heading || is_at_margin(source, span)) && kind.class() != TokenClass::Punctuation;
        if is_heading && let Some(symbol) = symbols.get(source.slice(span)) {
            ast.doubtful[symbol] = true;
        }
    }
    // The constructors of a variant are used as values.
    for error in diagnostics.iter().filter(|error| error.code == codes::FOREIGN_TYPE) {
        let words = source.slice(error.primary.span).split(|c: char| !c.is_alphanumeric() && c != '_');
        words.filter_map(|word| symbols.get(word)).for_each(|symbol| ast.doubtful[symbol] = true);
    }
    for error in diagnostics.iter().filter(|error| [shared::UNCLOSED, shared::UNOPENED].contains(&error.code)) {
        let culprit = ast.definitions.iter().rfind(|(_, definition)| definition.span.start < error.primary.span.start);
        if let Some((id, definition)) = culprit {
            ast.definitions[id].body = ast.spoil(definition.body);
        }
    }
}

fn is_at_margin(source: &Source, span: Span) -> bool {
    span.start == 0 || source.text().as_bytes()[span.start as usize - 1] == b'\n'
}

impl Ast {
    /// Marks an expression as one that a syntax error may have distorted.
    pub fn spoil(&mut self, expr: ExprId) -> ExprId {
        self.exprs.push(Expr { kind: ExprKind::Error(self.lists.push([expr])), span: self.exprs[expr].span })
    }

    /// The same for an expression at whose end the parser got lost. The steps of a block before that place are sound.
    pub fn spoil_ending(&mut self, expr: ExprId) -> ExprId {
        let Expr { kind: ExprKind::Block { steps, mut last }, span } = self.exprs[expr] else {
            return self.spoil(expr);
        };
        let mut sound = self.steps[steps].to_vec();
        if matches!(self.exprs[last].kind, ExprKind::Error(pieces) if pieces.is_empty()) {
            let step = sound.pop();
            let start = match step {
                Some(Step::Let { keyword, .. } | Step::Branch { keyword, .. }) => keyword,
                Some(Step::Drop(expr)) => self.exprs[expr].span,
                None => span,
            };
            let (steps, span) = (self.steps.push(step), start.to(span));
            last = self.exprs.push(Expr { kind: ExprKind::Block { steps, last }, span });
        }
        let kind = ExprKind::Block { steps: self.steps.push(sound), last: self.spoil(last) };
        self.exprs.push(Expr { kind, span })
    }
}
