//! Folds constants while it parses them.

use quintet_source::{Span, Symbol};

use super::{Parsed, Parser, mistake};
use crate::text::token::Kind;
use crate::text::{Named, Precedence};
use crate::{MistakeKind, Op};

impl Parser<'_> {
    /// The value of a constant, and the position at which its definition ends.
    pub fn named_constant(&mut self, name: (Symbol, Span)) -> Parsed<(i64, usize)> {
        let read = |parser: &mut Self| parser.constant(Precedence::Comparison);
        self.definition(name, "is not a constant", |meaning| &mut meaning.constant, read)
    }

    /// Arithmetic on integers and constants, whose operators all bind tighter than `floor`.
    fn constant(&mut self, floor: Precedence) -> Parsed<i64> {
        let mut value = self.constant_operand()?;
        while let Kind::Operator(op) = self.peek()
            && op != Op::Not
            && Precedence::of(op) > floor
        {
            let span = self.bump();
            let right = self.constant(Precedence::of(op))?;
            let Some(result) = op.on_integers(value, right) else {
                return mistake(MistakeKind::Declaration, span, "this constant divides by zero");
            };
            value = result;
        }
        Ok(value)
    }

    fn constant_operand(&mut self) -> Parsed<i64> {
        match self.peek() {
            Kind::Integer | Kind::Character => self.number(false),
            Kind::Name(symbol) => {
                let span = self.bump();
                let (value, _) = self.named_constant((symbol, span))?;
                self.note_use(Named::Constant(symbol, value), span);
                Ok(value)
            }
            Kind::Operator(Op::Sub) => {
                self.bump();
                if self.peek() == Kind::Integer {
                    return self.number(true);
                }
                self.nested(Self::constant_operand).map(i64::wrapping_neg)
            }
            Kind::OpenParen => {
                self.bump();
                let value = self.nested(|parser| parser.constant(Precedence::Comparison))?;
                self.expect(Kind::CloseParen, "`)`").map(|()| value)
            }
            _ => self.unexpected("a constant integer"),
        }
    }

    /// `[ "-" ] ( integer | character | name )`, as a case of a `match` has it.
    pub fn case_constant(&mut self) -> Parsed<i64> {
        let is_negative = self.eat(Kind::Operator(Op::Sub));
        match self.peek() {
            Kind::Integer | Kind::Character => self.number(is_negative),
            Kind::Name(_) => {
                self.constant_operand().map(|value| if is_negative { value.wrapping_neg() } else { value })
            }
            _ => self.unexpected("an integer, a constant, a case of an enum or `_`"),
        }
    }
}
