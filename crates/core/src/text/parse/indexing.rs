//! Reads a text for an editor: it notes every name, and goes on after each mistake.

use quintet_source::Span;

use super::item::Outline;
use super::{BUILT_IN_TYPES, Parsed, Parser};
use crate::text::token::{Keyword, Kind};
use crate::text::{Defined, Dialect, Index, Named, Use, built_ins};
use crate::{ExprId, Version};

/// The names of a text, whatever mistakes it has.
pub fn index(text: &str) -> Index {
    let Ok(mut parser) = Parser::new(text, Dialect::Draft) else { return Index::default() };
    let mut outline = Outline::default();
    _ = parser.version();
    _ = parser.find_definitions();
    while parser.peek() != Kind::End {
        let start = parser.position;
        if parser.item(&mut outline).is_err() || parser.position <= start {
            parser.position = start;
            parser.skip_to_item();
        }
        parser.eat(Kind::Semicolon);
    }
    outline.bodies.into_iter().for_each(|body| _ = parser.body(body));

    let version = parser.version;
    let functions = built_ins(version).iter().map(|&op| (op.spelling(), Named::Operation(op)));
    let types = BUILT_IN_TYPES.iter().filter(|&&(.., since)| since <= version);
    Index {
        program: parser.builder.finish(outline.entry),
        is_version_1: version == Version::One,
        built_ins: functions.chain(types.map(|&(name, ty, _)| (name, Named::BuiltInType(ty)))).collect(),
        ..*parser.index.unwrap_or_default()
    }
}

/// Notes. They are taken only for a draft.
impl Parser<'_> {
    #[inline]
    pub fn note(&mut self, take: impl FnOnce(&mut Index)) {
        if let Some(index) = &mut self.index {
            take(index);
        }
    }

    /// Notes a definition that reaches from `start` to the token just passed.
    #[inline]
    pub fn note_definition(&mut self, named: Named, span: Span, start: Span) {
        let last = self.previous();
        self.note(|index| index.definitions.push(Defined { named, span, extent: start.to(last) }));
    }

    #[inline]
    pub fn note_use(&mut self, named: Named, span: Span) {
        self.note(|index| index.uses.push(Use { named, span, assigns: false }));
    }

    /// Notes that the use which was noted last is assigned to, if it is that of the name at `span`.
    #[inline]
    pub fn note_assignment(&mut self, span: Span) {
        self.note(|index| index.uses.last_mut().into_iter().for_each(|last| last.assigns |= last.span == span));
    }
}

/// Recovery.
impl Parser<'_> {
    /// In a draft, takes an expression that is wrong for one that never gives a value, which fits anywhere.
    #[cold]
    pub fn excuse(&mut self, mistake: Parsed<ExprId>) -> Parsed<ExprId> {
        if self.dialect == Dialect::Draft { Ok(self.builder.continue_()) } else { mistake }
    }

    /// Reads all the statements before the `}` at `close`, and passes that.
    pub fn draft_statements(&mut self, close: usize) -> Parsed<bool> {
        let mut drops_last = false;
        while self.position < close {
            match self.statement() {
                Ok(drops) => drops_last = drops,
                Err(_) => self.skip_statement(close),
            }
        }
        self.position = close + 1;
        Ok(drops_last)
    }

    /// Passes the rest of a statement. Blocks in it are still read, for the names in them.
    fn skip_statement(&mut self, close: usize) {
        while self.position < close && !self.eat(Kind::Semicolon) && self.peek() != Kind::Keyword(Keyword::Let) {
            if let Kind::OpenBrace(_) = self.peek() {
                _ = self.block();
            } else {
                self.bump();
            }
        }
    }

    /// Passes at least a token, and all up to what looks like the start of an item.
    fn skip_to_item(&mut self) {
        loop {
            self.position = if let Kind::OpenBrace(close) = self.peek() { close as usize } else { self.position + 1 };
            match (self.peek(), self.peek_ahead(1), self.peek_ahead(2)) {
                (Kind::End | Kind::Keyword(Keyword::Struct | Keyword::Enum | Keyword::Import), ..)
                | (Kind::Keyword(Keyword::Fn), Kind::Name(_), _)
                | (Kind::Name(_), Kind::Name(_), Kind::Equals | Kind::Colon) => return,
                _ => {}
            }
        }
    }
}
