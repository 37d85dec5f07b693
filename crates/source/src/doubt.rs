//! Tells when the obvious cure for a missing or spare sign may not be what the writer meant.
//!
//! An editor applies a fix without asking. So where two cures both give a program, and the programs differ, the message
//! advises and offers no fix.

use std::ops::Range;

use crate::brackets::Bracket;
use crate::{Source, Span, TokenClass, TokenKind, Tokens};

/// Looking at no more tokens than this keeps many unbalanced brackets cheap.
const MAX_TOKENS: usize = 200;

/// Whether a closing bracket that closes nothing may lack its opening one, rather than be one too many.
pub(crate) fn may_lack_opener<K: TokenKind>(source: &Source, tokens: &Tokens<K>, closer: Span) -> bool {
    let before = source.text()[..closer.start as usize].trim_end();
    let is_doubled = before.ends_with(source.slice(closer));
    if source.slice(closer) != "}" {
        // In `a * b - (c))` and in `(a + b)) * c`, the last bracket may have been meant to end a larger operand.
        let line = source.line_span(source.position(closer.start).line);
        let [first, end] =
            [line.start, line.end].map(|offset| tokens.spans.partition_point(|span| span.start < offset));
        return !is_doubled || end - first > MAX_TOKENS || infix_operators(source, tokens, first..end) > 1;
    }
    let above = source.indentation(before.len() as u32);
    match source.indentation_before(closer) {
        Some(own) if is_doubled => above > own,
        Some(own) => above > own || own == 0,
        None => !is_doubled,
    }
}

/// Whether a bracket that is still open before the token at `end` could close at more than one place.
///
/// `(a + b * c` could be `(a + b) * c`, `f(a + b` could be `f(a) + b`, and `{ a; b;` could be `{ a; } b;`. Where the
/// contents take several lines, their indentation has decided.
pub(crate) fn may_close_earlier<K: TokenKind>(source: &Source, tokens: &Tokens<K>, opener: Span, end: usize) -> bool {
    let line = |span: Span| source.position(span.start).line;
    let first = tokens.spans.partition_point(|span| span.start < opener.start);
    if first >= end || line(opener) != line(tokens.spans[end - 1]) {
        return false;
    }
    let text = |index: usize| source.slice(tokens.spans[index]);
    if end - first > MAX_TOKENS || (first..end - 1).any(|index| text(index) == ";") {
        return true;
    }
    let follows_name =
        |index: usize| tokens.kinds[index - 1] == K::NAME && tokens.spans[index - 1].end == tokens.spans[index].start;
    let has_call = (first.max(1)..end).any(|index| text(index) == "(" && follows_name(index));
    let harmless_operators = if has_call { 0 } else { 1 };
    text(first) == "("
        && (infix_operators(source, tokens, first..end) > harmless_operators || has_spare_operand(tokens, first..end))
}

/// How many of these tokens are operators, other than one that opens a bracket as in `(+ 1 2)`.
fn infix_operators<K: TokenKind>(source: &Source, tokens: &Tokens<K>, indices: Range<usize>) -> usize {
    let is_infix = |&index: &usize| {
        tokens.kinds[index].class() == TokenClass::Operator && index > 0 && source.slice(tokens.spans[index - 1]) != "("
    };
    indices.filter(is_infix).count()
}

/// Whether an operation among these tokens has a third operand, which may belong to the operation around it:
/// `(+ 1 (* 2 3 4)` could be `(+ 1 (* 2 3) 4)`.
fn has_spare_operand<K: TokenKind>(tokens: &Tokens<K>, indices: Range<usize>) -> bool {
    /// The operator and two operands.
    const NEEDED_PARTS: usize = 3;
    // For each bracket that is open, where it is and how many parts it holds.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for index in indices {
        let bracket = Bracket::of(tokens.kinds[index]);
        if let Some(Bracket::Close(_)) = bracket {
            open.pop();
            continue;
        }
        if let Some((start, parts)) = open.last_mut() {
            *parts += 1;
            if *parts > NEEDED_PARTS && *start > 0 && tokens.kinds[*start + 1].class() == TokenClass::Operator {
                return true;
            }
        }
        if bracket.is_some() {
            open.push((index, 0));
        }
    }
    false
}

/// The `//` after a place, if what it turns into a comment reads like the rest of a statement, as in `a // 2;`.
pub(crate) fn division_as_comment<K>(source: &Source, tokens: &Tokens<K>, place: Span) -> Option<Span> {
    let comment = *tokens.comments.get(tokens.comments.partition_point(|comment| comment.start < place.end))?;
    let code = source.slice(comment).strip_prefix("//")?.split("//").next()?;
    let is_next = source.slice(place.to(comment.before())).bytes().all(|byte| byte == b' ' || byte == b'\t');
    (is_next && code.trim_end().ends_with([';', '{', '}'])).then(|| Span::new(comment.start, comment.start + 2))
}

/// The closing bracket of another shape that stands at a place, as the `]` of `(a + b]` does.
pub(crate) fn wrong_closer<K>(source: &Source, tokens: &Tokens<K>, place: Span) -> Option<Span> {
    let stray = tokens.strays.get(tokens.strays.partition_point(|stray| stray.span.start < place.end))?.span;
    source.slice(place.to(stray.before())).bytes().all(|byte| byte == b' ').then_some(stray)
}
