//! Parses what makes and uses structs and enums.

use quintet_source::{Span, Symbol, closest};
use rustc_hash::FxHashSet;

use super::{Parsed, Parser, mistake};
use crate::text::Named;
use crate::text::token::Kind;
use crate::{ExprId, Form, MistakeKind, Type, Version};

/// How many members are compared with a name that is none of them.
const MOST_COMPARED: usize = 200;
/// How many of the fields that a `new` lacks are named.
const MOST_NAMED: usize = 3;

impl Parser<'_> {
    /// `"new" name "{" list(name ":" expression) "}"`, after the keyword.
    pub fn new_struct(&mut self, start: Span) -> Parsed<ExprId> {
        let (symbol, name) = self.name()?;
        let ty = self.type_name(symbol, name)?;
        let Form::Struct(_) = self.form(ty) else { return self.bad_name(name, "is not a struct") };
        let (mut fields, mut given) = (Vec::new(), FxHashSet::default());
        self.braced(|parser| {
            let (symbol, name) = parser.name()?;
            let field = parser.member(ty, symbol, name)?;
            if !given.insert(field) {
                return parser.bad_name(name, "is given twice");
            }
            parser.expect(Kind::Colon, "`:` and a value")?;
            parser.expression().map(|value| fields.push((field, value)))
        })?;
        let members = self.builder.program().types.members(ty);
        if fields.len() < members.len() {
            let lacking = members.iter().enumerate().filter(|(field, _)| !given.contains(field));
            let mut lacking: Vec<String> =
                lacking.take(MOST_NAMED + 1).map(|(_, field)| format!("`{}`", field.name)).collect();
            if let Some(more) = lacking.get_mut(MOST_NAMED) {
                *more = "and more".to_owned();
            }
            return mistake(MistakeKind::Type, start.to(name), format!("this `new` lacks {}", lacking.join(", ")));
        }
        Ok(self.builder.new_struct(ty, &fields, self.since(start)))
    }

    /// `name "::" name [ "(" list(expression) ")" ]`
    pub fn case(&mut self) -> Parsed<ExprId> {
        let start = self.here();
        let (ty, case) = self.case_name()?;
        if self.peek() != Kind::OpenParen {
            return Ok(self.builder.case(ty, case, &[], self.since(start)));
        }
        self.with_arguments(start, |builder, values, span| builder.case(ty, case, values, span))
    }

    /// `name "::" name`: an enum, and the index of one of its cases.
    pub fn case_name(&mut self) -> Parsed<(Type, usize)> {
        let (symbol, name) = self.name()?;
        let ty = self.type_name(symbol, name)?;
        let Form::Enum(_) = self.form(ty) else { return self.bad_name(name, "is not an enum") };
        self.bump();
        let (symbol, name) = self.name()?;
        Ok((ty, self.member(ty, symbol, name)?))
    }

    /// The index of the field of `object` whose name comes next. What never gives a value has every field.
    pub fn field_name(&mut self, object: ExprId) -> Parsed<usize> {
        let ty = self.builder.type_of(object);
        let (symbol, name) = self.name()?;
        if let Form::Struct(_) = self.form(ty) {
            return self.member(ty, symbol, name);
        }
        self.note(|index| index.member_places.push((name, Type::NEVER)));
        if ty == Type::NEVER {
            return Ok(0);
        }
        let (ty, field) = (self.builder.program().types.describe(ty), self.spelling(name));
        mistake(MistakeKind::Type, name, format!("`{ty}` is not a struct, so it has no field `{field}`"))
    }

    #[inline]
    pub fn at_field_assignment(&self) -> bool {
        self.peek() == Kind::Dot
            && matches!((self.peek_ahead(1), self.peek_ahead(2)), (Kind::Name(_), Kind::Equals | Kind::Update(_)))
            && self.version > Version::One
    }

    /// `"." name ( "=" | "+=" | … ) expression`
    pub fn field_assignment(&mut self, start: Span, object: ExprId) -> Parsed<ExprId> {
        self.bump();
        let field = self.field_name(object)?;
        self.note_assignment(self.previous());
        let (target, kind, sign) = (self.since(start), self.peek(), self.bump());
        let value = self.expression()?;
        let span = self.since(start);
        let Kind::Update(op) = kind else { return Ok(self.builder.set_field(object, field, value, span)) };

        // The struct is evaluated once, and the field is read before the right side can change it.
        let (sign, builder) = (self.recorded(sign), &mut self.builder);
        let held = builder.local("", builder.type_of(object));
        let (hold, source, destination) = (builder.bind(held, object), builder.get(held), builder.get(held));
        let old = builder.get_field(source, field, target);
        let new = builder.op(op, &[old, value], sign);
        let store = builder.set_field(destination, field, new, span);
        let block = builder.block(&[hold, store]);
        Ok(builder.locate(block, span))
    }

    /// The index of a struct's field or an enum's case.
    fn member(&mut self, ty: Type, symbol: Symbol, name: Span) -> Parsed<usize> {
        self.note(|index| index.member_places.push((name, ty)));
        if let Some(&index) = self.members.get(&(ty, symbol)) {
            self.note_use(Named::Member(ty, index), name);
            return Ok(index);
        }
        let (types, written) = (&self.builder.program().types, self.spelling(name));
        let what = if let Form::Struct(_) = types.form(ty) { "field" } else { "case" };
        let meant = closest(written, types.members(ty).iter().take(MOST_COMPARED).map(|member| &*member.name));
        let guess = meant.map(|meant| format!(": did you mean `{meant}`?")).unwrap_or_default();
        mistake(MistakeKind::Name, name, format!("`{}` has no {what} `{written}`{guess}", types.describe(ty)))
    }

    pub fn form(&self, ty: Type) -> &Form {
        self.builder.program().types.form(ty)
    }
}
