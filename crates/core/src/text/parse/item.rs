//! Parses a file's items: all that they declare first, so that order does not matter, and then the bodies.

use quintet_source::{Span, Symbol};

use super::{Lazy, Meaning, Parsed, Parser, mistake};
use crate::text::Dialect;
use crate::text::token::{Keyword, Kind};
use crate::{Builder, FunctionId, LocalId, Mistake, MistakeKind, Program, Type, Version};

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
    let mut mistakes = Vec::new();
    for Body { function, params, start } in outline.bodies {
        parser.position = start;
        let body = parser.scoped(|parser| {
            params.into_iter().for_each(|(symbol, local)| parser.bring_into_scope(symbol, local));
            parser.block()
        });
        match body {
            Ok(body) => parser.builder.define(function, body),
            Err(mistake) => mistakes.push(*mistake),
        }
    }
    if !mistakes.is_empty() {
        return Err(mistakes);
    }
    let (program, version) = (parser.builder.finish(outline.entry), parser.version);
    Ok(File { program, version, global_types: outline.global_types })
}

#[derive(Default)]
struct Outline {
    entry: Option<FunctionId>,
    bodies: Vec<Body>,
    global_types: Vec<Span>,
}

/// A function's body, yet to be read.
struct Body {
    function: FunctionId,
    params: Vec<(Symbol, LocalId)>,
    start: usize,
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
    fn item(&mut self, outline: &mut Outline) -> Parsed<()> {
        if self.eat_word("const") {
            let name = self.name()?;
            self.expect(Kind::Equals, "`=`")?;
            self.position = self.named_constant(name)?.1;
        } else if self.eat_word("type") {
            let name = self.name()?;
            self.expect(Kind::Equals, "`=`")?;
            self.position = self.named_type(name)?.1;
        } else if self.eat_word("global") {
            self.global(outline)?;
        } else if let Kind::Keyword(keyword @ (Keyword::Struct | Keyword::Enum)) = self.peek() {
            self.members(keyword)?;
        } else if self.eat(Kind::Keyword(Keyword::Import)) {
            self.import()?;
        } else {
            self.function(outline)?;
        }
        Ok(())
    }

    fn version(&mut self) -> Parsed<()> {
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
    fn find_definitions(&mut self) -> Parsed<()> {
        let first = self.position;
        loop {
            match self.peek() {
                Kind::End => break,
                Kind::OpenBrace(close) => self.position = close as usize,
                Kind::Name(symbol) if self.peek_ahead(1) == Kind::Equals => {
                    let (keyword, start) = (self.spelling(self.previous()), self.position + 2);
                    let meaning = &mut self.meanings[symbol];
                    let is_repeated = match keyword {
                        "const" => meaning.constant.replace(Lazy::Unread { start }).is_some(),
                        "type" => meaning.ty.replace(Lazy::Unread { start }).is_some(),
                        _ => false,
                    };
                    if is_repeated {
                        return self.bad_name(self.here(), "is defined twice");
                    }
                }
                Kind::Keyword(keyword @ (Keyword::Struct | Keyword::Enum)) => {
                    if let Kind::Name(symbol) = self.peek_ahead(1) {
                        self.bump();
                        self.declare_type(keyword, symbol, self.here())?;
                    }
                }
                _ => {}
            }
            self.position += 1;
        }
        self.position = first;
        Ok(())
    }

    fn global(&mut self, outline: &mut Outline) -> Parsed<()> {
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
        Ok(())
    }

    /// `function = { "entry" | "memo" | "export" } "fn" signature block`
    fn function(&mut self, outline: &mut Outline) -> Parsed<()> {
        let is_extern = self.dialect == Dialect::Runtime && self.eat_word("extern");
        let mut modifiers = [("entry", false), ("memo", false), ("export", false)];
        while let Some((_, is_present)) = modifiers.iter_mut().find(|(word, _)| self.eat_word(word)) {
            *is_present = true;
        }
        let [is_entry, is_memo, is_exported] = modifiers.map(|(_, is_present)| is_present);
        if !self.eat(Kind::Keyword(Keyword::Fn)) {
            let wanted = match self.version {
                Version::One => "`fn`, `global`, `const` or `type`",
                Version::Two => "`fn`, `global`, `const`, `type`, `struct`, `enum` or `import`",
            };
            return self.unexpected_or_new(wanted, matches!(self.spelling(self.here()), "struct" | "enum" | "import"));
        }
        let name = self.here();
        let (function, params) = self.signature(Builder::function)?;
        if is_entry && outline.entry.replace(function).is_some() {
            return mistake(MistakeKind::Declaration, name, "a program has only one entry");
        }
        if is_memo {
            self.builder.memoise(function);
        }
        if is_exported {
            self.builder.export(function);
        }
        if !is_extern {
            let Kind::OpenBrace(close) = self.peek() else { return self.unexpected("`{`") };
            outline.bodies.push(Body { function, params, start: self.position });
            self.position = close as usize + 1;
        }
        Ok(())
    }

    /// `import = "import" [ "pure" ] "fn" signature ";"`
    fn import(&mut self) -> Parsed<()> {
        let declare = if self.eat_word("pure") { Builder::import_pure } else { Builder::import };
        self.expect(Kind::Keyword(Keyword::Fn), "`fn`")?;
        self.signature(declare)?;
        if self.peek() == Kind::Semicolon { Ok(()) } else { self.unexpected("`;`, since an import has no body") }
    }

    /// `signature = name "(" list(name ":" type) ")" [ "->" type ]`
    fn signature(
        &mut self,
        declare: fn(&mut Builder, &str, &[LocalId], Type, Span) -> FunctionId,
    ) -> Parsed<(FunctionId, Vec<(Symbol, LocalId)>)> {
        let (symbol, name) = self.name()?;
        let span = self.since(name);
        let params = self.scoped(Self::params)?;
        let result = self.result_type()?;
        let locals: Vec<LocalId> = params.iter().map(|&(_, local)| local).collect();
        let text = self.name_text(name)?;
        let function = declare(&mut self.builder, &text, &locals, result, span);
        if self.meanings[symbol].function.replace(function).is_some() {
            return self.bad_name(name, "is defined twice");
        }
        Ok((function, params))
    }

    fn params(&mut self) -> Parsed<Vec<(Symbol, LocalId)>> {
        let mut params = Vec::new();
        self.parenthesised(|parser| {
            let (symbol, span) = parser.name()?;
            if parser.meanings[symbol].local.is_some() && parser.spelling(span) != "_" {
                return parser.bad_name(span, "is a parameter already");
            }
            parser.expect(Kind::Colon, "`:` and a type")?;
            let ty = parser.ty()?;
            let local = parser.builder.local(&parser.name_text(span)?, ty);
            parser.bring_into_scope(symbol, local);
            params.push((symbol, local));
            Ok(())
        })?;
        Ok(params)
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
                let value = self.nested(read)?;
                let end = std::mem::replace(&mut self.position, resume);
                *slot(&mut self.meanings[symbol]) = Some(Lazy::Read { value, end });
                Ok((value, end))
            }
        }
    }
}
