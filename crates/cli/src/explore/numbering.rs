//! Keeps the numbers of values and blocks the same from one pass to the next.
//!
//! The optimiser renumbers a function whenever it tidies it, so one dropped instruction would change every later line
//! of a diff. Here the lines of two versions are paired with their numbers left out. Each pair votes that the numbers
//! in the same places mean the same thing, as do the blocks around them. The strongest votes win, and what wins nothing
//! gets a number never used.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::Write;
use std::hash::Hash;

use quintet::source::Span;
use quintet::stages::ssa::ir::Line;

use super::diff::common_runs;

const MARKS: [char; 2] = [Line::VALUE_MARK, Line::BLOCK_MARK];

/// A function's lines, with their numbers taken out.
#[derive(Clone, Default, PartialEq)]
pub struct Numbered {
    lines: Vec<Pattern>,
    /// The highest number that any version has had, for each of the [`MARKS`].
    highest: [u32; 2],
}

#[derive(Clone, PartialEq)]
struct Pattern {
    /// The text, with a mark in place of each number.
    shape: String,
    names: Vec<Name>,
    span: Span,
}

/// A value or a block.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Name {
    /// An index into [`MARKS`].
    kind: usize,
    number: u32,
}

impl Numbered {
    /// Reads a marked listing.
    pub fn new(lines: impl Iterator<Item = Line>) -> Numbered {
        Numbered { lines: lines.map(Pattern::new).collect(), highest: [0; 2] }
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn to_lines(&self) -> Vec<Line> {
        self.lines.iter().map(Pattern::to_line).collect()
    }

    /// The same function, with the numbers of an earlier version wherever it has kept something of that.
    pub fn numbered_after(mut self, earlier: &Numbered) -> Numbered {
        let mut votes: Vec<_> = self.votes(earlier).into_iter().collect();
        votes.sort_by_key(|&(_, weight)| Reverse(weight));
        let (mut renamed, mut taken) = (HashMap::new(), HashSet::new());
        for ((new, old), _) in votes {
            if !renamed.contains_key(&new) && taken.insert(old) {
                renamed.insert(new, old);
            }
        }

        self.highest = earlier.highest;
        let all: BTreeSet<Name> = self.lines.iter().flat_map(|line| line.names.iter().copied()).collect();
        for name in all {
            renamed.entry(name).or_insert_with(|| {
                self.highest[name.kind] += 1;
                Name { number: self.highest[name.kind], ..name }
            });
        }
        self.lines.iter_mut().flat_map(|line| &mut line.names).for_each(|name| *name = renamed[name]);
        self
    }

    /// How strongly each name here seems to be each name of the earlier version.
    fn votes(&self, earlier: &Numbered) -> BTreeMap<(Name, Name), u32> {
        let mut votes = BTreeMap::new();
        let (old_blocks, new_blocks) = (earlier.blocks(), self.blocks());
        let mut vote = |pairs: Vec<(usize, usize)>, most_names, weight| {
            for (old, new) in pairs {
                if let (Some(old), Some(new)) = (old_blocks[old], new_blocks[new]) {
                    *votes.entry((new, old)).or_default() += weight;
                }
                for (&old, &new) in earlier.lines[old].names.iter().zip(&self.lines[new].names).take(most_names) {
                    if old.kind == new.kind {
                        *votes.entry((new, old)).or_default() += weight;
                    }
                }
            }
        };

        let (old, new) = (earlier.keys(), self.keys());
        let in_place: Vec<_> =
            common_runs(&old, &new).flat_map(|[old, new, length]| (old..old + length).zip(new..new + length)).collect();
        let mut unpaired = Unpaired { old: (0..old.len()).collect(), new: (0..new.len()).collect() };
        unpaired.remove(&in_place);
        vote(in_place, usize::MAX, 4);
        // Lines that have moved; that give their result another name; that are rewritten; that have another span.
        vote(unpaired.pair(&old, &new, |&key| key), usize::MAX, 3);
        vote(unpaired.pair(&old, &new, |&(shape, span)| (around_first_number(shape).1, span)), usize::MAX, 1);
        vote(unpaired.pair(&old, &new, |&(shape, span)| (around_first_number(shape).0, span)), 1, 2);
        vote(unpaired.pair(&old, &new, |&(shape, _)| shape), usize::MAX, 1);
        votes
    }

    /// For each instruction, the block that it stands in. The entry has no name.
    fn blocks(&self) -> Vec<Option<Name>> {
        let mut block = None;
        let step = |line: &Pattern| {
            if line.shape.starts_with(' ') {
                return block;
            }
            block = line.names.first().copied().filter(|name| MARKS[name.kind] == Line::BLOCK_MARK);
            None
        };
        self.lines.iter().map(step).collect()
    }

    /// What tells lines apart besides their numbers. A label has no span, so it borrows that of the next line.
    fn keys(&self) -> Vec<(&str, Span)> {
        let mut keys: Vec<_> = self.lines.iter().map(|line| (&*line.shape, line.span)).collect();
        for index in (1..keys.len()).rev() {
            if !keys[index - 1].0.starts_with(' ') && keys[index - 1].1 == Span::NONE {
                keys[index - 1].1 = keys[index].1;
            }
        }
        keys
    }
}

fn around_first_number(shape: &str) -> (&str, &str) {
    shape.split_at(shape.find(MARKS).unwrap_or(shape.len()))
}

/// The lines of two versions that have no partner yet.
struct Unpaired {
    old: BTreeSet<usize>,
    new: BTreeSet<usize>,
}

impl Unpaired {
    /// Pairs the lines that agree in `part`, first with first.
    fn pair<T, K: Hash + Eq>(&mut self, old: &[T], new: &[T], part: impl Fn(&T) -> K) -> Vec<(usize, usize)> {
        let mut waiting: HashMap<K, VecDeque<usize>> = HashMap::new();
        for &index in &self.old {
            waiting.entry(part(&old[index])).or_default().push_back(index);
        }
        let partner = |&index: &usize| Some((waiting.get_mut(&part(&new[index]))?.pop_front()?, index));
        let pairs: Vec<_> = self.new.iter().filter_map(partner).collect();
        self.remove(&pairs);
        pairs
    }

    fn remove(&mut self, pairs: &[(usize, usize)]) {
        for (old, new) in pairs {
            self.old.remove(old);
            self.new.remove(new);
        }
    }
}

impl Pattern {
    fn new(Line { text, span }: Line) -> Pattern {
        let (mut shape, mut names, mut rest) = (String::new(), Vec::new(), &*text);
        while let Some(at) = rest.find(MARKS) {
            let kind = usize::from(rest[at..].starts_with(MARKS[1]));
            let (before, after) = rest.split_at(at + 1);
            rest = after.trim_start_matches(|it: char| it.is_ascii_digit());
            let number = after[..after.len() - rest.len()].parse().expect("a number follows each mark");
            shape += before;
            names.push(Name { kind, number });
        }
        Pattern { shape: shape + rest, names, span }
    }

    fn to_line(&self) -> Line {
        let (mut text, mut names) = (String::new(), self.names.iter());
        for piece in self.shape.split(MARKS) {
            text += piece;
            if let Some(name) = names.next() {
                _ = write!(text, "{}", name.number);
            }
        }
        Line { text, span: self.span }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The last of some versions of a function, whose lines are separated by `;`.
    fn follow(versions: &[&str]) -> String {
        let read = |text: &str| {
            let marked = text.replace('%', &format!("%{}", MARKS[0])).replace('b', &format!("b{}", MARKS[1]));
            Numbered::new(marked.split(';').map(|line| Line { text: line.to_owned(), span: Span::NONE }))
        };
        let last = versions.iter().fold(Numbered::default(), |earlier, text| read(text).numbered_after(&earlier));
        last.to_lines().into_iter().map(|line| line.text).collect::<Vec<_>>().join(";")
    }

    #[test]
    fn a_dropped_line_renumbers_nothing() {
        let versions = [
            "f(%1); %2 = %1 * 0; %3 = %1 + 1; goto b1;b1:; goto b2;b2(%4):; return %3 - %4",
            "f(%0); %1 = %0 + 1; goto b1;b1(%2):; return %1 - %2",
        ];
        assert_eq!(follow(&versions), "f(%1); %3 = %1 + 1; goto b2;b2(%4):; return %3 - %4");
    }

    #[test]
    fn a_rewritten_value_keeps_its_number_and_a_new_one_gets_an_unused_number() {
        let versions = [
            "f(%1); %2 = %1 / 2; %3 = -%1; print %2",
            "f(%0); %1 = %0 / 2; print %1",
            "f(%0); %1 = %0 >> 1; print %1; %2 = read",
        ];
        assert_eq!(follow(&versions), "f(%1); %2 = %1 >> 1; print %2; %4 = read");
    }

    #[test]
    fn two_copies_of_a_value_never_share_a_number() {
        let versions = [" %1 = read; print %1", " %1 = read; print %1; %2 = read; print %2"];
        assert_eq!(follow(&versions), versions[1]);
    }
}
