//! Explains an `if` whose `else` is misspelt, misplaced or absent.
//!
//! Whoever leaves it out expects `return` to leave the function. It does not, so an empty `else` is the cure only where
//! nothing follows: a later `return` would replace the early one.

use quintet_source::{Diagnostic, Span};

use super::Grammar;
use crate::dsl::ast::Block;
use crate::dsl::codes;
use crate::dsl::lexer::Kind;

impl Grammar<'_, '_> {
    /// Reads what stands in place of the `else` after the block `then`.
    #[cold]
    pub(super) fn no_else(&mut self, then: Block) -> Block {
        let (span, text, place) = (self.parser.span(), self.parser.text(), self.parser.previous().after());
        let error = self.parser.unexpected("`else`");
        if self.parser.at(Kind::Semicolon) && self.parser.nth(1) == Kind::Else {
            self.parser.report(error.fix("remove this `;`", span, ""));
            self.parser.bump();
        } else if ["elif", "elsif", "elseif"].iter().any(|word| self.parser.at_word(word)) {
            let error = Diagnostic::new(codes::MISSING_ELSE, span, format!("dsl has no `{text}`"));
            self.parser.error(error.help("put an `if` in the `else` block: `else { if ... { ... } else { ... } }`"));
            return self.finish_block(self.statements.len(), span);
        } else if self.parser.at(Kind::Name) && self.parser.nth(1) == Kind::OpenBrace {
            self.parser.report(error.fix("did you mean `else`?", span, "else"));
        } else {
            if !self.parser.is_lost() {
                self.parser.error(self.absent_else(then, place));
            }
            return self.finish_block(self.statements.len(), place);
        }
        self.parser.bump();
        self.branch()
    }

    fn absent_else(&self, then: Block, place: Span) -> Diagnostic {
        const MOVE: &str = "move the rest of the function into the `else`: `else { ... }`";
        let error = Diagnostic::new(codes::MISSING_ELSE, place, "this `if` has no `else`");
        let rest = self.past_semicolons(0);
        let end = self.end_of_block(rest);
        let is_block_last = !self.is_followed(end);
        if rest == end && is_block_last {
            return error.fix("add one, which may be empty: `else { }`", place, " else { }");
        }
        let error = error.note("`return` does not leave the function, so a later one would replace its result");
        if !is_block_last || !then.always_returns {
            return error.help(format!("{MOVE}; every way through needs a `return` of its own"));
        }
        let semicolons = if rest == 0 { place } else { place.to(self.parser.nth_span(rest - 1)) };
        let last = self.parser.nth_span(end - 1);
        error.fix_all(MOVE, [(semicolons, " else {".to_owned()), (last.after(), " }".to_owned())])
    }

    /// Whether a statement of this function can run after the block that ends so many tokens ahead.
    fn is_followed(&self, mut ahead: usize) -> bool {
        loop {
            ahead = match (self.parser.nth(ahead), self.parser.nth(ahead + 1)) {
                (Kind::CloseBrace | Kind::Semicolon, _) => ahead + 1,
                (Kind::Else, Kind::OpenBrace) => self.end_of_block(ahead + 2),
                (Kind::Else, _) => self.end_of_block(ahead + 1),
                (next, _) => return matches!(next, Kind::If | Kind::Return),
            };
        }
    }

    fn past_semicolons(&self, mut ahead: usize) -> usize {
        while self.parser.nth(ahead) == Kind::Semicolon {
            ahead += 1;
        }
        ahead
    }

    /// How far ahead the `}` is that closes the block around the token so far ahead.
    fn end_of_block(&self, mut ahead: usize) -> usize {
        let mut depth = 0;
        loop {
            match self.parser.nth(ahead) {
                Kind::OpenBrace => depth += 1,
                Kind::CloseBrace if depth > 0 => depth -= 1,
                Kind::CloseBrace | Kind::End => return ahead,
                _ => {}
            }
            ahead += 1;
        }
    }
}
