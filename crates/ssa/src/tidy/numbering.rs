//! Value numbering: one walk down the dominator tree that simplifies each instruction, and drops those that an equal
//! one dominates. Pure calls count, and so do the tests that the branches above have decided.

use std::mem::take;
use std::ops::ControlFlow::{self, Break, Continue};

use quintet_source::{Arena, Id};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::{Cfg, Dominators, Summaries};
use crate::edit::{Aliases, Cursor};
use crate::ir::{
    Binary, BlockId, Callee, Effects, Exit, Function, GlobalId, High, Op, Region, Routine, Type, Value, Values,
};

/// The globals whose values are known, the latest last.
type KnownGlobals = SmallVec<[(GlobalId, Value); 4]>;
/// They are searched in a row, and copied for each block, so only the latest few are kept.
const MOST_KNOWN_GLOBALS: usize = 8;

pub fn run(function: &mut Function, cfg: &Cfg, summaries: &Summaries) {
    let dominators = Dominators::new(function, cfg);
    let mut globals_at_exit: FxHashMap<BlockId, KnownGlobals> = FxHashMap::default();
    let mut edges_in: Arena<BlockId, u32> = Arena::filled(function.blocks.len(), 0);
    edges_in[function.entry()] = 1;
    let mut numbering = Numbering {
        available: FxHashMap::with_capacity_and_hasher(function.values.len(), Default::default()),
        decided: vec![None; function.values.len()],
        at: Cursor::at_entry(function),
        dominators: &dominators,
        summaries,
        aliases: Aliases::default(),
        globals: KnownGlobals::new(),
    };
    for &block in dominators.preorder() {
        numbering.at.block = block;
        if edges_in[block] == 0 {
            let block = &mut numbering.at.function[block];
            (block.body, block.exit) = Default::default();
            continue;
        }
        numbering.globals.clear();
        if let Some(from) = cfg.only_entrance(block) {
            numbering.enter_from(from);
        }
        if let [from] = *cfg.predecessors(block) {
            numbering.globals.extend_from_slice(globals_at_exit.get(&from).map_or(&[], |known| known));
        }
        numbering.block();
        numbering.at.function[block].exit.edges().iter().for_each(|edge| edges_in[edge.to] += 1);
        if !numbering.globals.is_empty() {
            globals_at_exit.insert(block, numbering.globals.clone());
        }
    }
}

pub struct Numbering<'a> {
    pub at: Cursor<'a>,
    dominators: &'a Dominators,
    summaries: &'a Summaries,
    aliases: Aliases,
    /// An entry holds only below its block. In preorder, one that does not hold here is never needed again.
    available: FxHashMap<(Op, Values), (Value, BlockId)>,
    /// By value: whether it is other than 0, and the block below which that holds.
    decided: Vec<Option<(bool, BlockId)>>,
    globals: KnownGlobals,
}

impl Numbering<'_> {
    /// A value for this operation, reusing what there is.
    pub fn make(&mut self, op: impl Into<Op>, args: &[Value], ty: Type) -> Value {
        let op = op.into();
        let mut args = Values::from_slice(args);
        self.order_operands(op, &mut args);
        self.simplify(op, &args).or_else(|| self.find(op, &args)).unwrap_or_else(|| {
            let value = self.at.typed(op, &args, ty);
            self.available.insert((op, args), (value, self.at.block));
            value
        })
    }

    /// The value of this operation, if it has been computed on the way here.
    pub fn find(&self, op: Op, args: &[Value]) -> Option<Value> {
        let &(value, block) = self.available.get(&(op, Values::from_slice(args)))?;
        self.dominators.dominates(block, self.at.block).then_some(value)
    }

    /// Whether a value is known here to be other than 0.
    pub fn truth(&self, value: Value) -> Option<bool> {
        if let Some(constant) = self.at.function.as_const(value) {
            return Some(constant != 0);
        }
        let (truth, block) = (*self.decided.get(value.index())?)?;
        self.dominators.dominates(block, self.at.block).then_some(truth)
    }

    fn decide(&mut self, value: Value, truth: bool) {
        self.decided.resize(self.decided.len().max(value.index() + 1), None);
        self.decided[value.index()] = Some((truth, self.at.block));
    }

    fn enter_from(&mut self, from: BlockId) {
        if let Exit::Branch(test, [yes, _]) = &self.at.function[from].exit {
            self.decide(*test, yes.to == self.at.block);
        }
    }

    fn block(&mut self) {
        let block = &mut self.at.function[self.at.block];
        let body = take(&mut block.body);
        let exit = take(&mut block.exit);
        let span = block.span;
        block.body.reserve(body.len());
        for value in body {
            self.at.span = self.at.function[value].span;
            if self.instruction(value).is_break() {
                return;
            }
        }
        self.at.span = span;
        self.exit(exit);
    }

    /// Places an instruction or finds what stands for it. Breaks if nothing after it runs.
    fn instruction(&mut self, value: Value) -> ControlFlow<()> {
        let mut args = self.at.function[value].args.clone();
        args.iter_mut().for_each(|arg| *arg = self.aliases.resolve(*arg));
        let op = self.canonical(self.at.function[value].op, &mut args);
        let replacement = match op {
            Op::Result(_) if self.aliases.replaces(value) => return Continue(()),
            Op::Result(_) => None,
            Op::High(High::Require(_)) => return self.require(op, args[0]),
            Op::High(High::GetGlobal(global)) => self.get_global(global, value),
            Op::High(High::SetGlobal(global)) if self.globals.contains(&(global, args[0])) => return Continue(()),
            Op::High(High::Open(_)) if matches!(self.at.function[args[0]].op, Op::High(High::Record(_))) => {
                let fields = self.at.function[args[0]].args.clone();
                self.aliases.set_results(self.at.function, value, &fields);
                return Continue(());
            }
            _ if self.summaries.of(op).is_pure() => self.simplify(op, &args).or_else(|| self.find(op, &args)),
            _ => None,
        };
        match replacement {
            Some(earlier) if op.result_count() > 1 => {
                let results: Values = self.at.function.results_of(earlier).collect();
                self.aliases.set_results(self.at.function, value, &results);
            }
            Some(earlier) => self.aliases.set(self.at.function, value, earlier),
            None => self.keep(value, op, args),
        }
        if op == Routine::Fail.into() || op == Routine::Exit.into() { Break(()) } else { Continue(()) }
    }

    fn keep(&mut self, value: Value, op: Op, args: Values) {
        let effects = self.summaries.of(op);
        if effects.is_pure() {
            self.available.insert((op, args.clone()), (value, self.at.block));
        } else if let Op::High(High::SetGlobal(global)) = op {
            self.learn_global(global, args[0]);
        } else if effects.any(Effects::WRITE_GLOBALS) {
            self.globals.retain(|&mut (global, _)| !effects.any(Effects::write(Region::Global(global))));
        }
        (self.at.function[value].op, self.at.function[value].args) = (op, args);
        self.at.place(value);
    }

    /// The preferred spelling of an instruction.
    fn canonical(&mut self, op: Op, args: &mut Values) -> Op {
        match op {
            Op::Call(callee, results) => return Op::Call(self.callee(callee, args), results),
            Op::Load(width, offset) | Op::Store(width, offset) => {
                let (base, more) = self.at.function.split_constant(args[0], Binary::Add);
                if let Some(offset) =
                    i32::try_from(more).ok().and_then(|more| more.checked_add(offset)).filter(|&sum| sum >= 0)
                {
                    args[0] = base;
                    return if matches!(op, Op::Load(..)) { Op::Load(width, offset) } else { Op::Store(width, offset) };
                }
            }
            _ => self.order_operands(op, args),
        }
        op
    }

    /// Constants go to the right, and otherwise the older value to the left.
    fn order_operands(&self, op: Op, args: &mut [Value]) {
        if matches!(op, Op::Binary(binary) if binary.is_commutative()) {
            let rank = |value: Value| (self.at.function.as_const(value).is_some(), value);
            if rank(args[0]) > rank(args[1]) {
                args.swap(0, 1);
            }
        }
    }

    fn callee(&self, callee: Callee, args: &[Value]) -> Callee {
        match (callee, args.first().map(|&closure| self.at.function[closure].op)) {
            (Callee::Closure, Some(Op::High(High::Record(Some(code))))) => Callee::Direct(code),
            _ => callee,
        }
    }

    fn require(&mut self, op: Op, test: Value) -> ControlFlow<()> {
        let (mut test, is_inverted) = self.test(test);
        let holds = self.truth(test).map(|truth| truth != is_inverted);
        if holds == Some(true) {
            return Continue(());
        }
        self.decide(test, !is_inverted);
        if holds == Some(false) {
            test = self.at.constant(0);
        } else if is_inverted {
            test = self.at.binary(Binary::Eq, test, 0);
        }
        self.at.op(op, &[test]);
        if holds.is_none() { Continue(()) } else { Break(()) }
    }

    fn get_global(&mut self, global: GlobalId, value: Value) -> Option<Value> {
        let known = self.globals.iter().find(|known| known.0 == global).map(|known| known.1);
        self.learn_global(global, known.unwrap_or(value));
        known
    }

    fn learn_global(&mut self, global: GlobalId, value: Value) {
        self.globals.retain(|known| known.0 != global);
        if self.globals.len() == MOST_KNOWN_GLOBALS {
            self.globals.remove(0);
        }
        self.globals.push((global, value));
    }

    fn exit(&mut self, mut exit: Exit) {
        exit.operands_mut().for_each(|operand| *operand = self.aliases.resolve(*operand));
        let exit = match exit {
            Exit::Branch(test, [yes, no]) => {
                let (test, is_inverted) = self.test(test);
                let [yes, no] = if is_inverted { [no, yes] } else { [yes, no] };
                match self.truth(test) {
                    Some(truth) => Exit::Jump(if truth { yes } else { no }),
                    None => Exit::Branch(test, [yes, no]),
                }
            }
            Exit::Switch(value, mut switch) if let Some(known) = self.at.function.as_const(value) => {
                Exit::Jump(switch.edges.swap_remove(switch.taken_by(known)))
            }
            Exit::TailCall(callee, args) => Exit::TailCall(self.callee(callee, &args), args),
            other => other,
        };
        self.at.exit(exit);
    }
}
