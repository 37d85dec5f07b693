//! Parses patterns, and turns each into the `let`s that take a value apart.

use quintet_source::{Span, Symbol, stack};
use smallvec::SmallVec;

use super::{Parsed, Parser, mistake};
use crate::text::token::Kind;
use crate::text::{Defined, Named};
use crate::{ExprId, LocalId, MistakeKind, Type, Version};

/// Its parts in a run, each tuple before its fields, so that dropping a deep one takes no stack.
pub struct Pattern(SmallVec<[Part; 1]>);

#[derive(Clone, Copy)]
struct Part {
    binds: Binds,
    span: Span,
}

#[derive(Clone, Copy)]
enum Binds {
    Nothing,
    Name(Symbol),
    Fields(usize),
}

impl Parser<'_> {
    /// `pattern = name | "(" list(pattern) ")"`
    pub fn pattern(&mut self) -> Parsed<Pattern> {
        let mut pattern = Pattern(SmallVec::new());
        self.parts(&mut pattern).map(|()| pattern)
    }

    fn parts(&mut self, pattern: &mut Pattern) -> Parsed<()> {
        if self.peek() != Kind::OpenParen {
            let (symbol, span) = self.name()?;
            let is_blank = self.version > Version::One && self.spelling(span) == "_";
            pattern.0.push(Part { binds: if is_blank { Binds::Nothing } else { Binds::Name(symbol) }, span });
            return Ok(());
        }
        let (start, place, mut fields) = (self.here(), pattern.0.len(), 0);
        pattern.0.push(Part { binds: Binds::Nothing, span: start });
        self.parenthesised(|parser| {
            fields += 1;
            parser.nested(|parser| parser.parts(pattern))
        })?;
        pattern.0[place] = Part { binds: Binds::Fields(fields), span: start.to(self.previous()) };
        Ok(())
    }

    /// Leaves pending the `let`s that give a pattern's names their parts of a value.
    pub fn bind(&mut self, pattern: Pattern, value: ExprId, ty: Type) -> Parsed<()> {
        self.bind_next(&mut pattern.0.iter().copied(), value, ty)
    }

    /// A local for the whole of a value that a `match` supplies. The `let`s that take it apart are left pending.
    pub fn receive(&mut self, pattern: Pattern, ty: Type) -> Parsed<LocalId> {
        let local = self.local_for(pattern.0[0], ty)?;
        self.take_apart(pattern.0[0], &mut pattern.0[1..].iter().copied(), local).map(|()| local)
    }

    fn bind_next(&mut self, parts: &mut impl Iterator<Item = Part>, value: ExprId, ty: Type) -> Parsed<()> {
        let part = parts.next().expect("each field has its pattern");
        let local = self.local_for(part, ty)?;
        let declaration = self.builder.bind(local, value);
        self.pending.push(self.builder.locate(declaration, self.recorded(part.span)));
        self.take_apart(part, parts, local)
    }

    fn local_for(&mut self, part: Part, ty: Type) -> Parsed<LocalId> {
        let Binds::Name(symbol) = part.binds else { return Ok(self.builder.local("", ty)) };
        let local = self.builder.local(&self.name_text(part.span)?, ty);
        self.note(|index| {
            index.definitions.push(Defined { named: Named::Local(local), span: part.span, extent: part.span })
        });
        self.bring_into_scope(symbol, local);
        Ok(local)
    }

    fn take_apart(&mut self, whole: Part, parts: &mut impl Iterator<Item = Part>, local: LocalId) -> Parsed<()> {
        let Binds::Fields(fields) = whole.binds else { return Ok(()) };
        let (types, ty) = (&self.builder.program().types, self.builder.program().locals[local].ty);
        if ty != Type::NEVER && (types.fields(ty).len() != fields || (fields == 0 && ty != Type::UNIT)) {
            return mistake(MistakeKind::Type, whole.span, format!("this does not match `{}`", types.describe(ty)));
        }
        for index in 0..fields {
            let tuple = self.builder.get(local);
            let field = self.builder.field(tuple, index);
            stack::grow(|| self.bind_next(parts, field, self.builder.type_of(field)))?;
        }
        Ok(())
    }
}
