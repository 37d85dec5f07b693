//! Puts a source's comments and blank lines into its layout.
//!
//! A comment stays between the same two tokens, and keeps any line break before or after it. Formatting twice changes
//! nothing because a break that is kept here acts just as it did when the printer chose it.

use quintet_source::{Span, Token, TokenClass};

use super::layout::{Gap, Layout, Mark};
use super::printer::{Break, Item, Need};

/// All that the printer is to write.
pub fn weave(layout: &Layout) -> Vec<Item> {
    let mut weaver = Weaver { layout, comments: &layout.comments, previous: None, items: Vec::new() };
    let mut tokens = layout.code.iter().zip(&layout.gaps).peekable();
    for (index, &mark) in layout.marks.iter().enumerate() {
        if let Some(&(&next, &(gap, place))) = tokens.peek()
            && place == index
        {
            weaver.gap(gap, Some(next));
        }
        match mark {
            Mark::Open(frame) => weaver.items.push(Item::Open(frame)),
            Mark::Close(frame) => weaver.items.push(Item::Close(frame)),
            Mark::Token => {
                weaver.previous = tokens.next().map(|(&token, _)| token);
                weaver.items.extend(weaver.previous.map(|token| Item::Text(token.span)));
            }
        }
    }
    weaver.gap(Gap::Break, None);
    weaver.items
}

struct Weaver<'a> {
    layout: &'a Layout<'a>,
    /// Those that are still to be placed.
    comments: &'a [Span],
    previous: Option<Token>,
    items: Vec<Item>,
}

/// A comment, or several that share a line.
#[derive(Clone, Copy)]
struct Remark {
    span: Span,
    /// How many line ends follow it.
    line_ends: usize,
}

impl Weaver<'_> {
    /// Fills the gap before a token, or before the end of the file.
    fn gap(&mut self, gap: Gap, next: Option<Token>) {
        let start = self.previous.map_or(0, |token| token.span.end);
        let end = next.map_or(self.layout.source.span().end, |token| token.span.start);
        let remarks = self.take_remarks(end);
        let line_ends = self.line_ends(start, remarks.first().map_or(end, |first| first.span.start));
        match remarks[..] {
            [] if self.previous.is_none() => {}
            [] if line_ends > 1 && can_break(gap) && !self.opens(self.previous) && !self.closes(next) => {
                self.own_lines(gap, line_ends, &[], next);
            }
            [] => self.separate(gap, None),
            [only] if line_ends + only.line_ends == 0 && self.previous.is_some() && next.is_some() => {
                self.amid_code(gap, only.span, next);
            }
            _ => self.own_lines(gap, line_ends, &remarks, next),
        }
    }

    /// The comments before an offset.
    fn take_remarks(&mut self, end: u32) -> Vec<Remark> {
        let mut remarks: Vec<Remark> = Vec::new();
        while let Some((&span, rest)) = self.comments.split_first().filter(|(first, _)| first.start < end) {
            self.comments = rest;
            let text = self.layout.source.slice(span);
            let is_bracketed = self.layout.comment_bracket.is_some_and(|opener| text.starts_with(opener));
            let following = rest.first().map_or(end, |next| next.start.min(end));
            let line_ends = self.line_ends(span.end, following).max(usize::from(!is_bracketed || text.contains('\n')));
            match remarks.last_mut() {
                Some(last) if last.line_ends == 0 => *last = Remark { span: last.span.to(span), line_ends },
                _ => remarks.push(Remark { span, line_ends }),
            }
        }
        remarks
    }

    /// A gap as the language asked for it, after any comment on the token before it.
    fn separate(&mut self, gap: Gap, comment: Option<Span>) {
        let need = match gap {
            Gap::Tight | Gap::Space => {
                self.items.extend(comment.into_iter().flat_map(|comment| [Item::Space, Item::Text(comment)]));
                return self.items.extend((gap == Gap::Space).then_some(Item::Space));
            }
            Gap::TightOrBreak => Need::OrNothing,
            Gap::SpaceOrBreak => Need::OrSpace,
            Gap::Break => Need::Always,
        };
        self.items.push(Item::Break(Break { need, comment, indents: false }));
    }

    /// A gap whose comment has code on both sides. It describes the operand before it, or else what follows.
    fn amid_code(&mut self, gap: Gap, comment: Span, next: Option<Token>) {
        let is_operand =
            |token: Token| matches!(token.class, TokenClass::Name | TokenClass::Integer | TokenClass::String);
        if self.previous.is_some_and(is_operand) || self.closes(self.previous) || self.closes(next) {
            self.separate(gap, Some(comment));
        } else {
            self.separate(gap, None);
            self.items.extend([Item::Text(comment), Item::Space]);
        }
    }

    /// A gap that keeps the source's lines, of which `line_ends` end before the first remark.
    fn own_lines(&mut self, gap: Gap, mut line_ends: usize, mut remarks: &[Remark], next: Option<Token>) {
        let mut comment = None;
        if let [first, rest @ ..] = remarks
            && line_ends == 0
            && self.previous.is_some()
        {
            (comment, line_ends, remarks) = (Some(first.span), first.line_ends, rest);
        }
        // A line that only a comment broke goes on further in, unless a bracket shows where it belongs.
        let is_at_bracket = self.is(self.previous, &["}"]) || self.is(next, &["{"]) || self.closes(next);
        let indents_code = !can_break(gap) && !is_at_bracket;
        let indents_comments = indents_code || can_break(gap) && self.closes(next);

        let mut above = comment;
        let mut may_be_blank = !self.opens(self.previous);
        for (index, remark) in remarks.iter().enumerate() {
            let is_alone = remark.line_ends > 0 || next.is_none();
            if index > 0 || self.previous.is_some() {
                let indents = if is_alone { indents_comments } else { indents_code };
                self.end_line(comment.take(), may_be_blank && line_ends > 1, indents);
            }
            above = above.filter(|&above| is_alone && line_ends == 1 && self.column(above) == self.column(remark.span));
            self.items.push(if above.is_some() { Item::Sequel(remark.span) } else { Item::Text(remark.span) });
            if !is_alone {
                return self.items.push(Item::Space);
            }
            (line_ends, may_be_blank) = (remark.line_ends, true);
        }
        self.end_line(comment, may_be_blank && line_ends > 1 && next.is_some() && !self.closes(next), indents_code);
    }

    fn end_line(&mut self, comment: Option<Span>, leaves_blank: bool, indents: bool) {
        let need = if leaves_blank { Need::BlankLine } else { Need::Always };
        self.items.push(Item::Break(Break { need, comment, indents }));
    }

    fn line_ends(&self, start: u32, end: u32) -> usize {
        self.layout.source.slice(Span::new(start, end)).bytes().filter(|&byte| byte == b'\n').count()
    }

    fn column(&self, span: Span) -> u32 {
        self.layout.source.position(span.start).column
    }

    fn opens(&self, token: Option<Token>) -> bool {
        self.is(token, &["(", "[", "{"])
    }

    fn closes(&self, token: Option<Token>) -> bool {
        self.is(token, &[")", "]", "}"])
    }

    fn is(&self, token: Option<Token>, texts: &[&str]) -> bool {
        token.is_some_and(|token| texts.contains(&self.layout.source.slice(token.span)))
    }
}

fn can_break(gap: Gap) -> bool {
    !matches!(gap, Gap::Tight | Gap::Space)
}
