//! Flattens a program's trees to [`Code`].

use quintet_source::{Arena, Span, stack};
use rustc_hash::FxHashMap;

use super::code::{Code, Routine, Step, Table};
use crate::{Arm, Callee, Construct, ExprId, ExprKind, FunctionId, LocalId, MatchArm, Op, Program, StringId};

pub fn flatten(program: &Program, burns_fuel: bool) -> Code {
    let (mut steps, mut tables) = (Vec::new(), Vec::new());
    let mut slots = Arena::filled(program.locals.len(), 0);
    let routines = program.functions.ids().map(|function| {
        let (steps, tables, slots) = (&mut steps, &mut tables, &mut slots);
        let (targets, loops, labels) = Default::default();
        Writer {
            program,
            function,
            steps,
            tables,
            slots,
            targets,
            loops,
            labels,
            place: None,
            most_slots: 0,
            burns_fuel,
        }
        .routine()
    });
    Code { routines: routines.collect(), steps, tables }
}

struct Writer<'a> {
    program: &'a Program,
    function: FunctionId,
    steps: &'a mut Vec<Step>,
    tables: &'a mut Vec<Table>,
    slots: &'a mut Arena<LocalId, usize>,
    /// The loops and labelled blocks around the code, the innermost last.
    targets: Vec<Target>,
    /// Which of those are loops.
    loops: Vec<usize>,
    /// Which of those each label stands for.
    labels: FxHashMap<StringId, usize>,
    /// The place of the innermost `at`.
    place: Option<Span>,
    most_slots: usize,
    burns_fuel: bool,
}

/// What a `break` can leave.
struct Target {
    start: usize,
    slot: usize,
    breaks: Vec<usize>,
}

impl Writer<'_> {
    fn routine(mut self) -> Routine {
        let (function, start) = (&self.program.functions[self.function], self.steps.len());
        function.params.iter().enumerate().for_each(|(slot, &param)| self.slots[param] = slot);
        if self.is_memoised() {
            self.steps.push(Step::Recall(self.function));
        }
        if self.program.is_imported(self.function) {
            // It is called as a value. Its arguments are the whole of its frame.
            self.steps.push(Step::Import(self.function, function.span));
            self.most_slots = 1;
        } else {
            self.burn(function.span);
            self.value(function.body.expect("a checked function has a body"), function.params.len());
        }
        self.leave();
        Routine { start, slots: self.most_slots }
    }

    /// Writes code that leaves an expression's value in `slot`, the first free one.
    fn value(&mut self, expr: ExprId, slot: usize) {
        self.most_slots = self.most_slots.max(slot + 1);
        stack::grow(|| match self.program.exprs[expr].kind {
            ExprKind::Block(exprs) => self.block(&self.program.lists[exprs], slot),
            ExprKind::If(arms, otherwise) => self.if_(&self.program.arms[arms], otherwise, slot),
            ExprKind::Loop(body) => {
                self.loops.push(self.targets.len());
                self.target(slot, |writer| {
                    writer.burn(writer.program.exprs[expr].span);
                    writer.value(body, slot);
                    writer.continue_(writer.innermost_loop());
                });
                self.loops.pop();
            }
            ExprKind::Op(op, _) if op.is_construct() => {
                self.construct(self.program.construct(expr).expect("a checked construct has its operands"), slot);
            }
            _ => {
                let mut next = slot..;
                self.program.for_each_child(expr, |part| self.value(part, next.next().expect("an endless range")));
                self.finish(expr, slot);
            }
        });
    }

    fn construct(&mut self, construct: Construct, slot: usize) {
        let (parts, step) = match construct {
            Construct::Float(value) => (&[][..], Step::Float(value)),
            Construct::New(fields) => (fields, Step::Record(fields.len())),
            Construct::GetField { object, field } => (&[object][..], Step::Field(field)),
            Construct::SetField { object, field, value } => (&[object, value][..], Step::SetField(field)),
            Construct::Case { case, values } => (values, Step::Case(case as u32, values.len())),
            Construct::Import { .. } => unreachable!("an import is the whole of a routine"),
            Construct::Match { subject, arms } => return self.match_(subject, &arms, slot),
            Construct::Labelled { label, body } => return self.labelled(label, body, slot),
            Construct::Break(label) => return self.break_(self.labels[&label]),
            Construct::Continue(label) => return self.continue_(self.labels[&label]),
            Construct::At { place, body } => {
                let outer = self.place.replace(place);
                self.value(body, slot);
                self.place = outer;
                return;
            }
        };
        parts.iter().zip(slot..).for_each(|(&part, slot)| self.value(part, slot));
        self.steps.push(step);
    }

    /// Writes what an expression does once all its parts are on the stack, from `slot` up.
    fn finish(&mut self, expr: ExprId, slot: usize) {
        let span = self.place.unwrap_or(self.program.exprs[expr].span);
        let program = self.program;
        let is_imported = |callee| matches!(callee, Callee::Function(function) if program.is_imported(function));
        let call = |callee, args, is_tail| match callee {
            Callee::Function(function) if is_imported(callee) => Step::Import(function, span),
            Callee::Function(function) => Step::Call { function: Some(function), args, is_tail },
            Callee::Value(_) => Step::Call { function: None, args, is_tail },
        };
        let step = match self.program.exprs[expr].kind {
            ExprKind::Int(value) => Step::Int(value),
            ExprKind::Bool(value) => Step::Bool(value),
            ExprKind::String(string) => Step::String(string),
            ExprKind::Local(local) => Step::Load(self.slots[local]),
            ExprKind::Global(global) => Step::LoadGlobal(global, span),
            // Outside a block, the local has no scope: its value just makes way for `()`.
            ExprKind::Let(..) => return self.steps.extend([Step::Truncate(slot), Step::Unit]),
            ExprKind::SetLocal(local, _) => Step::Store(self.slots[local]),
            ExprKind::SetGlobal(global, _) => Step::StoreGlobal(global),
            ExprKind::Op(Op::NewArray, operands) if operands.len() == 1 => {
                self.most_slots = self.most_slots.max(slot + 2);
                return self.steps.extend([Step::Int(0), Step::Op(Op::NewArray, span)]);
            }
            ExprKind::Op(op, _) => Step::Op(op, span),
            ExprKind::Tuple(fields) if fields.is_empty() => Step::Unit,
            ExprKind::Tuple(fields) => Step::Record(fields.len()),
            ExprKind::Field(_, index) => Step::Field(index as usize),
            ExprKind::Closure(function, captures) => Step::Closure(function, captures.len()),
            ExprKind::Fail(_) => Step::Fail(span),
            ExprKind::Call(callee, args) => call(callee, args.len(), false),
            ExprKind::TailCall(callee, args) if !self.is_memoised() && !is_imported(callee) => {
                call(callee, args.len(), true)
            }
            ExprKind::TailCall(callee, args) => {
                self.steps.push(call(callee, args.len(), false));
                return self.leave();
            }
            ExprKind::Return(_) => return self.leave(),
            ExprKind::Break => return self.break_(self.innermost_loop()),
            ExprKind::Continue => return self.continue_(self.innermost_loop()),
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

    fn burn(&mut self, span: Span) {
        if self.burns_fuel {
            self.steps.push(Step::Burn(self.place.unwrap_or(span)));
        }
    }

    fn leave(&mut self) {
        if self.is_memoised() {
            self.steps.push(Step::Remember(self.function));
        }
        self.steps.push(Step::Return);
    }

    fn is_memoised(&self) -> bool {
        self.program.functions[self.function].memo
    }
}

/// Branches and jumps.
impl Writer<'_> {
    fn if_(&mut self, arms: &[Arm], otherwise: ExprId, slot: usize) {
        let mut exits = Vec::new();
        for arm in arms {
            self.value(arm.test, slot);
            let skip = self.placeholder();
            self.value(arm.body, slot);
            exits.push(self.placeholder());
            self.steps[skip] = Step::JumpUnless(self.steps.len());
        }
        self.value(otherwise, slot);
        self.jump_here_from(exits);
    }

    fn match_(&mut self, subject: ExprId, arms: &[MatchArm], slot: usize) {
        self.value(subject, slot);
        let switch = self.placeholder();
        let (mut table, mut exits) = (Table::default(), Vec::new());
        for MatchArm { keys, locals, body, .. } in arms {
            let start = self.steps.len();
            table.targets.extend(keys.iter().map(|&key| (key, start)));
            table.otherwise = keys.is_empty().then_some(start);
            self.steps.push(if locals.is_empty() { Step::Truncate(slot) } else { Step::Unpack });
            locals.iter().zip(slot..).for_each(|(&local, slot)| self.slots[local] = slot);
            self.value(*body, slot + locals.len());
            self.steps.push(Step::Slide(slot));
            exits.push(self.placeholder());
        }
        self.jump_here_from(exits);
        table.targets.sort_unstable();
        self.steps[switch] = Step::Switch(self.tables.len());
        self.tables.push(table);
    }

    fn labelled(&mut self, label: StringId, body: ExprId, slot: usize) {
        let hidden = self.labels.insert(label, self.targets.len());
        match self.program.exprs[body].kind {
            ExprKind::Loop(_) => self.value(body, slot),
            _ => self.target(slot, |writer| writer.value(body, slot)),
        }
        match hidden {
            Some(outer) => self.labels.insert(label, outer),
            None => self.labels.remove(&label),
        };
    }

    /// Writes code that a `break` can leave, and that gives `()`.
    fn target(&mut self, slot: usize, write: impl FnOnce(&mut Self)) {
        self.targets.push(Target { start: self.steps.len(), slot, breaks: Vec::new() });
        write(self);
        let Target { breaks, .. } = self.targets.pop().expect("the target just pushed");
        self.jump_here_from(breaks);
        self.steps.extend([Step::Truncate(slot), Step::Unit]);
    }

    fn break_(&mut self, target: usize) {
        let jump = self.placeholder();
        self.targets[target].breaks.push(jump);
    }

    fn continue_(&mut self, target: usize) {
        let Target { start, slot, .. } = self.targets[target];
        self.steps.extend([Step::Truncate(slot), Step::Jump(start)]);
    }

    fn innermost_loop(&self) -> usize {
        *self.loops.last().expect("a checked jump stands in a loop")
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
