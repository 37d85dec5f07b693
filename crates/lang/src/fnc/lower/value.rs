//! How values are represented, and the helper functions that look at tags.
//!
//! A value that can have several types is a tuple `(tag, number, text)`. The tag is its type's [`Types::bits`]. An
//! integer is in `number`, as is a boolean (1 or 0); a string is in `text`; the field not in use is 0 or empty.

use quintet_core::{self as core, Op, Type};
use quintet_source::Span;

use super::Lowering;
use crate::fnc::infer::Types;

const TAG: usize = 0;
const NUMBER: usize = 1;
const TEXT: usize = 2;

/// An expression, and the types that decide how its value is represented.
#[derive(Clone, Copy)]
pub struct Value {
    pub expr: core::ExprId,
    pub types: Types,
}

/// A value in a local, which can be looked at more than once.
#[derive(Clone, Copy)]
pub struct Held {
    local: core::LocalId,
    pub types: Types,
}

/// A function over tagged values.
#[derive(Clone, Copy)]
pub enum Helper {
    /// `(tagged) -> string`: what `echo` writes.
    Text,
    /// `(tagged) -> (bool, int)`: whether it is or spells an integer, and which.
    Integer,
    /// `(tagged) -> string`: its type, for an error.
    TypeName,
    /// `(tagged, tagged) -> bool`.
    Equal,
}

/// The helpers that the program has so far.
#[derive(Default)]
pub struct Helpers([Option<core::FunctionId>; 4]);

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

/// Helpers.
impl Lowering<'_> {
    pub fn call_helper<const N: usize>(&mut self, helper: Helper, arguments: [Value; N], span: Span) -> core::ExprId {
        let function = self.helpers.0[helper as usize].unwrap_or_else(|| self.define_helper(helper));
        self.helpers.0[helper as usize] = Some(function);
        let arguments = arguments.map(|argument| self.convert(argument, Types::ANY));
        self.builder.call(function, &arguments, span)
    }

    fn define_helper(&mut self, helper: Helper) -> core::FunctionId {
        let value = Held { local: self.local("value", Types::ANY), types: Types::ANY };
        let mut parameters = vec![value.local];
        let (name, body) = match helper {
            Helper::Text => ("text_of", self.by_type(value, |lowering, value| lowering.text(value, Span::NONE))),
            Helper::Integer => ("integer_of", self.by_type(value, |lowering, value| lowering.parse(value, Span::NONE))),
            Helper::TypeName => {
                let tests = [Types::INT, Types::BOOL].map(|types| core::Arm {
                    test: self.is(value, types, Span::NONE),
                    body: self.builder.string(types.phrase()),
                });
                let otherwise = self.builder.string(Types::STRING.phrase());
                ("type_of", self.builder.if_chain(&tests, otherwise, Span::NONE))
            }
            Helper::Equal => {
                let other = Held { local: self.local("other", Types::ANY), types: Types::ANY };
                parameters.push(other.local);
                ("equal", self.equal(value, other))
            }
        };
        let function = self.builder.function(name, &parameters, self.builder.type_of(body), Span::NONE);
        self.builder.define(function, body);
        function
    }

    /// Looks at the tag, and goes on with what `case` makes of the plain value.
    fn by_type(&mut self, held: Held, case: impl Fn(&mut Self, Value) -> core::ExprId) -> core::ExprId {
        let [integer, boolean, string] = Types::EACH.map(|types| {
            let expr = self.held_as(held, types);
            case(self, Value { expr, types })
        });
        let arms = [(Types::INT, integer), (Types::BOOL, boolean)]
            .map(|(types, body)| core::Arm { test: self.is(held, types, Span::NONE), body });
        self.builder.if_chain(&arms, string, Span::NONE)
    }

    /// Values of one type are equal field by field, and values of two types if both give the same integer.
    fn equal(&mut self, one: Held, other: Held) -> core::ExprId {
        let same = |lowering: &mut Self, tuples: [core::LocalId; 2], index| {
            let fields = tuples.map(|tuple| lowering.field(tuple, index));
            lowering.builder.op(Op::Eq, &fields, Span::NONE)
        };
        let tuples = [one.local, other.local];
        let fields = [same(self, tuples, NUMBER), same(self, tuples, TEXT)];
        let alike = self.builder.op(Op::And, &fields, Span::NONE);
        let unlike = self.block(|lowering| {
            let parsed = [one, other].map(|held| {
                let value = lowering.held(held);
                let parsed = lowering.parse(value, Span::NONE);
                lowering.temporary(parsed)
            });
            let valid = parsed.map(|parsed| lowering.field(parsed, 0));
            let tests = [lowering.builder.op(Op::And, &valid, Span::NONE), same(lowering, parsed, 1)];
            lowering.builder.op(Op::And, &tests, Span::NONE)
        });
        let same_type = same(self, tuples, TAG);
        self.builder.if_else(same_type, alike, unlike, Span::NONE)
    }
}
