//! Parses blocks, `let`, and the expressions that end in a block.

use quintet_source::{Span, Symbol, stack};

use super::lexer::{Keyword, Kind};
use super::parser::{Parsed, Parser, mistake};
use crate::{Arm, ExprId, MistakeKind, Type};

/// What a `let` binds: a run of these, each tuple before its fields.
enum Pattern {
    Name(Symbol, Span),
    Tuple { fields: usize, span: Span },
}

impl Parser<'_> {
    /// `block = "{" { let ";" | expression ";" | control } [ expression ] "}"`
    pub fn block(&mut self) -> Parsed<ExprId> {
        let Kind::OpenBrace(_) = self.peek() else { return self.unexpected("`{`") };
        let (start, first) = (self.bump(), self.pending.len());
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
        let (first, mut fields) = {
            let mut fields = Vec::new();
            (self.pattern(&mut fields)?, fields.into_iter())
        };
        let declared = if self.eat(Kind::Colon) { Some(self.ty()?) } else { None };
        self.expect(Kind::Equals, "`=`")?;
        let value = self.expression()?;
        self.bind(first, &mut fields, value, declared.unwrap_or(self.builder.type_of(value)))?;
        Ok(self.pending.pop().expect("every pattern declares a local"))
    }

    /// `pattern = name | "(" [ pattern { "," pattern } [ "," ] ] ")"`. Its parts go to `rest`.
    fn pattern(&mut self, rest: &mut Vec<Pattern>) -> Parsed<Pattern> {
        if self.peek() != Kind::OpenParen {
            return self.name().map(|(symbol, span)| Pattern::Name(symbol, span));
        }
        let (start, mut fields) = (self.here(), 0);
        self.parenthesised(|parser| {
            let place = rest.len();
            rest.push(Pattern::Tuple { fields: 0, span: start });
            rest[place] = parser.nested(|parser| parser.pattern(rest))?;
            fields += 1;
            Ok(())
        })?;
        Ok(Pattern::Tuple { fields, span: start.to(self.previous()) })
    }

    fn bind(
        &mut self,
        pattern: Pattern,
        rest: &mut impl Iterator<Item = Pattern>,
        value: ExprId,
        ty: Type,
    ) -> Parsed<()> {
        let name = if let Pattern::Name(_, span) = pattern { self.name_text(span)? } else { "".into() };
        let local = self.builder.local(&name, ty);
        let declaration = self.builder.bind(local, value);
        let (Pattern::Name(_, span) | Pattern::Tuple { span, .. }) = pattern;
        self.pending.push(self.builder.locate(declaration, span));
        match pattern {
            Pattern::Name(symbol, _) => self.bring_into_scope(symbol, local),
            Pattern::Tuple { fields, span } => {
                let types = &self.builder.program().types;
                if ty != Type::NEVER && (types.fields(ty).len() != fields || (fields == 0 && ty != Type::UNIT)) {
                    return mistake(MistakeKind::Type, span, format!("this does not match `{}`", types.describe(ty)));
                }
                for index in 0..fields {
                    let tuple = self.builder.get(local);
                    let field = self.builder.field(tuple, index);
                    let pattern = rest.next().expect("each field has its pattern");
                    stack::grow(|| self.bind(pattern, rest, field, self.builder.type_of(field)))?;
                }
            }
        }
        Ok(())
    }

    pub fn at_control(&self) -> bool {
        matches!(self.peek(), Kind::OpenBrace(_) | Kind::Keyword(Keyword::If | Keyword::While | Keyword::Loop))
    }

    /// `control = block | if | "while" expression block | "loop" block`
    pub fn control(&mut self) -> Parsed<ExprId> {
        let Kind::Keyword(keyword) = self.peek() else { return self.block() };
        let start = self.bump();
        let span = self.since(start);
        if keyword == Keyword::If {
            return self.if_(span);
        }
        let outer = std::mem::take(&mut self.loop_breaks);
        let test = if keyword == Keyword::While { Some(self.expression()?) } else { None };
        let body = self.block()?;
        Ok(match (test, std::mem::replace(&mut self.loop_breaks, outer)) {
            (Some(test), _) => self.builder.while_(test, body, span),
            (None, true) => self.builder.loop_(body, span),
            (None, false) => self.builder.endless_loop(body, span),
        })
    }

    /// `if = "if" expression block { "else" "if" expression block } [ "else" block ]`
    fn if_(&mut self, span: Span) -> Parsed<ExprId> {
        let mut arms = Vec::new();
        let otherwise = loop {
            arms.push(Arm { test: self.expression()?, body: self.block()? });
            if !self.eat(Kind::Keyword(Keyword::Else)) {
                break self.builder.unit();
            }
            if !self.eat(Kind::Keyword(Keyword::If)) {
                break self.block()?;
            }
        };
        Ok(self.builder.if_chain(&arms, otherwise, span))
    }
}
