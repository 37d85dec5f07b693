//! Replaces a tree of tests that compare one value with constants, and only pick constants, by a look-up in a table.
//!
//! ```text
//!     if k == 1 return 31
//!     if k == 2 return 28     =>      i = k <=u 4 ? k : 0
//!     if k == 3 return 31             return look_up([30, 31, 28, 31, 30], i)
//!     return 30
//! ```
//!
//! Known as switch conversion. Languages without arrays write their tables so.
//!
//! Sound because the table holds what the tests themselves give for each value, and all values beyond the constants on one
//! side take the same way. Cost: linear, since a tree has a bounded size.

use quintet_source::Arena;

use crate::analysis::use_counts;
use crate::context::Context;
use crate::edit::Cursor;
use crate::ir::{Binary, BlockId, Edge, Exit, Function, High, Module, Op, Routine, Value, Values};

/// Fewer tests than this cost no more than the look-up with its bounds.
const FEWEST_TESTS: usize = 3;
/// Each entry is found by running the tests, so the time is quadratic in this.
const MOST_TESTS: usize = 64;
/// How many entries a table may have for each test that it replaces. It trades bytes for branches.
const ENTRIES_A_TEST: i64 = 8;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let mut any_changed = false;
    for id in module.functions.ids() {
        if module.functions[id].blocks.len() <= FEWEST_TESTS {
            continue;
        }
        module.edit(id, |function, module| {
            let mut is_gone = Arena::filled(function.blocks.len(), false);
            let mut changed = false;
            let uses = use_counts(function);
            for root in function.blocks.ids() {
                if let Some(tree) = (!is_gone[root]).then(|| Tree::grow(function, root, &uses)).flatten() {
                    tree.tests.iter().for_each(|&block| is_gone[block] = true);
                    if tree.replace(function, module).is_some() {
                        context.remark(function[root].span, || "these tests became a table".to_owned());
                        changed = true;
                    }
                }
            }
            if changed {
                context.tidy(function);
            }
            any_changed |= changed;
        });
    }
    any_changed
}

/// Blocks that do nothing but test `subject`, below a root that may do more.
struct Tree {
    subject: Value,
    /// The root first.
    tests: Vec<BlockId>,
    /// The least and the greatest constant that is tested for.
    bounds: (i64, i64),
}

/// The value that a block's branch compares with a constant, and that constant.
fn comparison(function: &Function, block: BlockId) -> Option<(Value, i64)> {
    let Exit::Branch(test, _) = function[block].exit else { return None };
    match (function[test].op, &function[test].args[..]) {
        (Op::Binary(Binary::Eq | Binary::Ne | Binary::Lt | Binary::Le), &[a, b]) => {
            [(a, b), (b, a)].into_iter().find_map(|(value, other)| Some((value, function.as_const(other)?)))
        }
        _ => Some((test, 0)),
    }
}

impl Tree {
    fn grow(function: &Function, root: BlockId, uses: &Arena<Value, u32>) -> Option<Tree> {
        let (subject, first) = comparison(function, root)?;
        let mut tree = Tree { subject, tests: Vec::new(), bounds: (first, first) };
        let mut pending = vec![root];
        while let Some(block) = pending.pop().filter(|_| tree.tests.len() < MOST_TESTS) {
            let data = &function[block];
            let is_test = |&value: &Value| data.exit.operands().next() == Some(value) && uses[value] == 1;
            let only_tests = data.params.is_empty() && data.body.iter().all(is_test);
            if let Some((value, constant)) = comparison(function, block).filter(|_| block == root || only_tests)
                && value == subject
                && !tree.tests.contains(&block)
            {
                tree.bounds = (tree.bounds.0.min(constant), tree.bounds.1.max(constant));
                tree.tests.push(block);
                pending.extend(data.exit.edges().iter().map(|edge| edge.to).filter(|&to| to > block));
            }
        }
        (tree.tests.len() >= FEWEST_TESTS).then_some(tree)
    }

    /// Where the tree leads when the subject is this, or `None` for a return; and with which values.
    fn outcome(&self, function: &Function, subject: i64) -> Option<(Option<BlockId>, Values)> {
        let mut block = self.tests[0];
        loop {
            let Exit::Branch(test, edges) = &function[block].exit else { return None };
            let operand = |arg: &Value| function.as_const(*arg).unwrap_or(subject);
            let operands: Vec<i64> = function[*test].args.iter().map(operand).collect();
            let truth = if *test == self.subject { subject } else { function[*test].op.evaluate(&operands)? };
            let Edge { to, args } = &edges[usize::from(truth == 0)];
            if *to > block && self.tests.contains(to) {
                block = *to;
                continue;
            }
            return Some(match &function[*to].exit {
                Exit::Return(values) if args.is_empty() && function[*to].body.is_empty() => (None, values.clone()),
                _ => (Some(*to), args.clone()),
            });
        }
    }

    /// The table also has an entry at each end for all that lies beyond.
    fn replace(&self, function: &mut Function, module: &mut Module) -> Option<()> {
        let low = self.bounds.0.checked_sub(1)?;
        let high = self.bounds.1.checked_add(1)?;
        if high.checked_sub(low)? > ENTRIES_A_TEST * self.tests.len() as i64 {
            return None;
        }
        let outcomes: Vec<_> = (low..=high).map(|subject| self.outcome(function, subject)).collect::<Option<_>>()?;
        let (to, first) = outcomes[0].clone();
        if outcomes.iter().any(|outcome| outcome.0 != to || outcome.1.len() != first.len()) {
            return None;
        }
        let column = |place: usize| outcomes.iter().map(move |outcome| outcome.1[place]);
        let mut varying = (0..first.len()).filter(|&place| column(place).any(|value| value != first[place]));
        let place = varying.next().filter(|_| varying.next().is_none())?;
        let entries: Vec<i64> = column(place).map(|value| function.as_const(value)).collect::<Option<_>>()?;

        let table = module.add_string(entries.iter().flat_map(|entry| entry.to_le_bytes()).collect::<Vec<u8>>());
        let mut at = Cursor::new(function, self.tests[0]);
        let offset = at.binary(Binary::Sub, self.subject, low);
        let mut beyond = at.constant(0);
        if entries.first() != entries.last() {
            let is_above = at.binary(Binary::Lt, low, self.subject);
            let last = at.constant(high - low);
            beyond = at.op(Op::Select, &[is_above, last, beyond]);
        }
        let is_inside = at.binary(Binary::BelowEq, offset, high - low);
        let operands = [at.unplaced(High::String(table)), at.op(Op::Select, &[is_inside, offset, beyond])];
        let mut args = first;
        args[place] = at.op(Routine::LookUp, &operands);
        at.exit(to.map_or(Exit::Return(args.clone()), |to| Exit::Jump(Edge { to, args })));
        Some(())
    }
}
