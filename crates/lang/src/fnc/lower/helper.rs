//! The core functions that look at tags. A program gets those that it needs.
//!
//! None of them fails, since an error belongs at the place of the operator.

use quintet_core::{self as core, Op};
use quintet_source::Span;

use super::value::{Held, NUMBER, TAG, TEXT, Value};
use super::{Lowering, word};
use crate::fnc::demand::WORD;
use crate::fnc::infer::Types;

/// A function over tagged values.
#[derive(Clone, Copy)]
pub enum Helper {
    /// `(tagged) -> string`: what `echo` writes.
    Text,
    /// `(tagged) -> (bool, int)`: whether it is or spells an integer, and which.
    Integer,
    /// `(tagged) -> string`: its type, for an error.
    TypeName,
    /// `(tagged) -> string`: the same where an integer is needed, so with whether a string spells one.
    NumberName,
    /// `(tagged, tagged) -> bool`.
    Equal,
    /// `(tagged, tagged) -> tagged`: the sum of two integers, and otherwise the texts joined.
    Add,
}

/// The helpers that the program has so far.
#[derive(Default)]
pub struct Helpers {
    over_tags: [Option<core::FunctionId>; 6],
    quote_word: Option<core::FunctionId>,
}

impl Lowering<'_> {
    pub fn call_helper<const N: usize>(&mut self, helper: Helper, arguments: [Value; N], span: Span) -> core::ExprId {
        let function = self.helpers.over_tags[helper as usize].unwrap_or_else(|| self.define_helper(helper));
        self.helpers.over_tags[helper as usize] = Some(function);
        let arguments = arguments.map(|argument| self.convert(argument, Types::ANY));
        self.builder.call(function, &arguments, span)
    }

    /// What an error calls a string that spells no integer, with the string quoted, between two other texts.
    pub fn describe_word(&mut self, before: &str, text: core::ExprId, after: &str, span: Span) -> core::ExprId {
        let function = *self.helpers.quote_word.get_or_insert_with(|| word::define(&mut self.builder));
        let arguments = [self.builder.string(format!("{before}{WORD}")), text, self.builder.string(after)];
        self.builder.call(function, &arguments, span)
    }

    fn define_helper(&mut self, helper: Helper) -> core::FunctionId {
        let mut parameters = Vec::new();
        let mut parameter = |lowering: &mut Self, name| {
            let local = lowering.local(name, Types::ANY);
            parameters.push(local);
            Held { local, types: Types::ANY }
        };
        let value = parameter(self, "value");
        let (name, body) = match helper {
            Helper::Text => ("text_of", self.by_type(value, |lowering, value| lowering.text(value, Span::NONE))),
            Helper::Integer => ("integer_of", self.by_type(value, |lowering, value| lowering.parse(value, Span::NONE))),
            Helper::TypeName => {
                let otherwise = self.builder.string(Types::STRING.phrase());
                ("type_of", self.type_name(value, otherwise))
            }
            Helper::NumberName => {
                let text = self.held_as(value, Types::STRING);
                let parsed = self.builder.op(Op::ParseInt, &[text], Span::NONE);
                let spells = self.builder.field(parsed, 0);
                let numeral = self.builder.string(Types::STRING.phrase());
                let text = self.held_as(value, Types::STRING);
                let word = self.describe_word("", text, "", Span::NONE);
                let otherwise = self.builder.if_else(spells, numeral, word, Span::NONE);
                ("type_of_operand", self.type_name(value, otherwise))
            }
            Helper::Equal => {
                let other = parameter(self, "other");
                ("equal", self.equal(value, other))
            }
            Helper::Add => {
                let other = parameter(self, "other");
                ("add", self.add([value, other]))
            }
        };
        let function = self.builder.function(name, &parameters, self.builder.type_of(body), Span::NONE);
        self.builder.define(function, body);
        function
    }

    /// Looks at the tag, and goes on with what `case` makes of the plain value.
    pub fn by_type(&mut self, held: Held, case: impl Fn(&mut Self, Value) -> core::ExprId) -> core::ExprId {
        let [integer, boolean, string] = Types::EACH.map(|types| {
            let expr = self.held_as(held, types);
            case(self, Value { expr, types })
        });
        let arms = [(Types::INT, integer), (Types::BOOL, boolean)]
            .map(|(types, body)| core::Arm { test: self.is(held, types, Span::NONE), body });
        self.builder.if_chain(&arms, string, Span::NONE)
    }

    fn type_name(&mut self, held: Held, for_string: core::ExprId) -> core::ExprId {
        let arms = [Types::INT, Types::BOOL].map(|types| core::Arm {
            test: self.is(held, types, Span::NONE),
            body: self.builder.string(types.phrase()),
        });
        self.builder.if_chain(&arms, for_string, Span::NONE)
    }

    fn add(&mut self, operands: [Held; 2]) -> core::ExprId {
        let numbers = operands.map(|operand| self.held_as(operand, Types::INT));
        let sum = Value { expr: self.builder.op(Op::Add, &numbers, Span::NONE), types: Types::INT };
        let values = operands.map(|operand| self.held(operand));
        let text = Value { expr: self.join(values, Span::NONE), types: Types::STRING };
        let [sum, text] = [sum, text].map(|result| self.convert(result, Types::ANY));
        let are_integers = self.are(operands, Op::And, Types::INT, Span::NONE);
        self.builder.if_else(are_integers, sum, text, Span::NONE)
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
