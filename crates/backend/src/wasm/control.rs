//! Turns a function's flow graph into nested `block`, `loop` and `if`.
//!
//! This is Ramsey's "Beyond Relooper", with a list of steps in place of recursion. It walks the dominator tree: a block
//! that one edge enters is written where that edge is, and one that several enter follows a `block` which they leave.
//! Control never runs into an `end`.

use quintet_source::Arena;
use quintet_ssa::analysis::{Cfg, Dominators};
use quintet_ssa::ir::{BlockId, Edge, Exit, Function, Module, Switch, Value};
use wasm_encoder::BlockType;

use super::instructions::Writer;
use super::{Tables, value_type};
use crate::variables::{Sharing, Variables};

/// The code of one function.
pub fn translate(module: &Module, function: &Function, tables: &mut Tables) -> wasm_encoder::Function {
    let cfg = Cfg::new(function);
    let variables = Variables::new(function, &cfg, Sharing::Freely);
    let locals = variables.classes.items()[function.params().len()..].iter().copied().map(value_type);
    let code = wasm_encoder::Function::new_with_locals_types(locals);
    let mut nester = Nester {
        function,
        dominators: Dominators::new(function, &cfg),
        cfg,
        variables: &variables,
        writer: Writer { module, function, variables: &variables, tables, code },
        steps: vec![Step::Subtree(function.entry())],
        depth: 0,
        labels: Arena::filled(function.blocks.len(), 0),
    };
    while let Some(step) = nester.steps.pop() {
        match step {
            Step::Subtree(block) => nester.subtree(block),
            Step::Edge(from, edge) => nester.edge(from, edge),
            Step::End => {
                nester.writer.sink().end();
                nester.depth -= 1;
            }
        }
    }
    nester.writer.sink().unreachable().end();
    nester.writer.code
}

/// Something still to write.
enum Step<'a> {
    /// A block and all that it dominates.
    Subtree(BlockId),
    Edge(BlockId, &'a Edge),
    End,
}

struct Nester<'a> {
    function: &'a Function,
    cfg: Cfg,
    dominators: Dominators,
    variables: &'a Variables<'a>,
    writer: Writer<'a>,
    /// The last is next.
    steps: Vec<Step<'a>>,
    /// How many constructs are open.
    depth: u32,
    /// The depth of the construct by which a `br` reaches each block: a `block` until it is written, then its `loop`.
    labels: Arena<BlockId, u32>,
}

impl<'a> Nester<'a> {
    fn subtree(&mut self, id: BlockId) {
        if self.cfg.is_loop_header(id) {
            self.writer.sink().loop_(BlockType::Empty);
            self.labels[id] = self.open();
        }
        let merges: Vec<_> = self.dominators.children(id).filter(|&child| self.is_merge(child)).collect();
        for &merge in merges.iter().rev() {
            self.writer.sink().block(BlockType::Empty);
            self.steps.push(Step::Subtree(merge));
            self.labels[merge] = self.open();
        }

        let block = &self.function[id];
        for value in self.variables.instructions(block) {
            self.writer.instruction(value);
        }
        match &block.exit {
            Exit::Jump(edge) => self.steps.push(Step::Edge(id, edge)),
            Exit::Branch(test, [yes, no]) => {
                let (expected, label, taken, other) = match (self.bare_label(id, yes), self.bare_label(id, no)) {
                    (None, Some(label)) => (false, Some(label), no, yes),
                    (label, _) => (true, label, yes, no),
                };
                self.writer.condition(*test, expected);
                self.steps.push(Step::Edge(id, other));
                if let Some(label) = label {
                    self.writer.sink().br_if(label);
                } else {
                    self.writer.sink().if_(BlockType::Empty);
                    self.open();
                    self.steps.push(Step::Edge(id, taken));
                }
            }
            Exit::Switch(value, switch) => self.switch(id, *value, switch),
            Exit::Return(values) => _ = self.writer.push_all(values).return_(),
            Exit::TailCall(callee, args) => self.writer.tail_call(*callee, args),
            Exit::Unreachable => _ = self.writer.sink().unreachable(),
        }
    }

    /// An edge that is more than a `br` is written after a `block` of its own, which the table leaves.
    fn switch(&mut self, from: BlockId, value: Value, Switch { table, edges }: &'a Switch) {
        let mut depths = vec![0; edges.len()];
        for (edge, depth) in edges.iter().zip(&mut depths).rev() {
            *depth = if self.bare_label(from, edge).is_some() {
                self.labels[edge.to]
            } else {
                self.writer.sink().block(BlockType::Empty);
                self.steps.push(Step::Edge(from, edge));
                self.open()
            };
        }
        // A table looks at only 32 bits, so a value outside it is replaced by its length.
        let label = |edge: usize| self.depth - depths[edge];
        self.writer.push(value).i32_wrap_i64().i32_const(table.len() as i32);
        self.writer.push(value).i64_const(table.len() as i64).i64_lt_u().select();
        self.writer.sink().br_table(table.iter().map(|&edge| label(edge as usize)), label(edges.len() - 1));
    }

    fn edge(&mut self, from: BlockId, edge: &Edge) {
        let moves = self.variables.moves(edge);
        for &(_, value) in &moves {
            self.writer.push(value);
        }
        for &(variable, _) in moves.iter().rev() {
            self.writer.sink().local_set(variable.number());
        }
        match self.label(from, edge) {
            Some(label) => _ = self.writer.sink().br(label),
            None => self.steps.push(Step::Subtree(edge.to)),
        }
    }

    /// Notes that a construct has opened, to end after the steps that are pushed from now on. Gives its depth.
    fn open(&mut self) -> u32 {
        self.steps.push(Step::End);
        self.depth += 1;
        self.depth
    }

    /// The operand of the `br` that follows an edge, unless its block is to be written in place.
    fn label(&self, from: BlockId, edge: &Edge) -> Option<u32> {
        (self.cfg.is_back_edge(from, edge.to) || self.is_merge(edge.to)).then(|| self.depth - self.labels[edge.to])
    }

    /// The same, if that `br` is all there is to the edge.
    fn bare_label(&self, from: BlockId, edge: &Edge) -> Option<u32> {
        self.label(from, edge).filter(|_| self.variables.moves(edge).is_empty())
    }

    /// Whether several forward edges enter a block.
    fn is_merge(&self, block: BlockId) -> bool {
        self.cfg.predecessors(block).get(1).is_some_and(|&second| !self.cfg.is_back_edge(second, block))
    }
}
