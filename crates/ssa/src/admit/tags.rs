//! Follows which tags a case can still have, on a walk down the dominator tree.
//!
//! ```text
//! t = tag(c)                          c has 0, 1 or 2: all that its shape is made with
//! switch t [0: b1] else b2            in b1 it has 0, and in b2 1 or 2
//! b2: is_one = t == 1
//!     if is_one goto b3 else b4       in b4 it has 2, by elimination
//! ```
//!
//! Cost: linear, since only a short list of tags is ever sifted.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::findings::Findings;
use crate::analysis::{Cfg, Dominators};
use crate::ir::{Binary, BlockId, Exit, Function, FunctionId, High, Op, Switch, Value};

/// Tags are ruled out one by one only from a list that is no longer than this.
const LONGEST_SIFTED: usize = 256;

/// Some tags, which many values may share.
type List = Rc<[u32]>;

pub struct Tags<'a> {
    findings: &'a Findings,
    id: FunctionId,
    cfg: &'a Cfg,
    dominators: &'a Dominators,
    /// For each case, what has been found on the way here and in which block, the latest last.
    narrowed: FxHashMap<Value, Vec<(BlockId, List)>>,
    /// What the only edge into a block says of a case.
    on_entry: FxHashMap<BlockId, (Value, List)>,
}

impl<'a> Tags<'a> {
    pub fn new(findings: &'a Findings, id: FunctionId, cfg: &'a Cfg, dominators: &'a Dominators) -> Tags<'a> {
        Tags { findings, id, cfg, dominators, narrowed: FxHashMap::default(), on_entry: FxHashMap::default() }
    }

    /// Whether a case can have no other tag here. If it can have none at all, this block never runs.
    pub fn is_sure(&mut self, case: Value, tag: u32, block: BlockId) -> bool {
        self.possible(case, block).iter().all(|&possible| possible == tag)
    }

    /// Notes that a case has one of these tags from here on.
    pub fn narrow(&mut self, case: Value, tags: List, block: BlockId) {
        self.way_to(case, block).push((block, tags));
    }

    pub fn enter(&mut self, block: BlockId) {
        if let Some((case, tags)) = self.on_entry.remove(&block) {
            self.narrow(case, tags, block);
        }
    }

    pub fn require(&mut self, function: &Function, test: Value, block: BlockId) {
        if let Some((case, tags)) = self.passing(function, test, true, block) {
            self.narrow(case, tags, block);
        }
    }

    pub fn leave(&mut self, function: &Function, block: BlockId) {
        let exit = &function[block].exit;
        let by_edge = match *exit {
            Exit::Branch(test, _) => [true, false].map(|truth| self.passing(function, test, truth, block)).into(),
            Exit::Switch(value, ref switch) => self.switched(function, value, switch, block),
            _ => return,
        };
        for (edge, found) in exit.edges().iter().zip(by_edge) {
            if !self.cfg.is_back_edge(block, edge.to) && self.cfg.only_entrance(edge.to) == Some(block) {
                self.on_entry.extend(found.map(|found| (edge.to, found)));
            }
        }
    }

    /// The case whose tag a test looks at, and the tags for which the test has this truth.
    fn passing(&mut self, function: &Function, test: Value, truth: bool, block: BlockId) -> Option<(Value, List)> {
        let TagTest { case, binary, constant, is_tag_first } = TagTest::of(function, test)?;
        if binary == if truth { Binary::Eq } else { Binary::Ne } {
            return Some((case, u32::try_from(constant).ok().into_iter().collect()));
        }
        let result = |tag| if is_tag_first { binary.apply(tag, constant) } else { binary.apply(constant, tag) };
        Some((case, self.sift(case, block, |tag| (result(tag) != 0) == truth)?))
    }

    /// For each edge of a switch on a tag, the case and the tags that take that edge.
    fn switched(
        &mut self,
        function: &Function,
        value: Value,
        switch: &Switch,
        block: BlockId,
    ) -> Vec<Option<(Value, List)>> {
        // The table may start at any tag.
        let from_tag = |(tag, first)| Some((tag, function.as_const(first)?));
        let (tag, first) = function.as_binary(value, Binary::Sub).and_then(from_tag).unwrap_or((value, 0));
        let Some(case) = case_of(function, tag) else { return Vec::new() };
        let last = switch.edges.len() - 1;
        let mut listed = vec![Vec::new(); last + 1];
        for (entry, &edge) in (0..).zip(&switch.table) {
            listed[edge as usize].extend(u32::try_from(first.wrapping_add(entry)));
        }
        let others = self.sift(case, block, |tag| switch.taken_by(tag.wrapping_sub(first)) == last);
        let listed = listed.into_iter().take(last).map(|tags| Some(tags.into()));
        listed.chain([others]).map(|tags| Some((case, tags?))).collect()
    }

    fn sift(&mut self, case: Value, block: BlockId, keep: impl Fn(i64) -> bool) -> Option<List> {
        let possible = self.possible(case, block);
        (possible.len() <= LONGEST_SIFTED).then(|| possible.iter().copied().filter(|&tag| keep(tag.into())).collect())
    }

    fn possible(&mut self, case: Value, block: BlockId) -> List {
        let latest = self.way_to(case, block).last().map(|(_, tags)| tags.clone());
        latest.unwrap_or_else(|| self.findings.tags[&(self.id, case)].clone())
    }

    /// What has been found of a case in the blocks that dominate this one. In preorder, the rest is not needed again.
    fn way_to(&mut self, case: Value, block: BlockId) -> &mut Vec<(BlockId, List)> {
        let way = self.narrowed.entry(case).or_default();
        while way.pop_if(|&mut (earlier, _)| !self.dominators.dominates(earlier, block)).is_some() {}
        way
    }
}

/// An operation on a case's tag and a constant.
struct TagTest {
    case: Value,
    binary: Binary,
    constant: i64,
    is_tag_first: bool,
}

impl TagTest {
    fn of(function: &Function, test: Value) -> Option<TagTest> {
        if let Some(case) = case_of(function, test) {
            return Some(TagTest { case, binary: Binary::Ne, constant: 0, is_tag_first: true });
        }
        let (Op::Binary(binary), &[left, right]) = (function[test].op, &function[test].args[..]) else { return None };
        [(left, right, true), (right, left, false)].into_iter().find_map(|(tag, other, is_tag_first)| {
            Some(TagTest { case: case_of(function, tag)?, binary, constant: function.as_const(other)?, is_tag_first })
        })
    }
}

/// The case of which a value is the tag.
fn case_of(function: &Function, tag: Value) -> Option<Value> {
    (function[tag].op == High::Tag.into()).then(|| function[tag].args[0])
}
