//! Parses the expressions that end in a block, and the jumps out of them.

use std::borrow::Cow;

use quintet_source::{Span, Symbol};

use super::{Label, Parsed, Parser, mistake};
use crate::text::Named;
use crate::text::token::{Keyword, Kind};
use crate::{Arm, ExprId, MistakeKind, Place};

impl<'a> Parser<'a> {
    #[inline]
    pub fn at_control(&self) -> bool {
        use Keyword::{At, If, Loop, Match, While};
        matches!(self.peek(), Kind::OpenBrace(_) | Kind::Label | Kind::Keyword(If | While | Loop | Match | At))
    }

    /// `control = block | if | loop | labelled | match | at`
    pub fn control(&mut self) -> Parsed<ExprId> {
        let keyword = match self.peek() {
            Kind::Keyword(keyword) => keyword,
            Kind::Label => return self.labelled(),
            _ => return self.block(),
        };
        let start = self.bump();
        let span = self.since(start);
        match keyword {
            Keyword::If => self.if_(span),
            Keyword::Match => self.match_(span),
            Keyword::At => self.at(span),
            _ => self.loop_(keyword == Keyword::While, span),
        }
    }

    /// `if = "if" expression block { "else" "if" expression block } [ "else" block ]`
    fn if_(&mut self, span: Span) -> Parsed<ExprId> {
        let mut arms = Vec::new();
        let otherwise = loop {
            arms.push(Arm { test: self.expression()?, body: self.block()? });
            if !self.eat(Kind::Keyword(Keyword::Else)) {
                break self.builder.unit();
            }
            if !self.eat(Kind::Keyword(Keyword::If)) {
                break self.block()?;
            }
        };
        Ok(self.builder.if_chain(&arms, otherwise, span))
    }

    /// `loop = "while" expression block | "loop" block`
    fn loop_(&mut self, has_test: bool, span: Span) -> Parsed<ExprId> {
        self.loops.push(false);
        let test = has_test.then(|| self.expression()).transpose();
        let parts = test.and_then(|test| Ok((test, self.block()?)));
        let breaks = self.loops.pop() == Some(true);
        Ok(match parts? {
            (Some(test), body) => self.builder.while_(test, body, span),
            (None, body) if breaks => self.builder.loop_(body, span),
            (None, body) => self.builder.endless_loop(body, span),
        })
    }

    /// `labelled = label ":" ( block | loop )`
    fn labelled(&mut self) -> Parsed<ExprId> {
        let start = self.here();
        let (symbol, text) = self.label()?;
        let (name, span) = (self.previous(), self.since(start));
        self.expect(Kind::Colon, "`:` after a label")?;
        let loops_around = match self.peek() {
            Kind::OpenBrace(_) => None,
            Kind::Keyword(Keyword::Loop | Keyword::While) => Some(self.loops.len() as u32),
            _ => return self.unexpected("`{`, `loop` or `while`"),
        };
        let hidden = self.meanings[symbol].label.replace(Label { offset: name.start, loops_around });
        let body = self.control();
        self.meanings[symbol].label = hidden;
        self.note_definition(Named::Label(name.start), name, start);
        Ok(self.builder.labelled(&text, body?, span))
    }

    /// `( "break" | "continue" ) [ label ]`, after the keyword.
    pub fn jump(&mut self, leaves: bool, start: Span) -> Parsed<ExprId> {
        if self.peek() != Kind::Label {
            if let Some(breaks) = self.loops.last_mut() {
                *breaks |= leaves;
            }
            return Ok(if leaves { self.builder.break_() } else { self.builder.continue_() });
        }
        let (symbol, name) = self.label()?;
        let span = self.previous();
        self.note(|index| index.label_places.push(span));
        if let Some(Label { offset, loops_around }) = self.meanings[symbol].label {
            self.note_use(Named::Label(offset), span);
            if let Some(depth) = loops_around {
                self.loops[depth as usize] |= leaves;
            }
        }
        Ok(if leaves { self.builder.break_to(&name, start) } else { self.builder.continue_to(&name, start) })
    }

    /// `label = "@" name`
    ///
    /// A program tells labels apart by their text alone, so where two names have one text, as `a` and `a#2` do, the
    /// later keeps its spelling.
    fn label(&mut self) -> Parsed<(Symbol, Cow<'a, str>)> {
        self.bump();
        let (symbol, span) = self.name()?;
        let (text, spelling) = (self.name_text(span)?, self.spelling(span));
        let bearer = *self.label_texts.entry(text.clone()).or_insert(symbol);
        if bearer == symbol {
            return Ok((symbol, text));
        }
        let mut text = spelling.to_owned();
        while *self.label_texts.entry(text.clone().into()).or_insert(symbol) != symbol {
            text.push('#');
        }
        Ok((symbol, text.into()))
    }

    /// `at = "at" string ":" integer ":" integer block`
    fn at(&mut self, span: Span) -> Parsed<ExprId> {
        let file = self.here();
        self.expect(Kind::String, "the name of a file")?;
        let file = String::from_utf8_lossy(&self.unquote(file)?).into_owned();
        let place = Place::new(file, self.coordinate("a line")?, self.coordinate("a column")?);
        let body = self.block()?;
        Ok(self.builder.at(&place, body, span))
    }

    /// `":" integer`
    fn coordinate(&mut self, what: &str) -> Parsed<u32> {
        if !self.eat(Kind::Colon) {
            return self.unexpected(&format!("`:` and {what}"));
        }
        if self.peek() != Kind::Integer {
            return self.unexpected(what);
        }
        match u32::try_from(self.number(false)?) {
            Ok(number) if number <= Place::LAST => Ok(number),
            _ => mistake(MistakeKind::Declaration, self.previous(), format!("{what} is at most {}", Place::LAST)),
        }
    }
}
