//! What a language says of a program's shape.

use quintet_source::{Source, Span, Token, TokenClass, stack};

/// What stands between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gap {
    /// Nothing.
    Tight,
    /// A space.
    Space,
    /// Nothing, or a line break if the group around it is broken.
    TightOrBreak,
    /// A space, or a line break if the group around it is broken.
    SpaceOrBreak,
    /// A line break. Every group around it is broken.
    Break,
}

/// A stretch of tokens that breaks or indents as one. Each is described at the method that makes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Frame {
    Group,
    Fill,
    Indent,
    Hang,
    Align,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Mark {
    Token,
    Open(Frame),
    Close(Frame),
}

/// How a source's tokens go on lines: the result of [`Language::layout`](crate::Language::layout).
///
/// A language walks its tree, takes each [`token`](Self::token) in order, and names the [`gap`](Self::gap)s between
/// them. It never meets a comment. The methods that take a closure grow the stack as needed.
///
/// ```
/// use quintet_lang::{Gap, Layout};
///
/// /// `let NAME = NAME(NAME, ...);`
/// fn binding(out: &mut Layout, arguments: &[&str]) {
///     out.words(2).token().group(|out| {
///         out.indent(|out| _ = out.gap(Gap::SpaceOrBreak).token().arguments(arguments, |out, _| _ = out.token()));
///     });
///     out.token().gap(Gap::Break);
/// }
/// ```
#[derive(Debug)]
pub struct Layout<'s> {
    pub(super) source: &'s Source,
    pub(super) code: Vec<Token>,
    pub(super) comments: Vec<Span>,
    /// What starts a comment that ends by itself rather than with its line.
    pub(super) comment_bracket: Option<&'static str>,
    /// The spaces in one level of indentation.
    pub(super) step: usize,
    pub(super) marks: Vec<Mark>,
    /// The gap before each token that has been taken, and the index of the mark before which it stands.
    pub(super) gaps: Vec<(Gap, usize)>,
    next_gap: (Gap, usize),
    open_frames: Vec<Frame>,
}

/// Tokens and gaps.
impl<'s> Layout<'s> {
    /// A layout that has taken none of these tokens, which are all of the source's, comments included.
    pub fn new(source: &'s Source, mut tokens: Vec<Token>) -> Self {
        let comments =
            tokens.extract_if(.., |token| token.class == TokenClass::Comment).map(|Token { span, .. }| {
                Span::new(span.start, span.start + source.slice(span).trim_end_matches([' ', '\t']).len() as u32)
            });
        Layout {
            source,
            comments: comments.collect(),
            code: tokens,
            comment_bracket: None,
            step: 2,
            marks: Vec::new(),
            gaps: Vec::new(),
            next_gap: (Gap::Break, 0),
            open_frames: Vec::new(),
        }
    }

    /// Says that code may follow a comment that starts like this. Any other comment ends its line.
    pub fn with_bracketed_comments(self, opener: &'static str) -> Self {
        Layout { comment_bracket: Some(opener), ..self }
    }

    /// Indents each level by so many spaces, in place of two.
    pub fn with_indentation(self, step: usize) -> Self {
        Layout { step, ..self }
    }

    /// Where the next token is.
    pub fn span(&self) -> Span {
        self.code.get(self.gaps.len()).map_or(self.source.span().after(), |token| token.span)
    }

    /// Whether the next token has this text.
    pub fn at(&self, text: &str) -> bool {
        self.source.slice(self.span()) == text
    }

    /// Takes the next token.
    pub fn token(&mut self) -> &mut Self {
        if self.gaps.len() < self.code.len() {
            self.marks.push(Mark::Token);
            self.gaps.push(std::mem::replace(&mut self.next_gap, (Gap::Tight, self.marks.len())));
        }
        self
    }

    /// Takes so many tokens, and puts a space after each.
    pub fn words(&mut self, count: usize) -> &mut Self {
        (0..count).fold(self, |this, _| this.token().space())
    }

    /// Says what stands before the next token, in place of [`Gap::Tight`] or whatever was said before.
    pub fn gap(&mut self, gap: Gap) -> &mut Self {
        self.next_gap = (gap, self.marks.len());
        self
    }

    /// Puts a space before the next token.
    pub fn space(&mut self) -> &mut Self {
        self.gap(Gap::Space)
    }

    /// The text of each token, and of each comment, with the number of tokens before it.
    pub(super) fn spellings(&self) -> impl Iterator<Item = (usize, &str)> {
        let place = |comment: Span| self.code.partition_point(|token| token.span.start < comment.start);
        let code = self.code.iter().map(|token| token.span).enumerate();
        let comments = self.comments.iter().map(move |&comment| (place(comment), comment));
        code.chain(comments).map(|(place, span)| (place, self.source.slice(span)))
    }
}

/// Breaking and indenting.
impl Layout<'_> {
    /// Keeps the contents on one line if they fit. Otherwise it is broken, at each of its own gaps that can break.
    pub fn group(&mut self, contents: impl FnOnce(&mut Self)) -> &mut Self {
        self.frame(Frame::Group, contents)
    }

    /// A group that breaks only before a part that does not fit, and after one that took several lines.
    pub fn fill(&mut self, contents: impl FnOnce(&mut Self)) -> &mut Self {
        self.frame(Frame::Fill, contents)
    }

    /// Indents each line that starts within the contents.
    pub fn indent(&mut self, contents: impl FnOnce(&mut Self)) -> &mut Self {
        self.frame(Frame::Indent, contents)
    }

    /// Indents from here to the end of the closure that calls it, so that a long chain needs no recursion.
    pub fn indent_the_rest(&mut self) -> &mut Self {
        self.open(Frame::Indent);
        self
    }

    /// Starts each line within the contents under their first token.
    pub fn align(&mut self, contents: impl FnOnce(&mut Self)) -> &mut Self {
        self.frame(Frame::Align, contents)
    }

    fn frame(&mut self, frame: Frame, contents: impl FnOnce(&mut Self)) -> &mut Self {
        let depth = self.open_frames.len();
        self.open(frame);
        stack::grow(|| contents(self));
        self.marks.extend(self.open_frames.drain(depth..).rev().map(Mark::Close));
        // A comment after the contents is no reason to break them.
        if matches!(self.next_gap.0, Gap::Tight | Gap::Space) {
            self.next_gap.1 = self.marks.len();
        }
        self
    }

    fn open(&mut self, frame: Frame) {
        self.open_frames.push(frame);
        self.marks.push(Mark::Open(frame));
    }
}

/// Shapes that most languages have.
impl Layout<'_> {
    /// A group of items, with `between` them whatever separates them. If all are as short as `x` or `-1`, it fills.
    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        between: impl Fn(&mut Self) -> &mut Self,
        mut item: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        const TOKENS_IN_A_SHORT_ITEM: usize = 2;
        let (opening, mut all_are_short) = (self.marks.len(), true);
        self.group(|this| {
            for (index, each) in items.into_iter().enumerate() {
                if index > 0 {
                    between(this);
                }
                let before = this.gaps.len();
                item(this, each);
                all_are_short &= this.gaps.len() - before <= TOKENS_IN_A_SHORT_ITEM;
            }
        });
        if all_are_short {
            self.marks[opening] = Mark::Open(Frame::Fill);
        }
        self
    }

    /// A list with a comma between its items, after which it breaks.
    pub fn commas<T>(&mut self, items: impl IntoIterator<Item = T>, item: impl FnMut(&mut Self, T)) -> &mut Self {
        self.list(items, |this| this.token().gap(Gap::SpaceOrBreak), item)
    }

    /// A list with an operator between its operands, before which it breaks.
    ///
    /// Its further lines are indented, unless it starts a line itself.
    pub fn chain<T>(&mut self, operands: impl IntoIterator<Item = T>, operand: impl FnMut(&mut Self, T)) -> &mut Self {
        self.frame(Frame::Hang, |this| _ = this.list(operands, |this| this.gap(Gap::SpaceOrBreak).words(1), operand))
    }

    /// A pair of brackets, with the contents on indented lines of their own if they do not fit.
    pub fn brackets(&mut self, contents: impl FnOnce(&mut Self)) -> &mut Self {
        self.group(|this| _ = this.enclose(Gap::TightOrBreak, contents))
    }

    /// A pair of brackets around items with commas between them.
    pub fn arguments<T>(&mut self, items: &[T], item: impl FnMut(&mut Self, &T)) -> &mut Self {
        if items.is_empty() { self.token().token() } else { self.brackets(|this| _ = this.commas(items, item)) }
    }

    /// Statements, each on a new line.
    pub fn lines<T>(&mut self, items: impl IntoIterator<Item = T>, mut item: impl FnMut(&mut Self, T)) -> &mut Self {
        for (index, each) in items.into_iter().enumerate() {
            if index > 0 {
                self.gap(Gap::Break);
            }
            item(self, each);
        }
        self
    }

    /// A pair of braces around statements, with the gap `edge` just inside each.
    pub fn block<T>(&mut self, edge: Gap, statements: &[T], statement: impl FnMut(&mut Self, &T)) -> &mut Self {
        if statements.is_empty() {
            return self.brackets(|_| {});
        }
        self.enclose(edge, |this| _ = this.lines(statements, statement))
    }

    fn enclose(&mut self, edge: Gap, contents: impl FnOnce(&mut Self)) -> &mut Self {
        self.token().indent(|this| contents(this.gap(edge))).gap(edge).token()
    }
}
