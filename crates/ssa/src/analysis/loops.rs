//! The natural loops of a function, and how they nest. A loop goes by the name of its header.

use quintet_source::Arena;

use super::Cfg;
use crate::ir::{BlockId, Function};

/// Which loops each block is in.
pub struct Loops {
    /// The header of the innermost loop around each block, not counting the loop that the block itself heads.
    enclosing: Arena<BlockId, Option<BlockId>>,
    depth: Arena<BlockId, u32>,
    headers: Vec<BlockId>,
}

impl Loops {
    /// The loops of `function`.
    pub fn new(function: &Function, cfg: &Cfg) -> Loops {
        let headers: Vec<BlockId> =
            cfg.order().iter().rev().copied().filter(|&block| cfg.is_loop_header(block)).collect();
        let mut enclosing = Arena::filled(function.blocks.len(), None);
        // Each finished loop is collapsed into its header, so that no block is walked twice.
        let mut outermost: Arena<BlockId, BlockId> = function.blocks.ids().collect();
        let mut pending = Vec::new();
        for &header in &headers {
            pending.extend(cfg.predecessors(header).iter().filter(|&&from| cfg.is_back_edge(from, header)));
            while let Some(mut block) = pending.pop() {
                while outermost[block] != block {
                    outermost[block] = outermost[outermost[block]];
                    block = outermost[block];
                }
                if block != header {
                    enclosing[block] = Some(header);
                    outermost[block] = header;
                    pending.extend_from_slice(cfg.predecessors(block));
                }
            }
        }

        let mut depth = Arena::filled(function.blocks.len(), 0);
        for &block in cfg.order() {
            depth[block] = enclosing[block].map_or(0, |header| depth[header]) + u32::from(cfg.is_loop_header(block));
        }
        Loops { enclosing, depth, headers }
    }

    /// Every loop, the inner before the outer.
    pub fn headers(&self) -> &[BlockId] {
        &self.headers
    }

    /// The header and the blocks, in order, of each loop that has none inside it.
    pub fn innermost_bodies(&self, cfg: &Cfg) -> Vec<(BlockId, Vec<BlockId>)> {
        let mut bodies = Arena::filled(self.depth.len(), Vec::new());
        for &block in cfg.order() {
            self.innermost(block).into_iter().for_each(|header| bodies[header].push(block));
        }
        self.headers.iter().filter_map(|&header| self.enclosing[header]).for_each(|outer| bodies[outer].clear());
        let with_body = |&header: &BlockId| (header, std::mem::take(&mut bodies[header]));
        self.headers.iter().map(with_body).filter(|(_, body)| !body.is_empty()).collect()
    }

    /// The reachable blocks, each before all that it reaches without going round a loop, and each loop's in a row.
    pub fn order(&self, cfg: &Cfg) -> Vec<BlockId> {
        // Both are stacks, with the earliest block on top.
        let mut members = Arena::filled(self.depth.len(), Vec::new());
        let mut pending = Vec::new();
        for &block in cfg.order().iter().rev() {
            self.enclosing[block].map_or(&mut pending, |header| &mut members[header]).push(block);
        }
        let next = || pending.pop().inspect(|&block| pending.append(&mut members[block]));
        std::iter::from_fn(next).collect()
    }

    /// How many loops a block is in.
    pub fn depth(&self, block: BlockId) -> u32 {
        self.depth[block]
    }

    /// The innermost loop that a block is in.
    pub fn innermost(&self, block: BlockId) -> Option<BlockId> {
        let enclosing = self.enclosing[block];
        if self.depth[block] > enclosing.map_or(0, |header| self.depth[header]) { Some(block) } else { enclosing }
    }

    /// Whether a block is in a loop, however deep.
    pub fn contains(&self, header: BlockId, block: BlockId) -> bool {
        let outwards = std::iter::successors(Some(block), |&block| self.enclosing[block]);
        outwards.take_while(|&block| self.depth[block] >= self.depth[header]).any(|block| block == header)
    }
}
