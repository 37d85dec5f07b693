//! Parses a file's items: all that they declare first, so that order does not matter, and then the bodies.

use quintet_source::{Span, Symbol};

use super::lexer::{Keyword, Kind};
use super::parser::{Lazy, Meaning, Parsed, Parser, mistake};
use super::{Dialect, Precedence, VERSION};
use crate::{FunctionId, LocalId, Mistake, MistakeKind, Op, Program, Type};

/// `file = "quintet-core" version { item }`
///
/// Also gives the place of each global's type, which a program does not record.
pub fn program(text: &str, dialect: Dialect) -> Result<(Program, Vec<Span>), Vec<Mistake>> {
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
    if mistakes.is_empty() { Ok((parser.builder.finish(outline.entry), outline.global_types)) } else { Err(mistakes) }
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
    /// `item = ( "const" name "=" constant | "type" name "=" type | "global" name ":" type | function ) [ ";" ]`
    fn outline(&mut self, outline: &mut Outline) -> Parsed<()> {
        if self.dialect == Dialect::User {
            self.version()?;
        }
        self.find_definitions()?;
        while self.peek() != Kind::End {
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
            } else {
                self.function(outline)?;
            }
            self.eat(Kind::Semicolon);
        }
        Ok(())
    }

    fn version(&mut self) -> Parsed<()> {
        let start = self.here();
        if !["quintet", "-", "core"].iter().all(|word| self.eat_word(word)) {
            return mistake(MistakeKind::Syntax, start, format!("core opens with the line `quintet-core {VERSION}`"));
        }
        if self.eat_word(VERSION) { Ok(()) } else { self.unexpected(&format!("version {VERSION}")) }
    }

    /// Notes where each constant and type is defined: outside a body, only their names stand before `=`.
    fn find_definitions(&mut self) -> Parsed<()> {
        let first = self.position;
        loop {
            match self.peek() {
                Kind::End => break,
                Kind::OpenBrace(close) => self.position = close as usize,
                Kind::Name(symbol) if self.peek_second() == Kind::Equals => {
                    let (keyword, start) = (self.spelling(self.previous()), self.position + 2);
                    let meaning = &mut self.meanings[symbol];
                    let is_repeated = match keyword {
                        "const" => meaning.constant.replace(Lazy::Unread { start }).is_some(),
                        "type" => meaning.alias.replace(Lazy::Unread { start }).is_some(),
                        _ => false,
                    };
                    if is_repeated {
                        return self.bad_name(self.here(), "is defined twice");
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

    /// `function = { "entry" | "memo" | "export" } "fn" name "(" [ name ":" type { "," … } ] ")" [ "->" type ] block`
    fn function(&mut self, outline: &mut Outline) -> Parsed<()> {
        let is_extern = self.dialect == Dialect::Runtime && self.eat_word("extern");
        let mut modifiers = [("entry", false), ("memo", false), ("export", false)];
        while let Some((_, is_present)) = modifiers.iter_mut().find(|(word, _)| self.eat_word(word)) {
            *is_present = true;
        }
        let [is_entry, is_memo, is_exported] = modifiers.map(|(_, is_present)| is_present);
        self.expect(Kind::Keyword(Keyword::Fn), "`fn`, `global`, `const` or `type`")?;
        let (symbol, name) = self.name()?;
        let span = self.since(name);
        let params = self.scoped(Self::params)?;
        let result = self.result_type()?;
        let locals: Vec<LocalId> = params.iter().map(|&(_, local)| local).collect();
        let function = self.builder.function(&self.name_text(name)?, &locals, result, span);
        if self.meanings[symbol].function.replace(function).is_some() {
            return self.bad_name(name, "is defined twice");
        }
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

    /// `type = name | "(" [ type { "," type } [ "," ] ] ")" | "fn" "(" [ type { "," type } ] ")" [ "->" type ]`
    pub fn ty(&mut self) -> Parsed<Type> {
        if let Kind::Name(symbol) = self.peek() {
            let span = self.bump();
            return Ok(match self.spelling(span) {
                "int" => Type::INT,
                "bool" => Type::BOOL,
                "string" => Type::STRING,
                "array" => Type::ARRAY,
                "never" => Type::NEVER,
                _ => self.named_type((symbol, span))?.0,
            });
        }
        let is_function = self.eat(Kind::Keyword(Keyword::Fn));
        if !is_function && self.peek() != Kind::OpenParen {
            return self.unexpected("a type");
        }
        self.nested(|parser| {
            let mut parts = Vec::new();
            let has_comma = parser.parenthesised(|parser| parser.ty().map(|ty| parts.push(ty)))?;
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

    fn result_type(&mut self) -> Parsed<Type> {
        if self.eat(Kind::Arrow) { self.ty() } else { Ok(Type::UNIT) }
    }

    fn named_type(&mut self, name: (Symbol, Span)) -> Parsed<(Type, usize)> {
        self.definition(name, "is not a type", |meaning| &mut meaning.alias, Self::ty)
    }

    pub fn named_constant(&mut self, name: (Symbol, Span)) -> Parsed<(i64, usize)> {
        let read = |parser: &mut Self| parser.constant(Precedence::Comparison);
        self.definition(name, "is not a constant", |meaning| &mut meaning.constant, read)
    }

    /// The value of a definition, and the position at which it ends.
    fn definition<T: Copy>(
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

    /// Arithmetic on integers and constants, whose operators all bind tighter than `floor`.
    fn constant(&mut self, floor: Precedence) -> Parsed<i64> {
        let mut value = self.constant_operand()?;
        while let Kind::Operator(op) = self.peek()
            && op != Op::Not
            && Precedence::of(op) > floor
        {
            let span = self.bump();
            let right = self.constant(Precedence::of(op))?;
            let Some(result) = op.on_integers(value, right) else {
                return mistake(MistakeKind::Declaration, span, "this constant divides by zero");
            };
            value = result;
        }
        Ok(value)
    }

    fn constant_operand(&mut self) -> Parsed<i64> {
        match self.peek() {
            Kind::Integer | Kind::Character => self.number(false),
            Kind::Name(symbol) => {
                let span = self.bump();
                Ok(self.named_constant((symbol, span))?.0)
            }
            Kind::Operator(Op::Sub) => {
                self.bump();
                if self.peek() == Kind::Integer {
                    return self.number(true);
                }
                self.nested(Self::constant_operand).map(i64::wrapping_neg)
            }
            Kind::OpenParen => {
                self.bump();
                let value = self.nested(|parser| parser.constant(Precedence::Comparison))?;
                self.expect(Kind::CloseParen, "`)`").map(|()| value)
            }
            _ => self.unexpected("a constant integer"),
        }
    }
}
