//! The dominator tree.
//!
//! Flow graphs here are reducible, so one pass of Cooper, Harvey and Kennedy's "A Simple, Fast Dominance Algorithm"
//! over the forward edges is exact.

use quintet_source::Arena;

use super::{Cfg, Loops};
use crate::ir::{BlockId, Function};

/// Which blocks every path to a block goes through.
pub struct Dominators {
    parent: Arena<BlockId, BlockId>,
    /// Each block's place in `preorder`, and the size of its subtree.
    subtree: Arena<BlockId, (u32, u32)>,
    preorder: Vec<BlockId>,
}

impl Dominators {
    /// The dominator tree of `function`.
    pub fn new(function: &Function, cfg: &Cfg) -> Dominators {
        let entry = function.entry();
        let rest = &cfg.order()[1..];
        let mut parent = Arena::filled(function.blocks.len(), entry);
        for &block in rest {
            // From the last predecessor to the first, so that a long `else if` chain is climbed only once.
            let forward = cfg.predecessors(block).iter().rev().copied().filter(|&from| !cfg.is_back_edge(from, block));
            let common = forward.reduce(|mut a, mut b| {
                while a != b {
                    if cfg.rank(a) > cfg.rank(b) { a = parent[a] } else { b = parent[b] }
                }
                a
            });
            parent[block] = common.unwrap_or(entry);
        }

        let mut subtree = Arena::filled(function.blocks.len(), (0, 1));
        for &block in rest.iter().rev() {
            subtree[parent[block]].1 += subtree[block].1;
        }
        let mut preorder = vec![entry; cfg.order().len()];
        let mut next_free: Arena<BlockId, u32> = Arena::filled(function.blocks.len(), 1);
        for &block in rest {
            let place = next_free[parent[block]];
            next_free[parent[block]] += subtree[block].1;
            next_free[block] = place + 1;
            subtree[block].0 = place;
            preorder[place as usize] = block;
        }
        Dominators { parent, subtree, preorder }
    }

    /// The nearest other block that dominates this one. The entry is its own.
    pub fn parent(&self, block: BlockId) -> BlockId {
        self.parent[block]
    }

    /// Whether every path to `block` goes through `dominator`. A block dominates itself.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let (first, size) = self.subtree[dominator];
        (first..first + size).contains(&self.subtree[block].0)
    }

    /// A block whose edge goes back into a loop that can also be entered elsewhere. With one, the graph is not
    /// reducible, and this tree is not to be trusted.
    pub fn second_entrance(&self, cfg: &Cfg) -> Option<BlockId> {
        cfg.order().iter().find_map(|&to| {
            cfg.predecessors(to).iter().copied().find(|&from| cfg.is_back_edge(from, to) && !self.dominates(to, from))
        })
    }

    /// The nearest block in no loop that dominates all of these, if there are any.
    pub fn last_outside_loops(&self, loops: &Loops, blocks: impl IntoIterator<Item = BlockId>) -> Option<BlockId> {
        blocks.into_iter().fold(None, |common, other| {
            let mut above = std::iter::successors(common.or(Some(other)), |&block| Some(self.parent(block)));
            above.find(|&block| self.dominates(block, other) && loops.depth(block) == 0)
        })
    }

    /// The reachable blocks, each followed by all that it dominates. This too is a reverse postorder.
    pub fn preorder(&self) -> &[BlockId] {
        &self.preorder
    }

    /// The blocks whose [`parent`](Self::parent) this is, in reverse postorder.
    pub fn children(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        let (first, size) = self.subtree[block];
        let child_at = move |place: u32| (place < first + size).then(|| self.preorder[place as usize]);
        std::iter::successors(child_at(first + 1), move |&child| {
            child_at(self.subtree[child].0 + self.subtree[child].1)
        })
    }
}
