//! Parses blocks and their statements.

use quintet_source::Span;

use super::{Parsed, Parser, mistake};
use crate::text::Dialect;
use crate::text::token::{Keyword, Kind};
use crate::{ExprId, MistakeKind, Type};

impl Parser<'_> {
    /// `block = "{" { let ";" | expression ";" | control } [ expression ] "}"`
    pub fn block(&mut self) -> Parsed<ExprId> {
        let Kind::OpenBrace(close) = self.peek() else { return self.unexpected("`{`") };
        let (start, first) = (self.bump(), self.pending.len());
        let drops_last = self.scoped(|parser| parser.nested(|parser| parser.statements(close as usize)))?;
        if drops_last {
            let unit = self.builder.unit();
            self.pending.push(unit);
        }
        let block = self.builder.block(&self.pending[first..]);
        self.pending.truncate(first);
        Ok(self.builder.locate(block, self.since(start)))
    }

    /// Says whether a `;` drops the last statement's value.
    fn statements(&mut self, close: usize) -> Parsed<bool> {
        if self.dialect == Dialect::Draft {
            return self.draft_statements(close);
        }
        let mut drops_last = false;
        while !self.eat(Kind::CloseBrace) {
            drops_last = self.statement()?;
        }
        Ok(drops_last)
    }

    /// Leaves a statement pending, and says whether a `;` drops its value.
    #[inline]
    pub fn statement(&mut self) -> Parsed<bool> {
        let needs_semicolon = !self.at_control();
        let statement = match self.peek() {
            Kind::Keyword(Keyword::Let) => self.let_()?,
            _ if needs_semicolon => self.expression()?,
            _ => self.control()?,
        };
        self.pending.push(statement);
        let has_semicolon = self.eat(Kind::Semicolon);
        if needs_semicolon && !has_semicolon && self.peek() != Kind::CloseBrace {
            let end = self.previous().end;
            return mistake(MistakeKind::Syntax, Span::new(end, end), "expected `;`");
        }
        Ok(has_semicolon && !matches!(self.builder.type_of(statement), Type::UNIT | Type::NEVER))
    }

    /// `let = "let" pattern [ ":" type ] "=" expression`
    fn let_(&mut self) -> Parsed<ExprId> {
        self.bump();
        let pattern = self.pattern()?;
        let declared = if self.eat(Kind::Colon) { Some(self.ty()?) } else { None };
        self.expect(Kind::Equals, "`=`")?;
        let value = self.expression().or_else(|mistake| self.excuse(Err(mistake)))?;
        self.bind(pattern, value, declared.unwrap_or(self.builder.type_of(value)))?;
        Ok(self.pending.pop().expect("every pattern declares a local"))
    }
}
