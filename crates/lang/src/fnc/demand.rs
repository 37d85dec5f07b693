//! What the places that can raise a type error ask for, in the words that the error and its warning share.

use std::fmt;

use super::ast::{BinaryOp, UnaryOp};
use super::infer::Types;

/// What a string is called where it fails to be a number.
pub const WORD: &str = "a string that spells no integer";

/// A place that accepts only some types.
#[derive(Clone, Copy, Debug)]
pub enum Demand<'a> {
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// The condition after this keyword.
    Condition(&'static str),
    /// The part of a `for` head after this keyword.
    Bound(&'static str),
    /// An argument of a host's function, counted from 0, that has to be an integer or else a boolean.
    Argument {
        function: &'a str,
        index: usize,
        wanted: Types,
    },
}

impl Demand<'_> {
    /// Whether it takes a string for the integer that it spells.
    pub fn converts(self) -> bool {
        match self {
            Demand::Unary(op) => op != UnaryOp::Not,
            Demand::Binary(op) => {
                op.is_ordering() || matches!(op, BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide)
            }
            Demand::Condition(_) => false,
            Demand::Bound(_) => true,
            Demand::Argument { wanted, .. } => wanted == Types::INT,
        }
    }
}

impl fmt::Display for Demand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        use BinaryOp::*;
        const NUMBER: &str = "an integer or a string that spells one";
        let (place, needs) = match *self {
            Demand::Unary(op @ UnaryOp::Not) => (op.sign(), "a boolean"),
            Demand::Unary(op) => (op.sign(), NUMBER),
            Demand::Binary(op @ Add) => (op.sign(), "two integers, or a string on either side"),
            Demand::Binary(op @ (Subtract | Multiply | Divide)) => (op.sign(), "integers or strings that spell them"),
            Demand::Binary(op @ (And | Or)) => (op.sign(), "a boolean on each side"),
            Demand::Binary(op) => (op.sign(), "two strings, two integers, or an integer and a string that spells one"),
            Demand::Condition(keyword) => (keyword, "a boolean condition"),
            Demand::Bound(keyword) => (keyword, NUMBER),
            Demand::Argument { function, index, wanted } => {
                write!(f, "argument {} of ", index + 1)?;
                (function, if wanted == Types::INT { NUMBER } else { "a boolean" })
            }
        };
        write!(f, "`{place}` needs {needs}")
    }
}
