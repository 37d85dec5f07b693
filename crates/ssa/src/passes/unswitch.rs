//! Asks once, before a loop, a question whose answer never changes in it, and makes a copy of the loop for each answer.
//!
//! ```text
//!     goto b1(0)                          if loud goto b1(0) else b4(0)
//! b1(i):                              b1(i): print(i); if i < n goto b1(i + 1) else b3
//!     if loud goto b2 else b3    =>   b4(i): if i < n goto b4(i + 1) else b3
//! b2: print(i); goto b3
//! b3: if i < n goto b1(i + 1) …
//! ```
//!
//! Known as loop unswitching, or loop versioning. The question is either a test that the loop makes on invariants, or
//! whether a variable that the loop divides starts negative. If it does not and the loop cannot make it so, `ranges` then
//! finds that those divisions have no sign to correct.
//!
//! Sound because both copies are the same loop, and the test is plain arithmetic, which may run early.
//!
//! Cost: linear, since each function has a budget.

use crate::analysis::{Cfg, Loops, Range};
use crate::context::Context;
use crate::edit::{Copier, Cursor, add_preheader, localise};
use crate::ir::{Binary, BlockId, Exit, Function, FunctionId, High, Op, Value, Values};

/// The size of the largest loop that is copied. In a larger one, a test that always goes one way hardly shows.
const LARGEST_LOOP: usize = 48;
/// How many instructions one run may add to a function, which all have to be compiled.
const BUDGET: usize = 320;
/// How many operations deep a test or an update is followed. Each level can double the work.
const DEPTH: u32 = 4;

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    if !function.has_loops() {
        return false;
    }
    let cfg = Cfg::new(function);
    let mut budget = BUDGET;
    let mut chosen: Vec<(Vec<BlockId>, Question)> = Vec::new();
    for (header, blocks) in Loops::new(function, &cfg).innermost_bodies(&cfg) {
        let size = function.size_of(&blocks);
        let body = Body { function, cfg: &cfg, blocks: &blocks };
        if size <= LARGEST_LOOP.min(budget)
            && !function[header].cold
            && let Some(question) = body.invariant_test().or_else(|| body.lasting_sign())
        {
            budget -= size;
            chosen.push((blocks, question));
        }
    }
    if chosen.is_empty() {
        return false;
    }

    let preheaders: Vec<_> = chosen.iter().map(|(blocks, question)| ask(function, &cfg, blocks[0], question)).collect();
    let can_copy = localise(function, &Cfg::new(function), chosen.iter().flat_map(|(blocks, _)| blocks).copied());
    for ((blocks, question), preheader) in chosen.iter().zip(preheaders).filter(|_| can_copy) {
        let copies = Copier::default().blocks(function, blocks);
        function[preheader].exit.edges_mut()[0].to = copies[0];
        match *question {
            Question::IsNegative(_) => copies.iter().for_each(|&copy| function[copy].cold = true),
            Question::Test { block, instruction, .. } => {
                context.remark(function[blocks[block]].span, || "this test was moved out of its loop".to_owned());
                settle(function, copies[block], instruction, 1);
                settle(function, blocks[block], instruction, 0);
            }
        }
    }
    context.tidy(function);
    can_copy
}

enum Question {
    /// The test of a select at that index of the loop's block at that index, or else of the block's branch. `code` is
    /// the part of the loop that computes it.
    Test { test: Value, code: Values, block: usize, instruction: Option<usize> },
    /// Whether the loop's parameter at that index starts below 0.
    IsNegative(usize),
}

/// Gives a loop a block before it, which branches on the answer. So far both ways lead into the same loop.
///
/// The branch is made now because the answer may come from another loop that is copied, and only a value that is in use
/// gets passed along.
fn ask(function: &mut Function, cfg: &Cfg, header: BlockId, question: &Question) -> BlockId {
    let preheader = add_preheader(function, cfg, header);
    let mut at = Cursor::new(function, preheader);
    let answer = match question {
        Question::IsNegative(index) => at.binary(Binary::Lt, at.function[preheader].params[*index], 0),
        Question::Test { test, code, .. } => {
            let mut copier = Copier::default();
            copier.body(&mut at, code);
            copier.get(*test)
        }
    };
    let entrance = function[preheader].exit.edges()[0].clone();
    function[preheader].exit = Exit::Branch(answer, [entrance.clone(), entrance]);
    preheader
}

/// Puts the answer in the place of a select's test, or of the block's.
fn settle(function: &mut Function, block: BlockId, instruction: Option<usize>, answer: i64) {
    let answer = function.constant(answer);
    match instruction.map(|index| function[block].body[index]) {
        Some(select) => function[select].args[0] = answer,
        None => *function[block].exit.operands_mut().next().expect("it is a branch") = answer,
    }
}

/// A small loop with none inside it.
struct Body<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    /// The header first.
    blocks: &'a [BlockId],
}

impl Body<'_> {
    /// The block of the loop that defines a value, if any.
    fn home(&self, value: Value) -> Option<BlockId> {
        let defines = |&block: &BlockId| {
            self.function[block].params.contains(&value) || self.function[block].body.contains(&value)
        };
        self.blocks.iter().copied().find(defines)
    }

    fn invariant_test(&self) -> Option<Question> {
        let function = self.function;
        self.blocks.iter().enumerate().find_map(|(block, &id)| {
            // A select that is an invariant as a whole is for `hoist`.
            let varies = |value: Value| !self.gather(value, DEPTH + 1, &mut Values::new());
            let selects = function[id]
                .body
                .iter()
                .enumerate()
                .filter(|&(_, &value)| function[value].op == Op::Select && varies(value));
            let branch = if let Exit::Branch(test, _) = function[id].exit { Some((None, test)) } else { None };
            let mut tests = selects.map(|(index, &select)| (Some(index), function[select].args[0])).chain(branch);
            tests.find_map(|(instruction, test)| {
                let mut code = Values::new();
                let is_worth_asking = function.as_const(test).is_none() && self.gather(test, DEPTH, &mut code);
                is_worth_asking.then_some(Question::Test { test, code, block, instruction })
            })
        })
    }

    /// Whether a value can be computed before the loop. Adds the instructions that this takes to `code`, in order.
    fn gather(&self, value: Value, depth: u32, code: &mut Values) -> bool {
        if self.home(value).is_none() || code.contains(&value) {
            return true;
        }
        let inst = &self.function[value];
        let can_move = self.function.is_speculable(value) || matches!(inst.op, Op::High(High::Frozen(_)));
        let is_invariant = can_move && depth > 0 && inst.args.iter().all(|&arg| self.gather(arg, depth - 1, code));
        code.extend(is_invariant.then_some(value));
        is_invariant
    }

    /// A parameter that is divided by a constant, and that stays natural once it is.
    fn lasting_sign(&self) -> Option<Question> {
        let function = self.function;
        let header = self.blocks[0];
        let instructions = self.blocks.iter().flat_map(|&block| &function[block].body);
        let mut divisions = instructions.filter(|&&value| {
            matches!(function[value].op, Op::QUOTIENT | Op::REMAINDER) && function.is_speculable(value)
        });
        divisions.find_map(|&division| {
            let param = function[division].args[0];
            let index = function[header].params.iter().position(|&other| other == param)?;
            let mut updates =
                self.cfg.arguments(function, header, param).filter(|&(from, _)| self.cfg.is_back_edge(from, header));
            updates
                .all(|(_, next)| self.range_if_natural(param, next, DEPTH).low >= 0)
                .then_some(Question::IsNegative(index))
        })
    }

    /// The range of a value in an iteration that starts with `param` at 0 or above.
    fn range_if_natural(&self, param: Value, value: Value, depth: u32) -> Range {
        let inst = &self.function[value];
        let range_of = |value| self.range_if_natural(param, value, depth - 1);
        match (inst.op, self.home(value)) {
            _ if value == param => Range::NATURAL,
            (Op::Const(constant), _) => Range::just(constant),
            (_, None) => Range::ALL,
            _ if depth == 0 => Range::ALL,
            (Op::Select, _) => range_of(inst.args[1]).union(range_of(inst.args[2])),
            (Op::Param, Some(block)) if block != self.blocks[0] => {
                let ranges = self.cfg.arguments(self.function, block, value).map(|(_, arg)| range_of(arg));
                ranges.reduce(Range::union).unwrap_or(Range::ALL)
            }
            (op, _) if let [first, second] = inst.args[..] => Range::of_result(op, range_of(first), range_of(second)),
            _ => Range::ALL,
        }
    }
}
