//! Warns of statements that are indented as part of a body without braces, which ends after its first.

use quintet_source::{Diagnostic, Span};

use super::Grammar;
use crate::fnc::codes;
use crate::fnc::lexer::Kind;

impl Grammar<'_, '_> {
    /// A body without braces has been read. It began at `first`, after the token at `head`.
    pub fn warn_of_longer_body(&mut self, head: Span, first: Span) {
        let (source, next) = (self.parser.source(), self.parser.span());
        let Some(indentation) = source.indentation_before(first) else { return };
        let is_aligned = source.indentation_before(next) == Some(indentation);
        let is_statement = !self.parser.at_closer() && !self.parser.at(Kind::Else) && !self.parser.is_lost();
        if !is_aligned || !is_statement || source.indentation(head.start) >= indentation {
            return;
        }
        let edits = [(head.after(), " {".to_owned()), (self.last_indented(indentation).after(), " }".to_owned())];
        let warning = Diagnostic::new(codes::OUTSIDE_BODY, next, "this is indented as part of a body that has ended")
            .also(self.parser.since(first), "without braces, the body is this one statement");
        self.parser.report(warning.fix_all("put the whole body in `{ }`, or indent this line less", edits));
    }

    /// The last token before a line that is indented less than this, or before the end of the block.
    fn last_indented(&self, indentation: usize) -> Span {
        let (mut ahead, mut depth) = (0, 0);
        loop {
            let line = self.parser.source().indentation_before(self.parser.nth_span(ahead));
            match self.parser.nth(ahead) {
                Kind::End => break,
                _ if depth == 0 && line.is_some_and(|line| line < indentation) => break,
                Kind::CloseBrace | Kind::CloseParen if depth == 0 => break,
                Kind::CloseBrace | Kind::CloseParen => depth -= 1,
                Kind::OpenBrace | Kind::OpenParen => depth += 1,
                _ => {}
            }
            ahead += 1;
        }
        ahead.checked_sub(1).map_or(self.parser.previous(), |last| self.parser.nth_span(last))
    }
}
