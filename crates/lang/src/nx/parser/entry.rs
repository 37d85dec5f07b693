//! What nx's grammar gains at a prompt.

use quintet_source::{TokenClass, TokenKind};

use super::Grammar;
use crate::nx::ast::{Statement, StatementKind};
use crate::nx::lexer::Kind;

impl Grammar<'_, '_> {
    /// statement | expr ";"
    pub(super) fn statement_or_expression(&mut self) {
        if !self.at_expression() {
            return self.statement();
        }
        let (start, value) = (self.parser.span(), self.expr());
        self.semicolon();
        self.statements.push(Statement { kind: StatementKind::Print(value), span: self.parser.since(start) });
    }

    /// Other languages' assignments are left to be explained.
    fn at_expression(&self) -> bool {
        use Kind::{End, Equal, Integer, Minus, Name, OpenParen, Plus, Semicolon};
        match [0, 1, 2, 3].map(|ahead| self.parser.nth(ahead)) {
            [Name, End | Semicolon, ..] => true,
            [Name, _, Equal, _] | [Name, Plus, Plus, End | Semicolon] | [Name, Minus, Minus, End | Semicolon] => false,
            [Name, second, ..] => second.class() == TokenClass::Operator && !self.parser.at_word("out"),
            [first, ..] => matches!(first, Integer | OpenParen) || self.prefix().is_some(),
        }
    }
}
