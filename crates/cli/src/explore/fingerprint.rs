//! Tells whether a pass did more to a function than swap operands.
//!
//! `tidy` writes `b + a` as `a + b`, so that equal sums look equal, and most passes end by tidying. That is no work of
//! the pass, and a reader would look for its meaning in vain.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use quintet::source::Arena;
use quintet::stages::ssa::analysis::Cfg;
use quintet::stages::ssa::ir::{Exit, Function, Op, Value};

/// A hash of a function's code that leaves out the numbers of its values and blocks, its spans, and the order of the
/// operands of each commutative operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fingerprint(u64);

impl Fingerprint {
    pub fn of(function: &Function) -> Fingerprint {
        let cfg = Cfg::new(function);
        let blocks = || cfg.order().iter().map(|&block| &function[block]);
        let mut positions: Arena<Value, Option<usize>> = Arena::filled(function.values.len(), None);
        for (position, &value) in blocks().flat_map(|block| block.params.iter().chain(&block.body)).enumerate() {
            positions[value] = Some(position);
        }
        // A value that stands in a block is known by its position, and a constant by its operation.
        let operand = |value: Value| hash((positions[value], function[value].op));

        let mut state = DefaultHasher::new();
        function.results.len().hash(&mut state);
        for block in blocks() {
            (block.cold, block.params.len(), block.body.len(), discriminant(&block.exit)).hash(&mut state);
            for &value in block.params.iter().chain(&block.body) {
                let inst = &function[value];
                let mut operands: Vec<u64> = inst.args.iter().map(|&arg| operand(arg)).collect();
                if matches!(inst.op, Op::Binary(binary) if binary.is_commutative()) {
                    operands.sort_unstable();
                }
                (inst.op, inst.ty.is_counted(), operands).hash(&mut state);
            }
            match &block.exit {
                Exit::TailCall(callee, _) => callee.hash(&mut state),
                Exit::Switch(_, switch) => switch.table.hash(&mut state),
                _ => {}
            }
            block.exit.operands().for_each(|value| operand(value).hash(&mut state));
            block.exit.edges().iter().for_each(|edge| cfg.rank(edge.to).hash(&mut state));
        }
        Fingerprint(state.finish())
    }
}

fn hash(thing: impl Hash) -> u64 {
    let mut state = DefaultHasher::new();
    thing.hash(&mut state);
    state.finish()
}
