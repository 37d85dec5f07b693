//! The flow graph of a function: an order for its blocks, and their predecessors.

use quintet_source::Arena;
use smallvec::SmallVec;

use crate::ir::{BlockId, Function, Value};

const UNREACHED: u32 = u32::MAX;

/// The reachable blocks in reverse postorder, and the edges into each.
pub struct Cfg {
    order: Vec<BlockId>,
    rank: Arena<BlockId, u32>,
    predecessors: Arena<BlockId, SmallVec<[BlockId; 4]>>,
}

impl Cfg {
    /// The flow graph of `function`.
    pub fn new(function: &Function) -> Cfg {
        let mut rank = Arena::filled(function.blocks.len(), UNREACHED);
        let mut order = Vec::with_capacity(function.blocks.len());
        // The last edge is followed first, so that the first comes next in the reversed order.
        let mut path = vec![(function.entry(), function[function.entry()].exit.edges())];
        while let Some((block, edges)) = path.last_mut() {
            match edges.split_off_last() {
                Some(edge) if rank[edge.to] == UNREACHED => {
                    rank[edge.to] = 0;
                    path.push((edge.to, function[edge.to].exit.edges()));
                }
                Some(_) => {}
                None => {
                    order.push(*block);
                    path.pop();
                }
            }
        }
        order.reverse();

        let mut predecessors: Arena<BlockId, SmallVec<_>> = Arena::filled(function.blocks.len(), SmallVec::new());
        for (place, &block) in order.iter().enumerate() {
            rank[block] = place as u32;
            for edge in function[block].exit.edges() {
                predecessors[edge.to].push(block);
            }
        }
        Cfg { order, rank, predecessors }
    }

    /// The reachable blocks, each before all that it reaches without going round a loop.
    pub fn order(&self) -> &[BlockId] {
        &self.order
    }

    /// A reachable block's place in that order.
    pub fn rank(&self, block: BlockId) -> usize {
        self.rank[block] as usize
    }

    /// Whether the entry reaches the block.
    pub fn is_reachable(&self, block: BlockId) -> bool {
        self.rank[block] != UNREACHED
    }

    /// The reachable blocks that lead to this one, in order, once for each edge.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block]
    }

    /// The block that leads to this one, if only one edge does so without going round a loop.
    pub fn only_entrance(&self, block: BlockId) -> Option<BlockId> {
        match *self.predecessors(block) {
            [from] => Some(from),
            [from, next, ..] if self.is_back_edge(next, block) => Some(from),
            _ => None,
        }
    }

    /// What each edge into a block passes for one of its parameters, and from where.
    pub fn arguments(
        &self,
        function: &Function,
        block: BlockId,
        param: Value,
    ) -> impl Iterator<Item = (BlockId, Value)> {
        // Unless a pass has added some, the parameters are in order. A block may have very many.
        let params = &function[block].params;
        let place = params.binary_search(&param).ok().or_else(|| params.iter().position(|&other| other == param));
        let place = place.expect("the block's parameter");
        self.predecessors(block).iter().flat_map(move |&from| {
            let edges = function[from].exit.edges().iter().filter(move |edge| edge.to == block);
            edges.map(move |edge| (from, edge.args[place]))
        })
    }

    /// Whether an edge goes back to the head of a loop.
    pub fn is_back_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.rank[to] <= self.rank[from]
    }

    /// Whether some edge goes back to this block.
    pub fn is_loop_header(&self, block: BlockId) -> bool {
        self.predecessors[block].last().is_some_and(|&last| self.is_back_edge(last, block))
    }
}
