//! Builds floats, arrays of any type, structs and enums.

use quintet_source::Span;

use super::Builder;
use crate::{Definition, ExprId, Form, MatchArm, Member, Op, Type};

/// Data.
///
/// ```
/// use quintet_core::{Builder, MatchArm, Member, Op, Type, check, interpreter::capture};
/// use quintet_source::Span;
///
/// // enum Shape { Dot, Circle(float) }
/// let mut core = Builder::new();
/// let shape = core.enum_type("Shape", Span::NONE);
/// let cases = [Member::case("Dot", [], Span::NONE), Member::case("Circle", [Type::FLOAT], Span::NONE)];
/// core.define_members(shape, cases);
///
/// // print(match Shape::Circle(1.5) { Shape::Circle(radius) => radius, _ => 0.0 })
/// let size = core.float(1.5);
/// let circle = core.case(shape, 1, &[size], Span::NONE);
/// let radius = core.local("radius", Type::FLOAT);
/// let arms = [
///     MatchArm::case(1, &[radius], core.get(radius), Span::NONE),
///     MatchArm::otherwise(core.float(0.0), Span::NONE),
/// ];
/// let found = core.match_(circle, &arms, Span::NONE);
/// let body = core.op(Op::Print, &[found], Span::NONE);
///
/// let main = core.function("main", &[], Type::UNIT, Span::NONE);
/// core.define(main, body);
/// let program = core.finish(Some(main));
/// assert_eq!(check(&program), Ok(()));
/// assert_eq!(capture(&program, &[], b"").0, "1.5");
/// ```
impl Builder {
    /// The type of arrays with these items.
    pub fn array_type(&mut self, item: Type) -> Type {
        self.program.types.of(Form::Array(item))
    }

    /// A new struct, which can be named at once and gets its fields from [`define_members`](Self::define_members).
    pub fn struct_type(&mut self, name: &str, span: Span) -> Type {
        self.program.types.of(Form::Struct(Box::new(Definition { name: name.into(), span, members: [].into() })))
    }

    /// A new enum, which can be named at once and gets its cases from [`define_members`](Self::define_members).
    pub fn enum_type(&mut self, name: &str, span: Span) -> Type {
        self.program.types.of(Form::Enum(Box::new(Definition { name: name.into(), span, members: [].into() })))
    }

    /// Gives a struct its fields or an enum its cases. Do so before making an expression that names one of them.
    ///
    /// Any other type is left as it is.
    pub fn define_members(&mut self, ty: Type, members: impl IntoIterator<Item = Member>) {
        if let Some(definition) = self.program.types.definition_mut(ty) {
            definition.members = members.into_iter().collect();
        }
    }

    /// A float.
    pub fn float(&mut self, value: f64) -> ExprId {
        let bits = self.int(value.to_bits() as i64);
        self.construct(Op::Float, &[bits], Type::FLOAT, Span::NONE)
    }

    /// A new struct. Each field is given once, by its index. They are evaluated in the order in which they stand here.
    pub fn new_struct(&mut self, ty: Type, fields: &[(usize, ExprId)], span: Span) -> ExprId {
        let mut fields = fields.to_vec();
        let mut steps = Vec::new();
        if !fields.is_sorted_by_key(|&(field, _)| field) {
            for (_, value) in &mut fields {
                let temporary = self.local("", self.type_of(*value));
                steps.push(self.bind(temporary, *value));
                let (read, place) = (self.get(temporary), self.program.exprs[*value].span);
                *value = self.locate(read, place);
            }
            fields.sort_by_key(|&(field, _)| field);
        }
        // If one is missing or repeated, none is passed on, so that the checker finds the mistake.
        let is_each_once = fields.iter().enumerate().all(|(index, &(field, _))| field == index);
        let values: Vec<ExprId> = fields.iter().map(|&(_, value)| value).filter(|_| is_each_once).collect();
        let new = self.construct(Op::New, &values, ty, span);
        if steps.is_empty() {
            return new;
        }
        steps.push(new);
        let block = self.block(&steps);
        self.locate(block, span)
    }

    /// Reads a struct's field, by its index.
    pub fn get_field(&mut self, object: ExprId, field: usize, span: Span) -> ExprId {
        let ty = self.program.types.field_type(self.type_of(object), field).unwrap_or(Type::NEVER);
        let field = self.int(field as i64);
        self.construct(Op::GetField, &[object, field], ty, span)
    }

    /// Assigns to a struct's field, by its index. The struct is evaluated first.
    pub fn set_field(&mut self, object: ExprId, field: usize, value: ExprId, span: Span) -> ExprId {
        let field = self.int(field as i64);
        self.construct(Op::SetField, &[object, field, value], Type::UNIT, span)
    }

    /// An enum's case, by its index.
    pub fn case(&mut self, ty: Type, case: usize, values: &[ExprId], span: Span) -> ExprId {
        let operands = [&[self.int(case as i64)], values].concat();
        self.construct(Op::Case, &operands, ty, span)
    }

    /// Gives the body of the one arm that fits an `int` or an enum.
    pub fn match_(&mut self, subject: ExprId, arms: &[MatchArm], span: Span) -> ExprId {
        let ty = self.common_type(arms.iter().map(|arm| arm.body));
        let arms = arms.iter().map(|arm| self.match_arm(arm));
        let operands: Vec<ExprId> = [subject].into_iter().chain(arms).collect();
        self.construct(Op::Match, &operands, ty, span)
    }

    fn match_arm(&mut self, arm: &MatchArm) -> ExprId {
        let mut operands: Vec<ExprId> = arm.keys.iter().map(|&key| self.int(key)).collect();
        for &local in &arm.locals {
            let payload = self.construct(Op::Payload, &[], self.program.locals[local].ty, Span::NONE);
            operands.push(self.bind(local, payload));
        }
        operands.push(arm.body);
        self.construct(Op::Arm, &operands, self.type_of(arm.body), arm.span)
    }
}
