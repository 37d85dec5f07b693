//! What fnc's grammar gains at a prompt.

use quintet_source::{TokenClass, TokenKind};

use super::{Grammar, Start};
use crate::fnc::ast::{Statement, StatementKind};
use crate::fnc::lexer::Kind;

impl Grammar<'_, '_> {
    /// statement | expr ";"
    pub(super) fn statement_or_expression(&mut self) {
        if !self.at_expression() {
            return self.statement();
        }
        let (first, value) = (self.parser.span(), self.expr());
        self.end_statement(first);
        self.statements.push(Statement { kind: StatementKind::Call(value), span: self.parser.since(first) });
    }

    /// Other languages' assignments and definitions are left to be explained.
    fn at_expression(&self) -> bool {
        use Kind::*;
        match [0, 1, 2, 3].map(|ahead| self.parser.nth(ahead)) {
            [_, Assign, ..] => false,
            [Name, ..] if Start::of_keyword(self.parser.text()).is_some() => false,
            [Name, End | Semicolon | Function, ..] => true,
            [Name, OpenParen, ..] => self.after_arguments().is_some_and(|ahead| self.parser.nth(ahead) != OpenBrace),
            [Name, _, Assign, _] | [Name, Plus, Plus, End | Semicolon] | [Name, Minus, Minus, End | Semicolon] => false,
            [Name, second, ..] => second.class() == TokenClass::Operator,
            [first, ..] => matches!(first, Integer | Text | True | False | OpenParen | Bang | Minus | Plus),
        }
    }
}
