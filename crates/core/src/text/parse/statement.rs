//! Parses blocks and their statements.

use quintet_source::Span;

use super::{Parsed, Parser, mistake};
use crate::text::token::{Keyword, Kind};
use crate::{ExprId, MistakeKind, Type};

impl Parser<'_> {
    /// `block = "{" { let ";" | expression ";" | control } [ expression ] "}"`
    pub fn block(&mut self) -> Parsed<ExprId> {
        let (start, first) = (self.open_brace()?, self.pending.len());
        let drops_last = self.scoped(|parser| parser.nested(Self::statements))?;
        if drops_last {
            let unit = self.builder.unit();
            self.pending.push(unit);
        }
        let block = self.builder.block(&self.pending[first..]);
        self.pending.truncate(first);
        Ok(self.builder.locate(block, self.since(start)))
    }

    /// Says whether a `;` drops the last statement's value.
    fn statements(&mut self) -> Parsed<bool> {
        let mut drops_last = false;
        while !self.eat(Kind::CloseBrace) {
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
            drops_last = has_semicolon && !matches!(self.builder.type_of(statement), Type::UNIT | Type::NEVER);
        }
        Ok(drops_last)
    }

    /// `let = "let" pattern [ ":" type ] "=" expression`
    fn let_(&mut self) -> Parsed<ExprId> {
        self.bump();
        let pattern = self.pattern()?;
        let declared = if self.eat(Kind::Colon) { Some(self.ty()?) } else { None };
        self.expect(Kind::Equals, "`=`")?;
        let value = self.expression()?;
        self.bind(pattern, value, declared.unwrap_or(self.builder.type_of(value)))?;
        Ok(self.pending.pop().expect("every pattern declares a local"))
    }
}
