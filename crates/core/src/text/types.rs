//! Parses types, and the definitions of structs and enums.

use quintet_source::{Span, Symbol};

use super::parser::{Lazy, Parsed, Parser, mistake};
use super::token::{Keyword, Kind};
use crate::{Member, MistakeKind, Op, Type, Version};

/// The built-in type of a name that no file can give another meaning.
pub fn fixed_type(name: &str) -> Option<Type> {
    Some(match name {
        "int" => Type::INT,
        "bool" => Type::BOOL,
        "string" => Type::STRING,
        "array" => Type::ARRAY,
        "never" => Type::NEVER,
        _ => return None,
    })
}

/// A built-in type of version 2, which a file's own type of that name hides.
pub fn hidable_type(name: &str) -> Option<Type> {
    Some(match name {
        "float" => Type::FLOAT,
        "bytes" => Type::BYTES,
        _ => return None,
    })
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
        let name = self.spelling(span);
        if let Some(ty) = fixed_type(name) {
            return Ok(ty);
        }
        match hidable_type(name).filter(|_| self.meanings[symbol].ty.is_none()) {
            Some(ty) if self.version > Version::One => Ok(ty),
            Some(_) => self.bad_name(span, &format!("is not a type{}", self.advice(true))),
            None => Ok(self.named_type((symbol, span))?.0),
        }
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
        if item == Type::NEVER {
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
        if fixed_type(self.spelling(name)).is_some() {
            return self.bad_name(name, "is a built-in type");
        }
        let (text, span) = (self.name_text(name)?, self.recorded(name));
        let ty = match keyword {
            Keyword::Struct => self.builder.struct_type(&text, span),
            _ => self.builder.enum_type(&text, span),
        };
        match self.meanings[symbol].ty.replace(Lazy::Read { value: ty, end: self.position }) {
            Some(_) => self.bad_name(name, "is defined twice"),
            None => Ok(()),
        }
    }

    /// `"struct" name "{" list(name ":" type) "}" | "enum" name "{" list(name [ "(" list(type) ")" ]) "}"`
    pub fn members(&mut self, keyword: Keyword) -> Parsed<()> {
        self.bump();
        let name = self.name()?;
        let (ty, _) = self.named_type(name)?;
        let mut members = Vec::new();
        self.braced(|parser| {
            let (symbol, name) = parser.name()?;
            if parser.members.insert((ty, symbol), members.len()).is_some() {
                return parser.bad_name(name, "is defined twice");
            }
            let types = if keyword == Keyword::Struct {
                parser.expect(Kind::Colon, "`:` and a type")?;
                vec![parser.ty()?]
            } else if parser.peek() == Kind::OpenParen {
                parser.type_list()?.0
            } else {
                Vec::new()
            };
            members.push(Member::case(&parser.name_text(name)?, types, parser.recorded(name)));
            Ok(())
        })?;
        self.builder.define_members(ty, members);
        Ok(())
    }
}
