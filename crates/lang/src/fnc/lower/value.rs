//! How values are represented.
//!
//! A value that can have several types is a tuple `(tag, number, text)`. The tag is its type's [`Types::bits`]. An
//! integer is in `number`, as is a boolean (1 or 0); a string is in `text`; the field not in use is 0 or empty.

use quintet_core::{self as core, Op, Type};
use quintet_source::Span;

use super::Lowering;
use super::helper::Helper;
use crate::fnc::infer::Types;

pub const TAG: usize = 0;
pub const NUMBER: usize = 1;
pub const TEXT: usize = 2;

/// An expression, and the types that decide how its value is represented.
#[derive(Clone, Copy)]
pub struct Value {
    pub expr: core::ExprId,
    pub types: Types,
}

/// A value in a local, which can be looked at more than once.
#[derive(Clone, Copy)]
pub struct Held {
    pub local: core::LocalId,
    pub types: Types,
}

impl Lowering<'_> {
    pub fn core_type(&mut self, types: Types) -> Type {
        match types {
            Types::NONE => Type::NEVER,
            Types::INT => Type::INT,
            Types::BOOL => Type::BOOL,
            Types::STRING => Type::STRING,
            _ => self.builder.tuple_type([Type::INT, Type::INT, Type::STRING]),
        }
    }

    pub fn local(&mut self, name: &str, types: Types) -> core::LocalId {
        let ty = self.core_type(types);
        self.builder.local(name, ty)
    }

    /// Emits a new local with its first value.
    pub fn bind(&mut self, name: &str, types: Types, value: core::ExprId) -> core::LocalId {
        let local = self.local(name, types);
        let binding = self.builder.bind(local, value);
        self.emit(binding);
        local
    }

    /// Emits a nameless local with its value.
    pub fn temporary(&mut self, value: core::ExprId) -> core::LocalId {
        let local = self.builder.local("", self.builder.type_of(value));
        let binding = self.builder.bind(local, value);
        self.emit(binding);
        local
    }

    /// Evaluates a value now, to be looked at later.
    pub fn hold(&mut self, Value { expr, types }: Value) -> Held {
        Held { local: self.bind("", types, expr), types }
    }

    pub fn held(&mut self, Held { local, types }: Held) -> Value {
        Value { expr: self.builder.get(local), types }
    }

    /// A held value, known to have that one type.
    pub fn held_as(&mut self, held: Held, types: Types) -> core::ExprId {
        let value = self.held(held);
        self.convert(value, types)
    }

    /// Whether a held value has that one type.
    pub fn is(&mut self, held: Held, types: Types, span: Span) -> core::ExprId {
        if !held.types.is_mixed() || !held.types.meets(types) {
            return self.builder.bool(held.types == types);
        }
        let tags = [self.field(held.local, TAG), self.builder.int(types.bits().into())];
        self.builder.op(Op::Eq, &tags, span)
    }

    /// Whether both operands (`And`) or either (`Or`) have that one type.
    pub fn are(&mut self, operands: [Held; 2], quantifier: Op, types: Types, span: Span) -> core::ExprId {
        let tests = operands.map(|operand| self.is(operand, types, span));
        self.builder.op(quantifier, &tests, span)
    }

    pub fn field(&mut self, tuple: core::LocalId, index: usize) -> core::ExprId {
        let tuple = self.builder.get(tuple);
        self.builder.field(tuple, index)
    }

    pub fn integer_value(&mut self, value: i64) -> Value {
        Value { expr: self.builder.int(value), types: Types::INT }
    }

    /// Something to put in a slot that will not be read before it is assigned.
    pub fn placeholder(&mut self, types: Types) -> core::ExprId {
        match types {
            Types::BOOL => self.builder.bool(false),
            Types::STRING => self.builder.string(""),
            _ => {
                let zero = self.integer_value(0);
                self.convert(zero, types)
            }
        }
    }

    pub fn fail(&mut self, message: &str, span: Span) -> Value {
        let message = self.builder.string(message);
        Value { expr: self.builder.fail(message, span), types: Types::NONE }
    }

    /// Stands where inference has shown that no run arrives.
    pub fn unreachable(&mut self) -> Value {
        self.fail("unreachable", Span::NONE)
    }

    /// A value in the representation for `to`, which its type at run time is known to be in.
    pub fn convert(&mut self, Value { expr, types }: Value, to: Types) -> core::ExprId {
        if types == Types::NONE || types.is_mixed() == to.is_mixed() {
            return expr;
        }
        let builder = &mut self.builder;
        match (types, to) {
            (_, Types::INT) => builder.field(expr, NUMBER),
            (_, Types::STRING) => builder.field(expr, TEXT),
            (_, Types::BOOL) => {
                let operands = [builder.field(expr, NUMBER), builder.int(0)];
                builder.op(Op::Ne, &operands, Span::NONE)
            }
            _ => {
                let (number, text) = match types {
                    Types::STRING => (builder.int(0), expr),
                    Types::BOOL => (builder.op(Op::ToInt, &[expr], Span::NONE), builder.string("")),
                    _ => (expr, builder.string("")),
                };
                let tag = builder.int(types.bits().into());
                builder.tuple(&[tag, number, text])
            }
        }
    }

    /// A value's text.
    pub fn text(&mut self, value: Value, span: Span) -> core::ExprId {
        match value.types {
            Types::NONE | Types::STRING => value.expr,
            Types::INT => self.builder.op(Op::ToString, &[value.expr], span),
            Types::BOOL => {
                let (yes, no) = (self.builder.string("true"), self.builder.string("false"));
                self.builder.if_else(value.expr, yes, no, span)
            }
            _ => self.call_helper(Helper::Text, [value], span),
        }
    }

    /// The texts of two values, joined.
    pub fn join(&mut self, operands: [Value; 2], span: Span) -> core::ExprId {
        let texts = operands.map(|operand| self.text(operand, span));
        self.builder.op(Op::Concat, &texts, span)
    }

    /// Whether a value is or spells an integer, and which: a `(bool, int)`.
    pub fn parse(&mut self, value: Value, span: Span) -> core::ExprId {
        let fields = match value.types {
            Types::INT => [self.builder.bool(true), value.expr],
            Types::BOOL => [self.builder.bool(false), self.builder.op(Op::ToInt, &[value.expr], span)],
            Types::STRING => return self.builder.op(Op::ParseInt, &[value.expr], span),
            _ => return self.call_helper(Helper::Integer, [value], span),
        };
        self.builder.tuple(&fields)
    }
}
