//! Flattens a program to code for a stack machine.
//!
//! Every expression leaves one value on the stack. A local is the slot in which its first value was left.

use quintet_source::{Arena, Span, stack};

use crate::{Callee, ExprId, ExprKind, FunctionId, GlobalId, LocalId, Op, Program, StringId};

/// One step. Slots count from the start of the running function's frame.
#[derive(Clone, Copy)]
pub enum Step {
    Int(i64),
    Bool(bool),
    Unit,
    String(StringId),
    Load(usize),
    /// Moves the top value to a slot, and leaves `()` in its place.
    Store(usize),
    LoadGlobal(GlobalId),
    StoreGlobal(GlobalId),
    Op(Op, Span),
    /// Makes a tuple of this many values.
    Tuple(usize),
    Field(usize),
    /// Binds this many values to a function.
    Closure(FunctionId, usize),
    /// Drops all but this many slots.
    Truncate(usize),
    /// Moves the top value down to this slot, and drops those between.
    Slide(usize),
    Jump(usize),
    JumpUnless(usize),
    /// Calls a function with the top `args` values, or else the closure below them.
    Call {
        function: Option<FunctionId>,
        args: usize,
        is_tail: bool,
    },
    Return,
    /// Opens a memoised function, and returns from it if it knows the result for the arguments in its frame.
    Recall(FunctionId),
    /// Records the top value as the result for the latest `Recall` that did not know one.
    Remember(FunctionId),
    Fail(Span),
}

pub struct Code {
    pub steps: Vec<Step>,
    pub routines: Arena<FunctionId, Routine>,
}

#[derive(Clone, Copy)]
pub struct Routine {
    /// Its first step.
    pub start: usize,
    /// The most slots that its frame needs.
    pub slots: usize,
}

pub fn flatten(program: &Program) -> Code {
    let mut steps = Vec::new();
    let mut slots = Arena::filled(program.locals.len(), 0);
    let routines = program.functions.iter().map(|(id, function)| {
        let start = steps.len();
        function.params.iter().enumerate().for_each(|(slot, &param)| slots[param] = slot);
        let (steps, slots, memo) = (&mut steps, &mut slots, function.memo.then_some(id));
        let mut writer = Writer { program, steps, slots, memo, loops: Vec::new(), most_slots: 0 };
        writer.steps.extend(memo.map(Step::Recall));
        writer.value(function.body.expect("a checked function has a body"), function.params.len());
        writer.leave();
        Routine { start, slots: writer.most_slots }
    });
    Code { routines: routines.collect(), steps }
}

struct Writer<'a> {
    program: &'a Program,
    steps: &'a mut Vec<Step>,
    slots: &'a mut Arena<LocalId, usize>,
    /// The function, if it is memoised.
    memo: Option<FunctionId>,
    loops: Vec<Loop>,
    most_slots: usize,
}

struct Loop {
    start: usize,
    slot: usize,
    breaks: Vec<usize>,
}

impl Writer<'_> {
    /// Writes code that leaves an expression's value in `slot`, the first free one.
    fn value(&mut self, expr: ExprId, slot: usize) {
        self.most_slots = self.most_slots.max(slot + 1);
        stack::grow(|| match self.program.exprs[expr].kind {
            ExprKind::Block(exprs) => self.block(&self.program.lists[exprs], slot),
            ExprKind::If(arms, otherwise) => {
                let mut exits = Vec::new();
                for arm in &self.program.arms[arms] {
                    self.value(arm.test, slot);
                    let skip = self.placeholder();
                    self.value(arm.body, slot);
                    exits.push(self.placeholder());
                    self.steps[skip] = Step::JumpUnless(self.steps.len());
                }
                self.value(otherwise, slot);
                self.jump_here_from(exits);
            }
            ExprKind::Loop(body) => {
                let start = self.steps.len();
                self.loops.push(Loop { start, slot, breaks: Vec::new() });
                self.value(body, slot);
                self.steps.extend([Step::Truncate(slot), Step::Jump(start)]);
                let Loop { breaks, .. } = self.loops.pop().expect("the loop just pushed");
                self.jump_here_from(breaks);
                self.steps.extend([Step::Truncate(slot), Step::Unit]);
            }
            _ => {
                let mut next = slot..;
                self.program.for_each_child(expr, |part| self.value(part, next.next().expect("an endless range")));
                self.finish(expr, slot);
            }
        });
    }

    /// Writes what an expression does once all its parts are on the stack, from `slot` up.
    fn finish(&mut self, expr: ExprId, slot: usize) {
        let span = self.program.exprs[expr].span;
        let call = |callee, args, is_tail| match callee {
            Callee::Function(function) => Step::Call { function: Some(function), args, is_tail },
            Callee::Value(_) => Step::Call { function: None, args, is_tail },
        };
        let step = match self.program.exprs[expr].kind {
            ExprKind::Int(value) => Step::Int(value),
            ExprKind::Bool(value) => Step::Bool(value),
            ExprKind::String(string) => Step::String(string),
            ExprKind::Local(local) => Step::Load(self.slots[local]),
            ExprKind::Global(global) => Step::LoadGlobal(global),
            // Outside a block, the local has no scope: its value just makes way for `()`.
            ExprKind::Let(..) => return self.steps.extend([Step::Truncate(slot), Step::Unit]),
            ExprKind::SetLocal(local, _) => Step::Store(self.slots[local]),
            ExprKind::SetGlobal(global, _) => Step::StoreGlobal(global),
            ExprKind::Op(op, _) => Step::Op(op, span),
            ExprKind::Tuple(fields) if fields.is_empty() => Step::Unit,
            ExprKind::Tuple(fields) => Step::Tuple(fields.len()),
            ExprKind::Field(_, index) => Step::Field(index as usize),
            ExprKind::Closure(function, captures) => Step::Closure(function, captures.len()),
            ExprKind::Fail(_) => Step::Fail(span),
            ExprKind::Call(callee, args) => call(callee, args.len(), false),
            ExprKind::TailCall(callee, args) if self.memo.is_none() => call(callee, args.len(), true),
            ExprKind::TailCall(callee, args) => {
                self.steps.push(call(callee, args.len(), false));
                return self.leave();
            }
            ExprKind::Return(_) => return self.leave(),
            ExprKind::Break => {
                let jump = self.placeholder();
                return self.innermost_loop().breaks.push(jump);
            }
            ExprKind::Continue => {
                let &mut Loop { start, slot, .. } = self.innermost_loop();
                self.steps.push(Step::Truncate(slot));
                Step::Jump(start)
            }
            ExprKind::Block(_) | ExprKind::If(..) | ExprKind::Loop(_) => unreachable!("these evaluate their own parts"),
        };
        self.steps.push(step);
    }

    fn block(&mut self, exprs: &[ExprId], slot: usize) {
        let Some((&last, statements)) = exprs.split_last() else { return self.steps.push(Step::Unit) };
        let mut free = slot;
        for &statement in statements {
            if let ExprKind::Let(local, value) = self.program.exprs[statement].kind {
                self.value(value, free);
                self.slots[local] = free;
                free += 1;
            } else {
                self.value(statement, free);
                self.steps.push(Step::Truncate(free));
            }
        }
        self.value(last, free);
        if free > slot {
            self.steps.push(Step::Slide(slot));
        }
    }

    fn leave(&mut self) {
        self.steps.extend(self.memo.map(Step::Remember));
        self.steps.push(Step::Return);
    }

    fn innermost_loop(&mut self) -> &mut Loop {
        self.loops.last_mut().expect("a checked jump stands in a loop")
    }

    /// Makes room for a jump whose target is not yet known.
    fn placeholder(&mut self) -> usize {
        self.steps.push(Step::Jump(usize::MAX));
        self.steps.len() - 1
    }

    fn jump_here_from(&mut self, placeholders: Vec<usize>) {
        let here = self.steps.len();
        placeholders.into_iter().for_each(|jump| self.steps[jump] = Step::Jump(here));
    }
}
