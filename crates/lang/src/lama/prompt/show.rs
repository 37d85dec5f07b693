//! Shows the value of a bare expression.

use quintet_core::{self as core, Builder, FunctionId, LocalId, Op};
use quintet_source::{Span, stack};
use rustc_hash::FxHashMap;

/// Makes the code that turns values into text: a function for each type of tuple.
pub struct Writers {
    pub builder: Builder,
    made: FxHashMap<core::Type, FunctionId>,
}

impl Writers {
    pub fn new(builder: Builder) -> Writers {
        Writers { builder, made: FxHashMap::default() }
    }

    /// The value must have no effect.
    pub fn text(&mut self, value: core::ExprId) -> core::ExprId {
        let (ty, builder) = (self.builder.type_of(value), &mut self.builder);
        match ty {
            core::Type::INT => builder.op(Op::ToString, &[value], Span::NONE),
            core::Type::BOOL => {
                let (yes, no) = (builder.string("true"), builder.string("false"));
                builder.if_else(value, yes, no, Span::NONE)
            }
            core::Type::UNIT => builder.string("()"),
            _ if builder.program().types.fields(ty).is_empty() => builder.string("<function>"),
            _ => {
                let writer = self.made.get(&ty).copied().unwrap_or_else(|| stack::grow(|| self.tuple_writer(ty)));
                self.builder.call(writer, &[value], Span::NONE)
            }
        }
    }

    fn field(&mut self, tuple: LocalId, index: usize) -> core::ExprId {
        let tuple = self.builder.get(tuple);
        let field = self.builder.field(tuple, index);
        self.text(field)
    }

    fn tuple_writer(&mut self, ty: core::Type) -> FunctionId {
        let (tuple, text) = (self.builder.local("tuple", ty), self.builder.local("text", core::Type::STRING));
        let writer = self.builder.function("write", &[tuple], core::Type::STRING, Span::NONE);
        let (count, opener) = (self.builder.program().types.fields(ty).len(), self.builder.string("("));
        let mut steps = vec![self.builder.bind(text, opener)];
        for index in 0..count {
            for part in [self.field(tuple, index), self.builder.string(if index + 1 < count { ", " } else { ")" })] {
                let operands = [self.builder.get(text), part];
                let longer = self.builder.op(Op::Concat, &operands, Span::NONE);
                steps.push(self.builder.set(text, longer));
            }
        }
        steps.push(self.builder.get(text));
        let body = self.builder.block(&steps);
        self.builder.define(writer, body);
        self.made.insert(ty, writer);
        writer
    }
}
