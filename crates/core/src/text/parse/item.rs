//! Parses a file's items: all that they declare first, so that order does not matter, and then the bodies.

use quintet_source::{Span, Symbol};

use super::{Lazy, Meaning, Parsed, Parser, mistake};
use crate::text::token::{Keyword, Kind};
use crate::text::{Dialect, Named};
use crate::{FunctionId, LocalId, Mistake, MistakeKind, Program, Version};

/// A program, and what only its text says.
pub struct File {
    pub program: Program,
    pub version: Version,
    /// Where each global's type is written.
    pub global_types: Vec<Span>,
}

/// `file = "quintet-core" version { item }`
pub fn file(text: &str, dialect: Dialect) -> Result<File, Vec<Mistake>> {
    let mut parser = Parser::new(text, dialect).map_err(|mistake| vec![mistake])?;
    let mut outline = Outline::default();
    parser.outline(&mut outline).map_err(|mistake| vec![*mistake])?;
    let mistakes: Vec<Mistake> =
        outline.bodies.into_iter().filter_map(|body| Some(*parser.body(body).err()?)).collect();
    if !mistakes.is_empty() {
        return Err(mistakes);
    }
    let (program, version) = (parser.builder.finish(outline.entry), parser.version);
    Ok(File { program, version, global_types: outline.global_types })
}

/// What is known once all but the bodies has been read.
#[derive(Default)]
pub struct Outline {
    pub entry: Option<FunctionId>,
    pub bodies: Vec<Body>,
    global_types: Vec<Span>,
}

/// A function's body, yet to be read.
pub struct Body {
    pub function: FunctionId,
    pub params: Vec<(Symbol, LocalId)>,
    pub start: usize,
}

impl Parser<'_> {
    fn outline(&mut self, outline: &mut Outline) -> Parsed<()> {
        if self.dialect == Dialect::User {
            self.version()?;
        }
        self.find_definitions()?;
        while self.peek() != Kind::End {
            self.item(outline)?;
            self.eat(Kind::Semicolon);
        }
        Ok(())
    }

    /// `item = "const" name "=" constant | "type" name "=" type | global | struct | enum | import | function`
    pub fn item(&mut self, outline: &mut Outline) -> Parsed<()> {
        let start = self.here();
        let (named, name) = if self.eat_word("const") {
            let (symbol, name) = self.name()?;
            self.expect(Kind::Equals, "`=`")?;
            let (value, end) = self.named_constant((symbol, name))?;
            self.position = end;
            (Named::Constant(symbol, value), name)
        } else if self.eat_word("type") {
            let (symbol, name) = self.name()?;
            self.expect(Kind::Equals, "`=`")?;
            let (ty, end) = self.named_type((symbol, name))?;
            self.position = end;
            (Named::Type(symbol, ty), name)
        } else if self.eat_word("global") {
            self.global(outline)?
        } else if let Kind::Keyword(keyword @ (Keyword::Struct | Keyword::Enum)) = self.peek() {
            return self.members(keyword);
        } else if self.eat(Kind::Keyword(Keyword::Import)) {
            self.import()?
        } else {
            self.function(outline)?
        };
        self.note_definition(named, name, start);
        Ok(())
    }

    pub fn body(&mut self, Body { function, params, start }: Body) -> Parsed<()> {
        self.position = start;
        let body = self.scoped(|parser| {
            params.into_iter().for_each(|(symbol, local)| parser.bring_into_scope(symbol, local));
            parser.block()
        })?;
        self.builder.define(function, body);
        Ok(())
    }

    pub fn version(&mut self) -> Parsed<()> {
        let start = self.here();
        if !["quintet", "-", "core"].iter().all(|word| self.eat_word(word)) {
            return mistake(
                MistakeKind::Syntax,
                start,
                "core opens with the line `quintet-core 1` or `quintet-core 2`",
            );
        }
        if self.eat_word(self.version.number()) { Ok(()) } else { self.unexpected("version 1 or 2") }
    }

    /// Notes where each constant and type is defined: outside a body, only their names stand before `=`.
    ///
    /// Structs and enums are declared at once, so that any type can name them.
    pub fn find_definitions(&mut self) -> Parsed<()> {
        let (first, mut outcome) = (self.position, Ok(()));
        while self.peek() != Kind::End {
            match (self.peek(), self.peek_ahead(1)) {
                (Kind::OpenBrace(close), _) => self.position = close as usize,
                (Kind::Name(symbol), Kind::Equals) => outcome = outcome.and(self.defer(symbol)),
                (Kind::Keyword(keyword @ (Keyword::Struct | Keyword::Enum)), Kind::Name(symbol)) => {
                    self.bump();
                    outcome = outcome.and(self.declare_type(keyword, symbol, self.here()));
                }
                _ => {}
            }
            self.position += 1;
        }
        self.position = first;
        outcome
    }

    /// Notes where the definition starts whose name and `=` come next.
    fn defer(&mut self, symbol: Symbol) -> Parsed<()> {
        let (keyword, start) = (self.spelling(self.previous()), self.position + 2);
        let meaning = &mut self.meanings[symbol];
        match keyword {
            "const" if meaning.constant.is_none() => meaning.constant = Some(Lazy::Unread { start }),
            "type" if meaning.ty.is_none() => meaning.ty = Some(Lazy::Unread { start }),
            "const" | "type" => return self.bad_name(self.here(), "is defined twice"),
            _ => {}
        }
        Ok(())
    }

    /// `global = "global" name ":" type`
    fn global(&mut self, outline: &mut Outline) -> Parsed<(Named, Span)> {
        let (symbol, span) = self.name()?;
        self.expect(Kind::Colon, "`:` and a type")?;
        let start = self.here();
        let ty = self.ty()?;
        outline.global_types.push(self.since(start));
        if self.peek() == Kind::Equals {
            let message = "a global starts as 0, `false` or empty: give it another value in a function";
            return mistake(MistakeKind::Syntax, self.here(), message);
        }
        let global = self.builder.global(&self.name_text(span)?, ty);
        let meaning = &mut self.meanings[symbol];
        if meaning.global.replace(global).is_some() || meaning.constant.is_some() {
            return self.bad_name(span, "is defined twice");
        }
        Ok((Named::Global(global), span))
    }

    /// The value of a definition, and the position at which it ends.
    pub fn definition<T: Copy>(
        &mut self,
        (symbol, span): (Symbol, Span),
        if_missing: &str,
        slot: fn(&mut Meaning) -> &mut Option<Lazy<T>>,
        read: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<(T, usize)> {
        match *slot(&mut self.meanings[symbol]) {
            None => self.bad_name(span, if_missing),
            Some(Lazy::Reading) => self.bad_name(span, "is defined by way of itself"),
            Some(Lazy::Read { value, end }) => Ok((value, end)),
            Some(Lazy::Unread { start }) => {
                *slot(&mut self.meanings[symbol]) = Some(Lazy::Reading);
                let resume = std::mem::replace(&mut self.position, start);
                let value = self.nested(read);
                let end = std::mem::replace(&mut self.position, resume);
                let value = value?;
                *slot(&mut self.meanings[symbol]) = Some(Lazy::Read { value, end });
                Ok((value, end))
            }
        }
    }
}
