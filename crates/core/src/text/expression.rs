//! Parses expressions straight into core, resolving names on the way.

use quintet_source::{Span, Symbol};

use super::lexer::{Keyword, Kind};
use super::parser::{Meaning, Parsed, Parser, mistake};
use super::{BUILT_INS, Precedence};
use crate::{Builder, Callee, Chain, ExprId, ExprKind, MistakeKind, Op, TypeKind};

impl Parser<'_> {
    /// `expression = name ( "=" | "+=" | … ) expression | operand { operator operand }`
    pub fn expression(&mut self) -> Parsed<ExprId> {
        self.nested(|parser| match (parser.peek(), parser.peek_second()) {
            (Kind::Name(symbol), Kind::Equals | Kind::Update(_)) => parser.assignment(symbol),
            _ => parser.infix(Precedence::Statement),
        })
    }

    fn assignment(&mut self, symbol: Symbol) -> Parsed<ExprId> {
        let (name, kind) = (self.bump(), self.peek());
        let Meaning { local, global, .. } = self.meanings[symbol];
        let sign = self.bump();
        let value = if let Kind::Update(op) = kind {
            let span = self.since(sign);
            let operands = [self.variable(symbol, name)?, self.expression()?];
            self.builder.op(op, &operands, span)
        } else {
            self.expression()?
        };
        match (local, global) {
            (Some(local), _) => {
                let assignment = self.builder.set(local, value);
                Ok(self.builder.locate(assignment, self.since(name)))
            }
            (None, Some(global)) => Ok(self.builder.set_global(global, value, self.since(name))),
            (None, None) => self.bad_name(name, "is not a variable"),
        }
    }

    /// An expression whose operators all bind tighter than `floor`.
    fn infix(&mut self, floor: Precedence) -> Parsed<ExprId> {
        let first = self.prefix()?;
        if self.infix_precedence() <= floor {
            return Ok(first);
        }
        let (mut chain, mut compared) = (Chain::new(first), false);
        while let precedence = self.infix_precedence()
            && precedence > floor
        {
            let (kind, sign) = (self.peek(), self.bump());
            if precedence == Precedence::Comparison && std::mem::replace(&mut compared, true) {
                return mistake(MistakeKind::Syntax, sign, "comparisons do not chain: join them with `&&`");
            }
            let span = self.since(sign);
            let (left, right) = (chain.value(), self.infix(precedence)?);
            let link = if let Kind::Operator(op) = kind {
                self.builder.op(op, &[left, right], span)
            } else {
                let settled = self.builder.bool(kind == Kind::Either);
                let (body, otherwise) = if kind == Kind::Either { (settled, right) } else { (right, settled) };
                self.builder.if_else(left, body, otherwise, span)
            };
            chain.push(&mut self.builder, link);
        }
        Ok(chain.finish(&mut self.builder))
    }

    fn infix_precedence(&self) -> Precedence {
        match self.peek() {
            Kind::Operator(op) if op != Op::Not => Precedence::of(op),
            Kind::Both => Precedence::Both,
            Kind::Either => Precedence::Either,
            _ => Precedence::Statement,
        }
    }

    /// `operand = ( "-" | "!" ) operand | primary { arguments | "." integer }`
    fn prefix(&mut self) -> Parsed<ExprId> {
        let Kind::Operator(sign @ (Op::Sub | Op::Not)) = self.peek() else { return self.postfix() };
        let start = self.bump();
        if sign == Op::Sub && self.peek() == Kind::Integer {
            return self.literal(start, true);
        }
        let operand = self.nested(Self::prefix)?;
        Ok(self.builder.op(if sign == Op::Sub { Op::Neg } else { Op::Not }, &[operand], self.since(start)))
    }

    fn postfix(&mut self) -> Parsed<ExprId> {
        let start = self.here();
        let first = self.primary()?;
        if !matches!(self.peek(), Kind::OpenParen | Kind::Dot) {
            return Ok(first);
        }
        let mut chain = Chain::new(first);
        loop {
            let value = chain.value();
            let link = if self.peek() == Kind::OpenParen {
                self.with_arguments(start, |builder, args, span| builder.call(value, args, span))?
            } else if self.eat(Kind::Dot) {
                let Ok(index) = self.spelling(self.here()).parse::<u32>() else {
                    return self.unexpected("the number of a field");
                };
                self.bump();
                let field = self.builder.field(value, index as usize);
                self.builder.locate(field, self.since(start))
            } else {
                return Ok(chain.finish(&mut self.builder));
            };
            chain.push(&mut self.builder, link);
        }
    }

    /// `primary = literal | name | name arguments | "(" … ")" | control | keyword …`
    fn primary(&mut self) -> Parsed<ExprId> {
        let start = self.here();
        let expr = match self.peek() {
            Kind::Name(symbol) => {
                self.bump();
                let is_called = self.peek() == Kind::OpenParen && !self.holds_function(symbol);
                return if is_called { self.named_call(symbol, start) } else { self.variable(symbol, start) };
            }
            Kind::Integer | Kind::Character => return self.literal(start, false),
            Kind::Dot if self.peek_second() == Kind::Integer => return self.fraction(start),
            Kind::String => {
                self.bump();
                self.builder.string(self.unquote(start)?)
            }
            Kind::OpenParen => {
                let first = self.pending.len();
                let has_comma = self.arguments()?;
                if let ([only], false) = (&self.pending[first..], has_comma) {
                    let only = *only;
                    self.pending.truncate(first);
                    return Ok(only);
                }
                let tuple = self.builder.tuple(&self.pending[first..]);
                self.pending.truncate(first);
                tuple
            }
            _ if self.at_control() => return self.control(),
            Kind::Keyword(keyword) if !matches!(keyword, Keyword::Else | Keyword::Fn | Keyword::Let) => {
                self.bump();
                self.after_keyword(keyword, start)?
            }
            _ => return self.unexpected("an expression"),
        };
        Ok(self.builder.locate(expr, self.since(start)))
    }

    fn after_keyword(&mut self, keyword: Keyword, start: Span) -> Parsed<ExprId> {
        Ok(match keyword {
            Keyword::Break => {
                self.loop_breaks = true;
                self.builder.break_()
            }
            Keyword::Continue => self.builder.continue_(),
            Keyword::Return => {
                let is_bare = matches!(self.peek(), Kind::Semicolon | Kind::CloseBrace);
                let value = if is_bare { self.builder.unit() } else { self.expression()? };
                self.builder.return_(value, start)
            }
            Keyword::Fail => {
                let message = self.expression()?;
                self.builder.fail(message, start)
            }
            Keyword::Become => {
                let call = self.nested(Self::postfix)?;
                let ExprKind::Call(callee, args) = self.builder.program().exprs[call].kind else {
                    return mistake(MistakeKind::Syntax, start, "`become` takes the call of a function");
                };
                let args = self.builder.program().lists[args].to_vec();
                self.builder.tail_call(callee, &args, start)
            }
            Keyword::Closure => {
                let (symbol, name) = self.name()?;
                let Some(function) = self.meanings[symbol].function else {
                    return self.bad_name(name, "is not a function");
                };
                self.with_arguments(start, |builder, captures, span| builder.closure(function, captures, span))?
            }
            _ => self.builder.bool(keyword == Keyword::True),
        })
    }

    fn literal(&mut self, start: Span, is_negative: bool) -> Parsed<ExprId> {
        let value = self.number(is_negative)?;
        let literal = self.builder.int(value);
        Ok(self.builder.locate(literal, self.since(start)))
    }

    fn variable(&mut self, symbol: Symbol, name: Span) -> Parsed<ExprId> {
        let expr = match self.meanings[symbol] {
            Meaning { local: Some(local), .. } => self.builder.get(local),
            Meaning { global: Some(global), .. } => self.builder.get_global(global, name),
            Meaning { constant: Some(_), .. } => {
                let (value, _) = self.named_constant((symbol, name))?;
                self.builder.int(value)
            }
            Meaning { function: Some(function), .. } => self.builder.closure(function, &[], name),
            _ => return self.bad_name(name, "is not defined"),
        };
        Ok(self.builder.locate(expr, self.since(name)))
    }

    /// Only a local that can be called hides a function, so `let length = length(s)` works twice over.
    fn holds_function(&self, symbol: Symbol) -> bool {
        let program = self.builder.program();
        let kind = self.meanings[symbol].local.map(|local| &program.types[program.locals[local].ty]);
        matches!(kind, Some(TypeKind::Function { .. } | TypeKind::Never))
    }

    fn named_call(&mut self, symbol: Symbol, name: Span) -> Parsed<ExprId> {
        if let Some(function) = self.meanings[symbol].function {
            return self
                .with_arguments(name, |builder, args, span| builder.call(Callee::Function(function), args, span));
        }
        let Some(op) = BUILT_INS.into_iter().find(|op| op.spelling() == self.spelling(name)) else {
            return self.bad_name(name, "is not a function");
        };
        self.with_arguments(name, |builder, operands, span| builder.op(op, operands, span))
    }

    fn with_arguments(
        &mut self,
        start: Span,
        make: impl FnOnce(&mut Builder, &[ExprId], Span) -> ExprId,
    ) -> Parsed<ExprId> {
        let first = self.pending.len();
        self.arguments()?;
        let span = self.since(start);
        let expr = make(&mut self.builder, &self.pending[first..], span);
        self.pending.truncate(first);
        Ok(expr)
    }

    /// `arguments = "(" [ expression { "," expression } [ "," ] ] ")"`. Leaves them pending.
    fn arguments(&mut self) -> Parsed<bool> {
        self.parenthesised(|parser| parser.expression().map(|expr| parser.pending.push(expr)))
    }
}
