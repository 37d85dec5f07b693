//! Copies code, within a function or from one into another.

use quintet_source::{Arena, Id, Span};
use rustc_hash::FxHashMap;

use super::{Aliases, Cursor, rewrite};
use crate::ir::{BlockId, CallSite, Edge, Exit, Function, High, Inst, Op, Value, Values};

/// Copies instructions within a function, and remembers what stands for each in the copy.
#[derive(Default)]
pub struct Copier {
    copies: FxHashMap<Value, Value>,
}

impl Copier {
    /// A copier for which `originals` are `copies`.
    pub fn new(originals: &[Value], copies: &[Value]) -> Copier {
        Copier { copies: originals.iter().copied().zip(copies.iter().copied()).collect() }
    }

    /// What stands for a value in the copy.
    pub fn get(&self, value: Value) -> Value {
        self.copies.get(&value).copied().unwrap_or(value)
    }

    /// Copies instructions to the cursor.
    pub fn body(&mut self, cursor: &mut Cursor, body: &[Value]) {
        for &value in body {
            let mut inst = cursor.function[value].clone();
            inst.args.iter_mut().for_each(|arg| *arg = self.get(*arg));
            let copy = cursor.function.values.push(inst);
            cursor.place(copy);
            self.copies.insert(value, copy);
        }
    }

    /// The copy of an exit. It leads to the same blocks.
    pub fn exit(&self, exit: &Exit) -> Exit {
        let mut exit = exit.clone();
        exit.operands_mut().for_each(|operand| *operand = self.get(*operand));
        exit
    }

    /// Copies blocks that are in order, and gives the copies. Edges among them lead to the copies. No other block may use
    /// their values.
    pub fn blocks(mut self, function: &mut Function, blocks: &[BlockId]) -> Vec<BlockId> {
        let copies: Vec<BlockId> = blocks.iter().map(|_| function.add_block()).collect();
        for (&original, &copy) in blocks.iter().zip(&copies) {
            let block = function[original].clone();
            function[copy].cold = block.cold;
            for &param in &block.params {
                self.copies.insert(param, function.add_param(copy, function[param].ty, function[param].name));
            }
            let mut cursor = Cursor { function, block: copy, span: block.span };
            self.body(&mut cursor, &block.body);
            let mut exit = self.exit(&block.exit);
            for edge in exit.edges_mut() {
                edge.to = blocks.iter().position(|&other| other == edge.to).map_or(edge.to, |place| copies[place]);
            }
            cursor.exit(exit);
        }
        copies
    }

    /// Replaces the jump at the cursor by a copy of the block that it leads to. Nothing outside that block may use
    /// its values: see [`localise`](super::localise).
    pub fn follow(cursor: &mut Cursor, edge: &Edge) {
        let block = cursor.function[edge.to].clone();
        let mut copier = Copier::new(&block.params, &edge.args);
        copier.body(cursor, &block.body);
        cursor.span = block.span;
        cursor.exit(copier.exit(&block.exit));
    }
}

/// Replaces calls by the bodies that `choose` gives for them, and says whether there were any.
pub fn inline_calls<'a>(
    function: &mut Function,
    mut choose: impl FnMut(&Function, CallSite) -> Option<&'a Function>,
) -> bool {
    let mut aliases = Aliases::default();
    let mut changed = false;
    for block in function.blocks.ids() {
        let chosen = function.calls_in(block).filter_map(|call| Some((call.value, choose(function, call)?)));
        let mut chosen = chosen.collect::<Vec<_>>().into_iter().peekable();
        if chosen.peek().is_none() {
            continue;
        }
        changed = true;
        let mut at = rewrite(function, block, |at, value| match chosen.next_if(|&(call, _)| call == Some(value)) {
            Some((_, callee)) => {
                let results = inline_call(at, callee, &at.function[value].args.clone());
                aliases.set_results(at.function, value, &results);
            }
            None if aliases.replaces(value) => {}
            None => at.place(value),
        });
        if let (Some((_, callee)), Exit::TailCall(_, args)) = (chosen.next(), at.function[at.block].exit.clone()) {
            _ = splice(&mut at, callee, &args);
        }
    }
    aliases.apply(function);
    changed
}

/// Copies `callee` to the cursor, which moves on to where it returns. Gives its results.
fn inline_call(at: &mut Cursor, callee: &Function, args: &[Value]) -> Values {
    let (after, results) = at.block_with(&callee.results);
    for block in splice(at, callee, args) {
        let mut inside = Cursor::new(at.function, block);
        match inside.function[block].exit.clone() {
            Exit::Return(values) => inside.jump(after, &values),
            Exit::TailCall(next, args) => {
                let values = inside.call(next, &args, &callee.results);
                inside.jump(after, &values);
            }
            _ => {}
        }
    }
    at.block = after;
    results
}

/// Ends the cursor's block with a jump into a copy of `callee`, whose returns and tail calls are left as they are.
///
/// Gives the copy's blocks.
fn splice(cursor: &mut Cursor, callee: &Function, args: &[Value]) -> impl Iterator<Item = BlockId> + Clone + use<> {
    let function = &mut *cursor.function;
    let first = function.blocks.len();
    // The runtime and a front end's helpers have no place in the source, so their code takes that of the call.
    let place = |own: Span| if own == Span::NONE { cursor.span } else { own };
    let copy_of = move |block: BlockId| BlockId::new(first + block.index());
    let copies: Arena<Value, Value> = callee
        .values
        .items()
        .iter()
        .map(|inst| {
            if inst.op.is_unplaced() {
                function.unplaced(inst.op)
            } else {
                // Inlining must not change what an error says.
                let span = if names_its_place(inst.op) { inst.span } else { place(inst.span) };
                function.values.push(Inst { args: Values::new(), span, ..*inst })
            }
        })
        .collect();
    for block in callee.blocks.items() {
        let mut block = block.clone();
        block.span = place(block.span);
        for value in block.params.iter_mut().chain(&mut block.body) {
            function[copies[*value]].args = callee[*value].args.iter().map(|&arg| copies[arg]).collect();
            *value = copies[*value];
        }
        block.exit.operands_mut().for_each(|operand| *operand = copies[*operand]);
        block.exit.edges_mut().iter_mut().for_each(|edge| edge.to = copy_of(edge.to));
        function.blocks.push(block);
    }
    cursor.jump(copy_of(callee.entry()), args);
    callee.blocks.ids().map(copy_of)
}

/// Whether an operation can fail with an error that gives its span as the position.
fn names_its_place(op: Op) -> bool {
    match op {
        Op::High(High::Require(_)) | Op::Import(_) => true,
        Op::High(High::Routine(routine)) => routine.takes_site(),
        _ => false,
    }
}
