//! Finds the culprit when brackets do not balance, before the parser starts.
//!
//! Counting alone blames the outermost bracket, and notices at the end of the file. Indentation shows what the writer
//! meant: a bracket should have closed before the first line that is indented no deeper than its own.

use crate::source::indentation_width;
use crate::{Span, TokenKind, Tokens};

pub(crate) const OPENERS: [&str; 3] = ["(", "[", "{"];
pub(crate) const CLOSERS: [&str; 3] = [")", "]", "}"];

/// A bracket, with its shape as an index into [`OPENERS`] and [`CLOSERS`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bracket {
    Open(usize),
    Close(usize),
}

impl Bracket {
    #[inline]
    pub(crate) fn of<K: TokenKind>(kind: K) -> Option<Bracket> {
        let table = const { &Bracket::table(K::SPELLINGS) };
        table[usize::from(kind.index())]
    }

    const fn table(spellings: &[&str]) -> [Option<Bracket>; 256] {
        let (mut table, mut index) = ([None; 256], 0);
        while index < spellings.len() {
            table[index] = Bracket::spelt(spellings[index]);
            index += 1;
        }
        table
    }

    const fn spelt(spelling: &str) -> Option<Bracket> {
        match spelling.as_bytes() {
            b"(" => Some(Bracket::Open(0)),
            b"[" => Some(Bracket::Open(1)),
            b"{" => Some(Bracket::Open(2)),
            b")" => Some(Bracket::Close(0)),
            b"]" => Some(Bracket::Close(1)),
            b"}" => Some(Bracket::Close(2)),
            _ => None,
        }
    }
}

/// A closing bracket that closes nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stray {
    pub span: Span,
    pub shape: usize,
}

/// Notes the unclosed brackets and takes out the stray ones. The others then nest properly.
pub(crate) fn balance<K: TokenKind>(tokens: &mut Tokens<K>, text: &str) {
    if !is_balanced(&tokens.kinds) {
        repair(tokens, text);
    }
}

fn is_balanced<K: TokenKind>(kinds: &[K]) -> bool {
    const CHUNK: usize = 256;
    let (mut open, mut brackets) = (Vec::new(), [K::END; CHUNK]);
    for chunk in kinds.chunks(CHUNK) {
        // No processor can guess which tokens are brackets, so they are picked out without a branch.
        let mut count = 0;
        for &kind in chunk {
            brackets[count] = kind;
            count += usize::from(Bracket::of(kind).is_some());
        }
        for &kind in &brackets[..count] {
            match Bracket::of(kind) {
                Some(Bracket::Open(shape)) => open.push(shape as u8),
                Some(Bracket::Close(shape)) if open.pop() == Some(shape as u8) => {}
                _ => return false,
            }
        }
    }
    open.is_empty()
}

#[cold]
fn repair<K: TokenKind>(tokens: &mut Tokens<K>, text: &str) {
    let mut matcher = Matcher::default();
    for bracket in tokens.kinds.iter().filter_map(|&kind| Bracket::of(kind)) {
        match bracket {
            Bracket::Open(shape) => matcher.surplus[shape] += 1,
            Bracket::Close(shape) => matcher.surplus[shape] -= 1,
        }
    }

    let mut previous_end = 0;
    for index in 0..tokens.kinds.len() {
        let (kind, span) = (tokens.kinds[index], tokens.spans[index]);
        let bracket = Bracket::of(kind);
        let line_start = text[previous_end..span.start as usize].rsplit_once('\n');
        if let Some((_, indentation)) = line_start {
            matcher.start_line(indentation_width(indentation), bracket);
        }
        previous_end = span.end as usize;
        match bracket {
            Some(Bracket::Open(shape)) => matcher.open(shape),
            Some(Bracket::Close(shape)) if !matcher.close(shape, line_start.is_some()) => {
                matcher.surplus[shape] += 1;
                tokens.strays.push(Stray { span, shape });
                continue;
            }
            _ if kind == K::END => (0..matcher.open.len()).for_each(|_| matcher.give_up()),
            _ => {}
        }
        (tokens.kinds[matcher.here as usize], tokens.spans[matcher.here as usize]) = (kind, span);
        matcher.here += 1;
    }
    tokens.kinds.truncate(matcher.here as usize);
    tokens.spans.truncate(matcher.here as usize);
    matcher.unclosed.sort_unstable();
    tokens.unclosed = matcher.unclosed;
}

#[derive(Default)]
struct Matcher {
    /// For each shape, how many more open than close. Indentation is trusted only to explain these.
    surplus: [i32; 3],
    open: Vec<Opener>,
    unclosed: Vec<(u32, u32)>,
    /// The index of the current token, strays not counted.
    here: u32,
    indentation: usize,
}

struct Opener {
    token: u32,
    shape: usize,
    indentation: usize,
    /// Its contents start on the next line and are not indented, so their indentation says nothing.
    is_flush: bool,
}

impl Matcher {
    fn start_line(&mut self, indentation: usize, first: Option<Bracket>) {
        self.indentation = indentation;
        while let Some(last) = self.open.last_mut() {
            last.is_flush |= last.token + 1 == self.here && indentation == last.indentation;
            let is_inside = indentation > last.indentation
                || indentation == last.indentation && (last.is_flush || first == Some(Bracket::Close(last.shape)));
            if is_inside || self.surplus[last.shape] <= 0 {
                break;
            }
            self.give_up();
        }
    }

    fn open(&mut self, shape: usize) {
        self.open.push(Opener { token: self.here, shape, indentation: self.indentation, is_flush: false });
    }

    /// Whether this closing bracket has an opening one.
    fn close(&mut self, shape: usize, starts_line: bool) -> bool {
        let is_spare = self.surplus[shape] < 0;
        while let Some(last) = self.open.last() {
            if is_spare && (last.shape != shape || starts_line && self.indentation > last.indentation) {
                return false;
            }
            if last.shape == shape {
                // What follows on this line continues the line on which the bracket opened.
                self.indentation = self.indentation.min(last.indentation);
                self.open.pop();
                return true;
            }
            self.give_up();
        }
        false
    }

    /// Decides that the innermost open bracket should have closed by now.
    fn give_up(&mut self) {
        if let Some(opener) = self.open.pop() {
            self.surplus[opener.shape] -= 1;
            self.unclosed.push((opener.token, self.here));
        }
    }
}
