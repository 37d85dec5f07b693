//! What dsl's grammar gains at a prompt.

use quintet_source::{List, Name, Span};

use super::mistakes::{at_head, has_argument};
use super::{Grammar, at_call};
use crate::dsl::ast::{Function, Statement, StatementKind};
use crate::dsl::lexer::Kind;

/// The name of the function that returns an entry's bare expression. No source can spell it.
pub const BARE_EXPRESSION: &str = "<entry>";

impl Grammar<'_, '_> {
    /// entry = { function } [ expression [ ";" ] ] { function }
    pub(super) fn entry(&mut self) {
        let mut has_expression = false;
        while !self.parser.at(Kind::End) {
            let starts_term = match self.parser.peek() {
                Kind::Name => self.parser.nth(1) != Kind::OpenBrace && !self.at_prefixed_head(),
                kind => matches!(kind, Kind::Integer | Kind::OpenParen | Kind::Minus),
            };
            if self.at_function() {
                self.function();
            } else if !starts_term {
                self.not_a_function();
            } else if !std::mem::replace(&mut has_expression, true) {
                self.bare_expression();
            } else {
                self.parser.error(self.parser.unexpected("a function").note("an entry holds one expression at most"));
                self.parser.skip();
            }
            self.parser.recover(at_head);
        }
    }

    /// Whether a name and brackets come next, and after them a body or an attempt at one.
    fn at_function(&self) -> bool {
        let closer = || (2..).find(|&ahead| matches!(self.parser.nth(ahead), Kind::CloseParen | Kind::End));
        let after = || self.parser.nth(closer().unwrap_or_default() + 1);
        at_call(&self.parser)
            && !has_argument(&self.parser)
            && matches!(after(), Kind::OpenBrace | Kind::OpenBracket | Kind::Equal | Kind::Colon | Kind::Return)
    }

    /// As in `function f(`. The next line is an earlier entry's.
    fn at_prefixed_head(&self) -> bool {
        let gap = Span::new(self.parser.span().end, self.parser.nth_span(1).start);
        self.parser.nth(1) == Kind::Name && !self.parser.source().slice(gap).contains('\n')
    }

    fn bare_expression(&mut self) {
        let (start, first) = (self.parser.span(), self.statements.len());
        let kind = StatementKind::Return(self.expression());
        self.statements.push(Statement { kind, span: self.parser.since(start) });
        let body = self.finish_block(first, start);
        self.parser.eat(Kind::Semicolon);
        let name = Name { symbol: self.parser.symbols().intern(BARE_EXPRESSION), span: Span::NONE };
        let (parameters, span) = (List::EMPTY, body.span);
        self.ast.functions.push(Function { name, parameters, has_sound_head: true, is_memo: false, body, span });
    }
}
