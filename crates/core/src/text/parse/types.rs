//! Parses types, and the definitions of structs and enums.

use quintet_source::{Span, Symbol};

use super::{Lazy, Parsed, Parser, mistake};
use crate::text::token::{Keyword, Kind};
use crate::text::{Dialect, Named};
use crate::{Member, MistakeKind, Op, Type, Version};

/// The types that have a name without a definition, and the first version that has each.
///
/// A file's own type can hide only those of version 2.
pub const BUILT_IN_TYPES: [(&str, Type, Version); 7] = [
    ("int", Type::INT, Version::One),
    ("bool", Type::BOOL, Version::One),
    ("string", Type::STRING, Version::One),
    ("array", Type::ARRAY, Version::One),
    ("never", Type::NEVER, Version::One),
    ("float", Type::FLOAT, Version::Two),
    ("bytes", Type::BYTES, Version::Two),
];

fn built_in_type(name: &str) -> Option<(Type, Version)> {
    BUILT_IN_TYPES.iter().find(|&&(known, ..)| known == name).map(|&(_, ty, since)| (ty, since))
}

impl Parser<'_> {
    /// `type = name | "array" "<" type ">" | "(" list(type) ")" | "fn" "(" list(type) ")" [ "->" type ]`
    pub fn ty(&mut self) -> Parsed<Type> {
        if let Kind::Name(symbol) = self.peek() {
            let span = self.bump();
            let is_generic = self.peek() == Kind::Operator(Op::Lt) && self.spelling(span) == "array";
            return if is_generic { self.nested(Self::array_type) } else { self.type_name(symbol, span) };
        }
        let is_function = self.eat(Kind::Keyword(Keyword::Fn));
        if !is_function && self.peek() != Kind::OpenParen {
            return self.unexpected("a type");
        }
        self.nested(|parser| {
            let (parts, has_comma) = parser.type_list()?;
            Ok(match parts[..] {
                _ if is_function => {
                    let result = parser.result_type()?;
                    parser.builder.function_type(parts, result)
                }
                [only] if !has_comma => only,
                _ => parser.builder.tuple_type(parts),
            })
        })
    }

    pub fn result_type(&mut self) -> Parsed<Type> {
        if self.eat(Kind::Arrow) { self.ty() } else { Ok(Type::UNIT) }
    }

    /// The type that a name stands for, be it built in or the file's own.
    pub fn type_name(&mut self, symbol: Symbol, span: Span) -> Parsed<Type> {
        let is_own = self.meanings[symbol].ty.is_some();
        let (ty, named) =
            match built_in_type(self.spelling(span)).filter(|&(_, since)| since == Version::One || !is_own) {
                Some((ty, since)) if since <= self.version => (ty, Named::BuiltInType(ty)),
                _ if !is_own && self.dialect == Dialect::Draft => return Ok(Type::NEVER),
                Some(_) => return self.bad_name(span, &format!("is not a type{}", self.advice(true))),
                None => self.named_type((symbol, span)).map(|(ty, _)| (ty, Named::Type(symbol, ty)))?,
            };
        self.note_use(named, span);
        Ok(ty)
    }

    /// One of the file's own types, and the position at which its definition ends.
    pub fn named_type(&mut self, name: (Symbol, Span)) -> Parsed<(Type, usize)> {
        self.definition(name, "is not a type", |meaning| &mut meaning.ty, Self::ty)
    }

    /// `"<" type ">"`
    fn array_type(&mut self) -> Parsed<Type> {
        if self.version == Version::One {
            return self.unexpected_or_new("the end of this type", true);
        }
        self.bump();
        let start = self.here();
        let item = self.ty()?;
        if item == Type::NEVER && self.dialect != Dialect::Draft {
            return mistake(MistakeKind::Declaration, start.to(self.previous()), "an array cannot hold `never`");
        }
        if self.eat_closing_angle() { Ok(self.builder.array_type(item)) } else { self.unexpected("`>`") }
    }

    /// `"(" list(type) ")"`. Also says whether there was a comma.
    fn type_list(&mut self) -> Parsed<(Vec<Type>, bool)> {
        let mut types = Vec::new();
        let has_comma = self.parenthesised(|parser| parser.ty().map(|ty| types.push(ty)))?;
        Ok((types, has_comma))
    }

    /// Makes the struct or the enum of that name, as yet without members.
    pub fn declare_type(&mut self, keyword: Keyword, symbol: Symbol, name: Span) -> Parsed<()> {
        if let Some((_, Version::One)) = built_in_type(self.spelling(name)) {
            return self.bad_name(name, "is a built-in type");
        }
        if self.meanings[symbol].ty.is_some() {
            return self.bad_name(name, "is defined twice");
        }
        let (text, span) = (self.name_text(name)?, self.recorded(name));
        let ty = match keyword {
            Keyword::Struct => self.builder.struct_type(&text, span),
            _ => self.builder.enum_type(&text, span),
        };
        self.meanings[symbol].ty = Some(Lazy::Read { value: ty, end: self.position + 1 });
        Ok(())
    }

    /// `( "struct" | "enum" ) name "{" list(member) "}"`
    pub fn members(&mut self, keyword: Keyword) -> Parsed<()> {
        let start = self.bump();
        let (symbol, name) = self.name()?;
        let (ty, after_name) = self.named_type((symbol, name))?;
        if after_name != self.position {
            return self.bad_name(name, "is defined twice");
        }
        let mut members = Vec::new();
        let outcome =
            self.braced(|parser| parser.member_definition(ty, members.len(), keyword).map(|it| members.push(it)));
        self.builder.define_members(ty, members);
        self.note_definition(Named::Type(symbol, ty), name, start);
        outcome
    }

    /// `member = name ":" type` in a struct, and `name [ "(" list(type) ")" ]` in an enum.
    fn member_definition(&mut self, owner: Type, index: usize, keyword: Keyword) -> Parsed<Member> {
        let (symbol, name) = self.name()?;
        if self.members.contains_key(&(owner, symbol)) {
            return self.bad_name(name, "is defined twice");
        }
        let types = if keyword == Keyword::Struct {
            self.expect(Kind::Colon, "`:` and a type")?;
            vec![self.ty()?]
        } else if self.peek() == Kind::OpenParen {
            self.type_list()?.0
        } else {
            Vec::new()
        };
        let member = Member::case(&self.name_text(name)?, types, self.recorded(name));
        self.members.insert((owner, symbol), index);
        self.note_definition(Named::Member(owner, index), name, name);
        Ok(member)
    }
}
