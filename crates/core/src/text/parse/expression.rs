//! Parses expressions straight into core.

use quintet_source::Span;

use super::{Parsed, Parser, mistake};
use crate::text::token::{Keyword, Kind};
use crate::text::{Named, Precedence};
use crate::{Builder, Chain, ExprId, ExprKind, MistakeKind, Op, Version};

impl Parser<'_> {
    /// `expression = name ( "=" | "+=" | … ) expression | operand field_assignment | operand { operator operand }`
    pub fn expression(&mut self) -> Parsed<ExprId> {
        self.nested(|parser| match (parser.peek(), parser.peek_ahead(1)) {
            (Kind::Name(symbol), Kind::Equals | Kind::Update(_)) => parser.assignment(symbol),
            _ => {
                let (start, operand) = (parser.here(), parser.prefix()?);
                parser.after_operand(start, operand)
            }
        })
    }

    /// The rest of an expression whose first `primary` has been read.
    pub fn expression_from(&mut self, start: Span, primary: ExprId) -> Parsed<ExprId> {
        let (chain, last) = self.links(start, primary)?;
        let operand = chain.finish_with(&mut self.builder, last);
        self.after_operand(start, operand)
    }

    #[inline]
    fn after_operand(&mut self, start: Span, operand: ExprId) -> Parsed<ExprId> {
        if self.at_field_assignment() {
            return self.field_assignment(start, operand);
        }
        self.infix(operand, Precedence::Statement)
    }

    /// An expression that starts with `first`, and whose operators all bind tighter than `floor`.
    fn infix(&mut self, first: ExprId, floor: Precedence) -> Parsed<ExprId> {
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
            let operand = self.prefix()?;
            if self.at_field_assignment() {
                return mistake(MistakeKind::Syntax, sign, "an assignment cannot be an operand");
            }
            let (left, right) = (chain.value(), self.infix(operand, precedence)?);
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

    /// `operand = ( "-" | "!" ) operand | primary { link }`
    fn prefix(&mut self) -> Parsed<ExprId> {
        let Kind::Operator(sign @ (Op::Sub | Op::Not)) = self.peek() else { return self.postfix() };
        let start = self.bump();
        if sign == Op::Sub && matches!(self.peek(), Kind::Integer | Kind::Float) {
            return self.literal(start, true);
        }
        let operand = self.nested(Self::prefix)?;
        Ok(self.builder.op(if sign == Op::Sub { Op::Neg } else { Op::Not }, &[operand], self.since(start)))
    }

    fn postfix(&mut self) -> Parsed<ExprId> {
        let (start, first) = (self.here(), self.primary()?);
        if !self.at_link() {
            return Ok(first);
        }
        let (chain, last) = self.links(start, first)?;
        Ok(chain.finish_with(&mut self.builder, last))
    }

    #[inline]
    fn at_link(&self) -> bool {
        matches!(self.peek(), Kind::OpenParen | Kind::Dot) && !self.at_field_assignment()
    }

    /// All the links after `first`. The last is kept out of the chain, since `become` changes it.
    fn links(&mut self, start: Span, first: ExprId) -> Parsed<(Chain, ExprId)> {
        let (mut chain, mut last) = (Chain::new(first), first);
        while self.at_link() {
            if last != first {
                chain.push(&mut self.builder, last);
            }
            last = self.link(start, chain.value())?;
        }
        Ok((chain, last))
    }

    /// `link = arguments | "." integer | "." name`
    fn link(&mut self, start: Span, value: ExprId) -> Parsed<ExprId> {
        if !self.eat(Kind::Dot) {
            return self.with_arguments(start, |builder, args, span| builder.call(value, args, span));
        }
        let is_named = matches!(self.peek(), Kind::Name(_) | Kind::Keyword(_));
        if is_named && self.version > Version::One {
            let field = self.field_name(value)?;
            return Ok(self.builder.get_field(value, field, self.since(start)));
        }
        let Ok(index) = self.spelling(self.here()).parse::<u32>() else {
            let wanted = match self.version {
                Version::One => "the number of a field",
                Version::Two => "the name or the number of a field",
            };
            return self.unexpected_or_new(wanted, is_named);
        };
        self.bump();
        let field = self.builder.field(value, index as usize);
        Ok(self.builder.locate(field, self.since(start)))
    }

    /// `primary = literal | name | name arguments | "(" … ")" | control | keyword …`
    fn primary(&mut self) -> Parsed<ExprId> {
        let start = self.here();
        let expr = match self.peek() {
            Kind::Name(_) if self.peek_ahead(1) == Kind::Colons => return self.case(),
            Kind::Name(symbol) => {
                self.bump();
                let is_called = self.peek() == Kind::OpenParen;
                return if is_called { self.named_call(symbol, start) } else { self.variable(symbol, start) };
            }
            Kind::Integer | Kind::Float | Kind::Character => return self.literal(start, false),
            Kind::Dot if self.peek_ahead(1) == Kind::Integer => return self.fraction(start),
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
            Kind::Keyword(keyword) if keyword.opens_expression() => {
                self.bump();
                self.after_keyword(keyword, start)?
            }
            _ => return self.unexpected("an expression"),
        };
        Ok(self.builder.locate(expr, self.since(start)))
    }

    fn after_keyword(&mut self, keyword: Keyword, start: Span) -> Parsed<ExprId> {
        Ok(match keyword {
            Keyword::Break | Keyword::Continue => self.jump(keyword == Keyword::Break, start)?,
            Keyword::New => self.new_struct(start)?,
            Keyword::Return => {
                let is_bare =
                    matches!(self.peek(), Kind::Semicolon | Kind::CloseBrace | Kind::Comma | Kind::CloseParen);
                let value = if is_bare { self.builder.unit() } else { self.expression()? };
                self.builder.return_(value, start)
            }
            Keyword::Fail => {
                let message = self.expression()?;
                self.builder.fail(message, start)
            }
            Keyword::Become => {
                let (chain, call) = self.nested(|parser| {
                    let (start, first) = (parser.here(), parser.primary()?);
                    parser.links(start, first)
                })?;
                let ExprKind::Call(callee, args) = self.builder.program().exprs[call].kind else {
                    return mistake(MistakeKind::Syntax, start, "`become` takes the call of a function");
                };
                let args = self.builder.program().lists[args].to_vec();
                let call = self.builder.tail_call(callee, &args, self.since(start));
                chain.finish_with(&mut self.builder, call)
            }
            Keyword::Closure => {
                let (symbol, name) = self.name()?;
                let Some(function) = self.meanings[symbol].function else {
                    return self.bad_name(name, "is not a function");
                };
                self.note_use(Named::Function(function), name);
                self.with_arguments(start, |builder, captures, span| builder.closure(function, captures, span))?
            }
            _ => self.builder.bool(keyword == Keyword::True),
        })
    }

    fn literal(&mut self, start: Span, is_negative: bool) -> Parsed<ExprId> {
        let literal = if self.peek() == Kind::Float {
            let value = self.float()?;
            self.builder.float(if is_negative { -value } else { value })
        } else {
            let value = self.number(is_negative)?;
            self.builder.int(value)
        };
        Ok(self.builder.locate(literal, self.since(start)))
    }

    pub fn with_arguments(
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
