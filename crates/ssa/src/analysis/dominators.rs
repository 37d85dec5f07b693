//! The dominator tree.
//!
//! Flow graphs here are reducible, so one walk over the forward edges is exact: a block's parent is the common ancestor of
//! its predecessors. This is Cooper, Harvey and Kennedy's "A Simple, Fast Dominance Algorithm" without its iteration.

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
        let mut tree = GrowingTree::new(function);
        for &block in rest {
            let forward = cfg.predecessors(block).iter().copied().filter(|&from| !cfg.is_back_edge(from, block));
            tree.attach(block, forward.reduce(|a, b| tree.common_ancestor(a, b)).unwrap_or(entry));
        }
        let parent: Arena<BlockId, BlockId> = tree.nodes.items().iter().map(|node| node.parent).collect();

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

/// A tree that grows at its leaves, and finds a common ancestor in logarithmic time.
///
/// Besides its parent, each node has a *jump* to an ancestor further up. The lengths of the jumps follow the skew binary
/// numbers, as in Myers's "An applicative random-access stack", and depend only on the depth.
struct GrowingTree {
    nodes: Arena<BlockId, Node>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: BlockId,
    jump: BlockId,
    depth: u32,
}

impl GrowingTree {
    fn new(function: &Function) -> GrowingTree {
        let root = Node { parent: function.entry(), jump: function.entry(), depth: 0 };
        GrowingTree { nodes: Arena::filled(function.blocks.len(), root) }
    }

    fn attach(&mut self, block: BlockId, parent: BlockId) {
        let near = self.nodes[parent];
        let middle = self.nodes[near.jump];
        let far = self.nodes[middle.jump];
        // Two jumps of one length in a row make one that is more than twice as long.
        let jump = if near.depth - middle.depth == middle.depth - far.depth { middle.jump } else { parent };
        self.nodes[block] = Node { parent, jump, depth: near.depth + 1 };
    }

    fn common_ancestor(&self, a: BlockId, b: BlockId) -> BlockId {
        let depth = self.nodes[a].depth.min(self.nodes[b].depth);
        let [mut a, mut b] = [a, b].map(|block| self.ancestor_at(block, depth));
        while a != b {
            let (left, right) = (self.nodes[a], self.nodes[b]);
            (a, b) = if left.jump == right.jump { (left.parent, right.parent) } else { (left.jump, right.jump) };
        }
        a
    }

    fn ancestor_at(&self, mut block: BlockId, depth: u32) -> BlockId {
        while self.nodes[block].depth > depth {
            let node = self.nodes[block];
            block = if self.nodes[node.jump].depth >= depth { node.jump } else { node.parent };
        }
        block
    }
}
