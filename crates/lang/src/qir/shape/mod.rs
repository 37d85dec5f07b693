//! The shape of a core text, which is all that its layout depends on.
//!
//! Core's own parser keeps no tree, and needs every name to be defined. This one knows only the grammar.

mod expressions;
mod items;

use quintet_core::text;
use quintet_source::{Arena, Diagnostic, List, Lists, Source, Span, Token, TokenClass, id, stack};

use super::codes;

/// Well past what core's parser takes, which is the limit that a user meets.
const MAX_NESTING: usize = 200_000;

id! {
    /// A part of a text.
    pub struct ShapeId;
}

#[derive(Clone, Copy)]
pub enum Shape {
    Token,
    Space,
    /// Parts side by side.
    Row(List<ShapeId>),
    /// The same, where the blocks among them open out together.
    Group(List<ShapeId>),
    /// Operands, with an operator between each two.
    Chain(List<ShapeId>),
    /// Items between parentheses, with a comma between each two.
    Parentheses(List<ShapeId>),
    /// The same between braces.
    Members(List<ShapeId>),
    /// Statements or cases between braces.
    Lines {
        lines: List<ShapeId>,
        /// Whether they may stay on the line of the braces.
        is_short: bool,
    },
}

#[derive(Default)]
pub struct Shapes {
    /// All the tokens. A `>>` that closes two types is two.
    pub tokens: Vec<Token>,
    /// The first line, and each item.
    pub items: Vec<ShapeId>,
    pub shapes: Arena<ShapeId, Shape>,
    pub lists: Lists<ShapeId>,
}

type Read<T = ()> = Result<T, Box<Diagnostic>>;

pub fn read(source: &Source) -> Read<Shapes> {
    let (comments, mut ahead): (Vec<Token>, Vec<Token>) =
        text::classify(source.text()).partition(|token| token.class == TokenClass::Comment);
    ahead.reverse();
    let mut out = Shapes { tokens: comments, ..Shapes::default() };
    let (token, space) = (out.shapes.push(Shape::Token), out.shapes.push(Shape::Space));
    let mut reader = Reader { source, ahead, out, pending: Vec::new(), token, space, depth: 0 };
    reader.file()?;
    Ok(Shapes { items: reader.pending, ..reader.out })
}

/// Each method that reads something leaves its shapes pending, until one that has read the whole wraps them.
struct Reader<'s> {
    source: &'s Source,
    /// The tokens to come, the next one last.
    ahead: Vec<Token>,
    out: Shapes,
    pending: Vec<ShapeId>,
    token: ShapeId,
    space: ShapeId,
    depth: usize,
}

/// Tokens.
impl<'s> Reader<'s> {
    fn nth(&self, distance: usize) -> Option<Token> {
        self.ahead.iter().nth_back(distance).copied()
    }

    fn nth_text(&self, distance: usize) -> &'s str {
        self.nth(distance).map_or("", |token| self.source.slice(token.span))
    }

    fn next(&self) -> &'s str {
        self.nth_text(0)
    }

    fn at_class(&self, class: TokenClass) -> bool {
        self.nth(0).is_some_and(|token| token.class == class)
    }

    /// The next token if it is a keyword, which depends on the file's version.
    fn keyword(&self) -> &'s str {
        if self.at_class(TokenClass::Keyword) { self.next() } else { "" }
    }

    /// Passes a token that has its place in the shape around it.
    fn pass(&mut self) {
        self.out.tokens.extend(self.ahead.pop());
    }

    /// Passes a token, as a shape of its own.
    fn token(&mut self) -> &mut Self {
        self.pass();
        self.pending.push(self.token);
        self
    }

    fn space(&mut self) -> &mut Self {
        self.pending.push(self.space);
        self
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.next() == text;
        if found {
            self.token();
        }
        found
    }

    fn require(&self, text: &str) -> Read {
        if self.next() == text { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    fn expect(&mut self, text: &str) -> Read<&mut Self> {
        self.require(text).map(|()| self.token())
    }

    fn expect_class(&mut self, class: TokenClass, wanted: &str) -> Read<&mut Self> {
        if self.at_class(class) { Ok(self.token()) } else { self.unexpected(wanted) }
    }

    fn name(&mut self) -> Read<&mut Self> {
        self.expect_class(TokenClass::Name, "a name")
    }

    fn unexpected<T>(&self, wanted: &str) -> Read<T> {
        let found = self.nth(0).map_or("the end of the file".to_owned(), |_| format!("`{}`", self.next()));
        Err(Box::new(Diagnostic::new(codes::SYNTAX, self.here(), format!("expected {wanted}, found {found}"))))
    }

    fn here(&self) -> Span {
        self.nth(0).map_or(self.source.span().after(), |token| token.span)
    }
}

/// Shapes.
impl Reader<'_> {
    /// Makes one shape of all that is pending from `first` on.
    fn wrap(&mut self, first: usize, shape: impl FnOnce(List<ShapeId>) -> Shape) {
        let parts = self.out.lists.push_from(&mut self.pending, first);
        self.pending.push(self.out.shapes.push(shape(parts)));
    }

    /// Reads something as one shape.
    fn row(&mut self, read: impl FnOnce(&mut Self) -> Read) -> Read {
        let first = self.pending.len();
        read(self)?;
        if self.pending.len() != first + 1 {
            self.wrap(first, Shape::Row);
        }
        Ok(())
    }

    /// Reads something that may contain its like.
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Read) -> Read {
        if self.depth == MAX_NESTING {
            return Err(Box::new(Diagnostic::new(codes::SYNTAX, self.here(), "this is nested too deeply")));
        }
        self.depth += 1;
        stack::grow(|| read(self))?;
        self.depth -= 1;
        Ok(())
    }

    fn parentheses(&mut self, item: fn(&mut Self) -> Read) -> Read {
        self.list(["(", ")"], item, Shape::Parentheses)
    }

    fn members(&mut self, item: fn(&mut Self) -> Read) -> Read {
        self.list(["{", "}"], item, Shape::Members)
    }

    /// Items between brackets. A comma after the last is a part of that.
    fn list(
        &mut self,
        [open, close]: [&str; 2],
        item: fn(&mut Self) -> Read,
        shape: fn(List<ShapeId>) -> Shape,
    ) -> Read {
        self.require(open)?;
        self.pass();
        let first = self.pending.len();
        while self.next() != close {
            if self.pending.len() > first {
                self.require(",")?;
                self.pass();
            }
            self.row(|this| {
                this.nested(item)?;
                if this.nth_text(1) == close {
                    this.eat(",");
                }
                Ok(())
            })?;
        }
        self.pass();
        self.wrap(first, shape);
        Ok(())
    }

    /// Lines between braces. Each says whether it is simple enough to share the line of the braces, if it is alone.
    fn lines(&mut self, line: fn(&mut Self) -> Read<bool>) -> Read {
        self.require("{")?;
        self.pass();
        let (first, mut is_simple) = (self.pending.len(), false);
        while self.next() != "}" {
            self.row(|this| this.nested(|this| line(this).map(|simple| is_simple = simple)))?;
        }
        self.pass();
        self.wrap(first, |lines| Shape::Lines { lines, is_short: is_simple && lines.len() == 1 });
        Ok(())
    }
}
