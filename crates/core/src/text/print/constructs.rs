//! Prints floats, structs, enums, `match`, labels and places.

use std::fmt::Write;

use super::Printer;
use super::names::quote;
use crate::{Construct, ExprId, ExprKind, Form, MatchArm, Op, StringId, Type};

impl Printer<'_> {
    /// The item that defines a struct or an enum. Other types have none.
    pub fn definition(&mut self, ty: Type) {
        let (keyword, members) = match self.program.types.form(ty) {
            Form::Struct(definition) => ("struct", &definition.members),
            Form::Enum(definition) => ("enum", &definition.members),
            _ => return,
        };
        _ = write!(self.text, "\n{keyword} {} {{", self.names.types[ty]);
        for (member, name) in members.iter().zip(&self.names.members[ty]) {
            let types = member.types.iter().map(|&ty| &*self.names.types[ty]).collect::<Vec<_>>().join(", ");
            _ = match keyword {
                "struct" => write!(self.text, "\n    {name}: {types},"),
                _ if types.is_empty() => write!(self.text, "\n    {name},"),
                _ => write!(self.text, "\n    {name}({types}),"),
            };
        }
        self.text.push_str(if members.is_empty() { "}\n" } else { "\n}\n" });
    }

    /// A construct that gives `ty`.
    pub fn construct(&mut self, construct: Construct, ty: Type) {
        match construct {
            Construct::Float(value) if value.is_finite() => _ = write!(self.text, "{value:?}"),
            Construct::Float(value) => _ = write!(self.text, "{}({:#x})", Op::FromBits.spelling(), value.to_bits()),
            Construct::New(fields) => self.new_struct(ty, fields),
            Construct::GetField { object, field } => self.field(object, field),
            Construct::SetField { object, field, value } => {
                self.field(object, field);
                self.after(" = ", value);
            }
            Construct::Case { case, values } => {
                self.case_name(ty, case);
                if !values.is_empty() {
                    self.list(values, Self::expression);
                }
            }
            // Its arms are never reached, and need not be the cases of any one type.
            Construct::Match { subject, .. } if self.program.exprs[subject].ty == Type::NEVER => {
                self.with_type(subject, ty);
            }
            Construct::Match { subject, arms } => self.match_(subject, &arms),
            Construct::Labelled { label, body } => {
                self.label("@", label);
                self.text.push_str(": ");
                if let ExprKind::Loop(_) = self.kind(body) { self.expression(body) } else { self.block(body) }
            }
            Construct::Break(label) => self.label("break @", label),
            Construct::Continue(label) => self.label("continue @", label),
            Construct::At { place, body } => {
                if let Some(place) = self.program.place(place) {
                    _ = write!(self.text, "at {}:{}:{} ", quote(place.file.as_bytes(), '"'), place.line, place.column);
                }
                self.block(body);
            }
            // It is the whole body of a function, whose head says all.
            Construct::Import { .. } => {}
        }
    }

    fn new_struct(&mut self, ty: Type, values: &[ExprId]) {
        _ = write!(self.text, "new {} {{", self.names.types[ty]);
        for (field, &value) in values.iter().enumerate() {
            _ = write!(self.text, "{} {}", if field > 0 { "," } else { "" }, self.names.members[ty][field]);
            self.after(": ", value);
        }
        self.text.push_str(if values.is_empty() { "}" } else { " }" });
    }

    /// What never gives a value has a field of every name.
    fn field(&mut self, object: ExprId, field: usize) {
        self.before_link(object);
        let name = self.names.members[self.program.exprs[object].ty].get(field);
        _ = write!(self.text, ".{}", name.map_or("field", String::as_str));
    }

    fn case_name(&mut self, ty: Type, case: usize) {
        _ = write!(self.text, "{}::{}", self.names.types[ty], self.names.members[ty][case]);
    }

    fn match_(&mut self, subject: ExprId, arms: &[MatchArm]) {
        self.after("match ", subject);
        self.text.push_str(" {");
        self.indent += 1;
        for arm in arms {
            self.new_line();
            (self.place)(self.text.len(), arm.span);
            self.pattern(self.program.exprs[subject].ty, arm);
            self.after(" => ", arm.body);
            self.text.push(',');
        }
        self.indent -= 1;
        if !arms.is_empty() {
            self.new_line();
        }
        self.text.push('}');
    }

    fn pattern(&mut self, subject: Type, arm: &MatchArm) {
        match arm.keys[..] {
            [] => self.text.push('_'),
            [case] if subject != Type::INT => self.case_name(subject, case as usize),
            _ => self.text.push_str(&arm.keys.iter().map(i64::to_string).collect::<Vec<_>>().join(" | ")),
        }
        if !arm.locals.is_empty() {
            let locals: Vec<String> = arm.locals.iter().map(|&local| self.names.local(local).to_owned()).collect();
            _ = write!(self.text, "({})", locals.join(", "));
        }
    }

    fn label(&mut self, before: &str, label: StringId) {
        self.text.push_str(before);
        self.text.push_str(self.names.label(label));
    }
}
