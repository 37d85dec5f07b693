//! The program of a `let` with no `in`, which ends by handing over a record of each variable.
//!
//! A record's first two parts are its [`kept::header`]. The rest is the value in postfix form, with two parts for each
//! step: the number of a [`Step`], and its operand.

use quintet_core::{Builder, ExprId, FunctionId, GlobalId, LocalId, Op, Program, Type};
use quintet_source::{Span, stack};
use rustc_hash::FxHashMap;

use super::kept::{self, Copies};
use super::traced::{self, Labelled, Traced};
use crate::lama::ast::Ast;
use crate::lama::check::Checked;
use crate::lama::lower::{self, Helper, Lowered};
use crate::lama::types;
use crate::prompt::Handover;

/// What a record says to do to a stack of values.
#[derive(Clone, Copy)]
pub enum Step {
    /// Pushes this integer or boolean, or the function of this name.
    Push,
    /// Makes a tuple of so many values. Of none it makes `()`.
    Tuple,
    /// Applies the function below so many values to them.
    Apply,
    /// Gives the top value this number. They count up from 1.
    Number,
    /// Pushes the value with this number again.
    Again,
}

impl Step {
    /// Each is at the index of its number.
    pub const ALL: [Step; 5] = [Step::Push, Step::Tuple, Step::Apply, Step::Number, Step::Again];
}

/// `variables` are the fields of the tuple that the entry gives.
pub fn hand_over(
    text: &str,
    ast: &Ast,
    checked: &Checked,
    copies: &Copies,
    variables: &[(&str, types::Type)],
) -> Program {
    let Lowered { builder, functions, helpers } = lower::lower_definitions(text, ast, checked);
    let entry = functions[ast.bare.expect("a `let` is bare code").definition];
    let plain = builder.finish(None);
    let Traced { mut builder, labelled, closure_writers } = traced::trace(&plain, plain.functions[entry].result);

    let [count, earlier] = ["count", "earlier"].map(|name| builder.global(name, Type::INT));
    let handover = Handover::of(&mut builder);
    let mut recorder = Recorder { builder, handover, labelled, writers: FxHashMap::default(), count, earlier };
    let names: FxHashMap<FunctionId, &str> = copies.names().map(|(id, name)| (functions[id], name)).collect();
    let helpers: FxHashMap<FunctionId, Helper> = helpers.into_iter().map(|(helper, id)| (id, helper)).collect();
    for (function, writer) in closure_writers {
        // A helper that takes arguments in instalments stands for the function that gets them in the end.
        let (function, listed) = match helpers.get(&function) {
            Some(&Helper::Curry(function, ..)) => (function, None),
            Some(&Helper::Gather(function, given, _)) => (function, Some(given)),
            _ => (function, None),
        };
        let name = match helpers.get(&function) {
            Some(Helper::Builtin(builtin)) => Some(builtin.name()),
            _ => names.get(&function).copied(),
        };
        recorder.define_closure_writer(writer, name, listed);
    }

    let value = recorder.builder.call(entry, &[], Span::NONE);
    let mut steps = Vec::new();
    let result = recorder.store(value, &mut steps);
    for (index, &(name, ty)) in variables.iter().enumerate() {
        let builder = &mut recorder.builder;
        for text in kept::header(&checked.types, ty, copies) {
            let text = builder.string(text);
            steps.push(handover.part(builder, text));
        }
        let so_far = builder.get_global(count, Span::NONE);
        steps.push(builder.set_global(earlier, so_far, Span::NONE));
        let value = recorder.write_field(result, index);
        steps.push(handover.keep(&mut recorder.builder, name, value));
    }
    super::finish(recorder.builder, &steps)
}

/// Makes the code that writes values: a function for each type of tuple.
struct Recorder {
    builder: Builder,
    handover: Handover,
    labelled: FxHashMap<Type, Labelled>,
    writers: FxHashMap<Type, FunctionId>,
    /// How many values have been numbered. A label holds this count as it was when its value got a number.
    count: GlobalId,
    /// How many of those were in earlier records, to which this one cannot refer.
    earlier: GlobalId,
}

impl Recorder {
    fn write(&mut self, value: ExprId) -> ExprId {
        match self.builder.type_of(value) {
            Type::INT | Type::BOOL => self.step(Step::Push, value),
            Type::UNIT => self.counted_step(Step::Tuple, 0),
            ty => {
                let writer = self.writers.get(&ty).copied().unwrap_or_else(|| stack::grow(|| self.writer(ty)));
                self.builder.call(writer, &[value], Span::NONE)
            }
        }
    }

    fn write_field(&mut self, tuple: LocalId, index: usize) -> ExprId {
        let field = self.field(tuple, index);
        self.write(field)
    }

    fn writer(&mut self, ty: Type) -> FunctionId {
        let value = self.builder.local("value", ty);
        let writer = self.builder.function("write", &[value], Type::UNIT, Span::NONE);
        let labelled = self.labelled.get(&ty).copied();
        let width = self.builder.program().types.fields(ty).len() - usize::from(labelled.is_some());
        let mut body = if let Some(Labelled::Function) = labelled {
            let own_writer = self.field(value, 1);
            self.builder.call(own_writer, &[], Span::NONE)
        } else {
            let mut steps: Vec<ExprId> = (0..width).map(|index| self.write_field(value, index)).collect();
            steps.push(self.counted_step(Step::Tuple, width));
            self.builder.block(&steps)
        };
        if labelled.is_some() {
            let label = self.field(value, width);
            body = self.only_once(label, body);
        }
        self.builder.define(writer, body);
        self.writers.insert(ty, writer);
        writer
    }

    /// Writes a value in full and numbers it; or, if its label says that this record has it already, only its number.
    fn only_once(&mut self, label: ExprId, in_full: ExprId) -> ExprId {
        let mut steps = Vec::new();
        let label = self.store(label, &mut steps);
        let (builder, at) = (&mut self.builder, Span::NONE);
        let (place, earlier) = ([builder.get(label), builder.int(0)], builder.get_global(self.earlier, at));
        let held = builder.op(Op::Get, &place, at);
        let number = builder.op(Op::Sub, &[held, earlier], at);
        let number = self.store(number, &mut steps);

        let known = self.builder.get(number);
        let again = self.step(Step::Again, known);
        let counts = [self.count, self.earlier].map(|global| self.builder.get_global(global, at));
        let fresh = self.builder.op(Op::Sub, &counts, at);
        let mark = self.step(Step::Number, fresh);
        let builder = &mut self.builder;
        let operands = [builder.get_global(self.count, at), builder.int(1)];
        let next = builder.op(Op::Add, &operands, at);
        let stored = [builder.get(label), builder.int(0), builder.get_global(self.count, at)];
        let first_time = [in_full, builder.set_global(self.count, next, at), mark, builder.op(Op::Set, &stored, at)];
        let (first_time, operands) = (builder.block(&first_time), [builder.get(number), builder.int(0)]);
        let is_written = builder.op(Op::Gt, &operands, at);
        steps.push(builder.if_else(is_written, again, first_time, at));
        builder.block(&steps)
    }

    /// The closure applies the function of this `name` to its captures. With no name, its first capture is the
    /// function. If it has `listed` arguments, they are all in one capture, as `(((), a), b)`.
    fn define_closure_writer(&mut self, writer: FunctionId, name: Option<&str>, listed: Option<usize>) {
        let (params, mut steps) = (self.builder.program().functions[writer].params.clone(), Vec::new());
        let mut values: Vec<ExprId> = params.iter().map(|&param| self.builder.get(param)).collect();
        if let Some(count) = listed {
            let mut list = values.remove(0);
            for _ in 0..count {
                let pair = self.store(list, &mut steps);
                list = self.field(pair, 0);
                values.push(self.field(pair, 1));
            }
            values.reverse();
        }
        let arguments = values.len().saturating_sub(usize::from(name.is_none()));
        if let Some(name) = name {
            let name = self.builder.string(name);
            steps.push(self.step(Step::Push, name));
        }
        steps.extend(values.into_iter().map(|value| self.write(value)));
        steps.push(self.counted_step(Step::Apply, arguments));
        let body = self.builder.block(&steps);
        self.builder.define(writer, body);
    }

    fn step(&mut self, step: Step, operand: ExprId) -> ExprId {
        let parts = [self.builder.int(step as i64), operand].map(|part| self.handover.part(&mut self.builder, part));
        self.builder.block(&parts)
    }

    fn counted_step(&mut self, step: Step, count: usize) -> ExprId {
        let count = self.builder.int(count as i64);
        self.step(step, count)
    }

    fn field(&mut self, tuple: LocalId, index: usize) -> ExprId {
        let tuple = self.builder.get(tuple);
        self.builder.field(tuple, index)
    }

    /// Adds a step that puts a value in a new local.
    fn store(&mut self, value: ExprId, steps: &mut Vec<ExprId>) -> LocalId {
        let local = self.builder.local("", self.builder.type_of(value));
        steps.push(self.builder.bind(local, value));
        local
    }
}
