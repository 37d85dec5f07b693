//! The stack machine: its state, jumps and calls.

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use quintet_source::{Arena, Span};
use rustc_hash::FxHashMap;

use super::code::{self, Code, Step};
use super::console::Console;
use super::value::{Heap, Object, Record, Text, Value};
use super::{Host, MAX_DEPTH, Stop};
use crate::{FunctionId, GlobalId, Program, StringId, Type, TypeKind};

pub fn call(program: &Program, function: FunctionId, args: &[i64], host: Host) -> Result<i64, Stop> {
    let heap = Heap::new(host.max_heap);
    let strings = program.strings.items().iter().map(|bytes| Text::new(&heap, &[bytes]));
    let mut machine = Machine {
        code: code::flatten(program),
        strings: strings.collect::<Result<_, _>>()?,
        globals: first_globals(program, &heap)?,
        memos: Arena::filled(program.functions.len(), FxHashMap::default()),
        unanswered: Vec::new(),
        stack: args.iter().map(|&arg| Value::Int(arg)).collect(),
        callers: Vec::new(),
        frame: Frame { base: 0, next: 0 },
        max_stack: host.max_stack,
        cancelled: host.cancelled,
        console: Console::new(host),
        heap,
    };
    let result = machine.enter(function, 0).and_then(|()| machine.run());
    machine.console.flush()?;
    Ok(if let Value::Int(result) = result? { result } else { 0 })
}

fn first_globals(program: &Program, heap: &Rc<Heap>) -> Result<Arena<GlobalId, Value>, Stop> {
    let mut zeros = Arena::<Type, Value>::default();
    for (_, kind) in program.types.iter() {
        zeros.push(match kind {
            TypeKind::Int => Value::Int(0),
            TypeKind::Bool => Value::Bool(false),
            TypeKind::String => Value::String(Text::new(heap, &[])?),
            TypeKind::Array => Value::Array(Rc::new(Object::new(heap, 0)?)),
            TypeKind::Tuple(fields) => Value::Tuple(Record::new(heap, fields.iter().map(|&ty| zeros[ty].clone()))?),
            TypeKind::Never | TypeKind::Function { .. } => Value::Unit,
        });
    }
    Ok(program.globals.items().iter().map(|global| zeros[global.ty].clone()).collect())
}

pub struct Machine<'a> {
    code: Code,
    strings: Arena<StringId, Text>,
    globals: Arena<GlobalId, Value>,
    memos: Arena<FunctionId, FxHashMap<Box<[i64]>, i64>>,
    /// The arguments of the memoised calls that are under way.
    unanswered: Vec<Box<[i64]>>,
    stack: Vec<Value>,
    callers: Vec<Frame>,
    frame: Frame,
    max_stack: u64,
    cancelled: Option<&'a AtomicBool>,
    pub heap: Rc<Heap>,
    pub console: Console<'a>,
}

#[derive(Clone, Copy)]
struct Frame {
    /// Where its slots start on the stack.
    base: usize,
    /// Its next step.
    next: usize,
}

impl Machine<'_> {
    /// What a memo table spends on an entry, besides the arguments.
    const MEMO_ENTRY_SIZE: usize = 64;

    fn run(&mut self) -> Result<Value, Stop> {
        loop {
            let Frame { base, next } = self.frame;
            self.frame.next += 1;
            match self.code.steps[next] {
                Step::Int(value) => self.stack.push(Value::Int(value)),
                Step::Bool(value) => self.stack.push(Value::Bool(value)),
                Step::Unit => self.stack.push(Value::Unit),
                Step::String(string) => self.stack.push(Value::String(self.strings[string].clone())),
                Step::Load(slot) => self.stack.push(self.stack[base + slot].clone()),
                Step::Store(slot) => {
                    self.stack[base + slot] = self.pop();
                    self.stack.push(Value::Unit);
                }
                Step::LoadGlobal(global) => self.stack.push(self.globals[global].clone()),
                Step::StoreGlobal(global) => {
                    self.globals[global] = self.pop();
                    self.stack.push(Value::Unit);
                }
                Step::Op(op, span) => {
                    let result = self.apply(op, span)?;
                    self.stack.push(result);
                }
                Step::Tuple(count) => {
                    let fields = self.pop_record(count)?;
                    self.stack.push(Value::Tuple(fields));
                }
                Step::Field(index) => {
                    let Value::Tuple(fields) = self.pop() else { unreachable!("a checked field is a tuple's") };
                    self.stack.push(fields.values()[index].clone());
                }
                Step::Closure(function, count) => {
                    let captures = self.pop_record(count)?;
                    self.stack.push(Value::Closure(function, captures));
                }
                Step::Truncate(slots) => self.stack.truncate(base + slots),
                Step::Slide(slot) => self.slide(base + slot),
                Step::Jump(target) => self.jump(target)?,
                Step::JumpUnless(target) => {
                    if let Value::Bool(false) = self.pop() {
                        self.frame.next = target;
                    }
                }
                Step::Call { function, args, is_tail } => self.call(function, args, is_tail)?,
                Step::Return => {
                    if !self.leave() {
                        return Ok(self.pop());
                    }
                }
                Step::Recall(function) => {
                    if self.recall(function)? && !self.leave() {
                        return Ok(self.pop());
                    }
                }
                Step::Remember(function) => self.remember(function)?,
                Step::Fail(span) => return Err(Stop::error(&String::from_utf8_lossy(&self.pop_text().bytes()), span)),
            }
        }
    }

    fn call(&mut self, function: Option<FunctionId>, args: usize, is_tail: bool) -> Result<(), Stop> {
        let mut base = self.stack.len() - args;
        let function = match function {
            Some(function) => function,
            None => {
                base -= 1;
                let Value::Closure(function, captures) = self.stack.remove(base) else {
                    unreachable!("a checked call is of a function")
                };
                self.reserve(captures.values().len())?;
                self.stack.splice(base..base, captures.values().iter().cloned());
                function
            }
        };
        if is_tail {
            self.stack.drain(self.frame.base..base);
            return self.enter(function, self.frame.base);
        }
        self.callers.try_reserve(1).map_err(|_| stack_overflow())?;
        self.callers.push(self.frame);
        self.enter(function, base)
    }

    /// Starts a function whose arguments are on the stack from `base` up.
    fn enter(&mut self, function: FunctionId, base: usize) -> Result<(), Stop> {
        let routine = self.code.routines[function];
        self.reserve(routine.slots)?;
        self.frame.base = base;
        self.jump(routine.start)
    }

    /// Returns the top value, and says whether there was a caller to go on with.
    fn leave(&mut self) -> bool {
        self.slide(self.frame.base);
        self.callers.pop().map(|caller| self.frame = caller).is_some()
    }

    /// Every loop and call passes through here, so this is where a run can be stopped.
    fn jump(&mut self, target: usize) -> Result<(), Stop> {
        self.frame.next = target;
        if self.cancelled.is_some_and(|flag| flag.load(Ordering::Relaxed)) { Err(Stop::Cancelled) } else { Ok(()) }
    }

    fn reserve(&mut self, slots: usize) -> Result<(), Stop> {
        let bytes = (self.stack.len() + slots) * size_of::<Value>() + self.callers.len() * size_of::<Frame>();
        let fits = self.callers.len() <= MAX_DEPTH && bytes as u64 <= self.max_stack;
        if fits && self.stack.try_reserve(slots).is_ok() { Ok(()) } else { Err(stack_overflow()) }
    }

    /// Pushes the remembered result for the frame's arguments, and says whether there was one.
    fn recall(&mut self, function: FunctionId) -> Result<bool, Stop> {
        let args: Box<[i64]> = self.stack[self.frame.base..].iter().map(int).collect();
        if let Some(&result) = self.memos[function].get(&args) {
            self.stack.push(Value::Int(result));
            return Ok(true);
        }
        self.heap.take(size_of_val(&*args) + Self::MEMO_ENTRY_SIZE)?;
        self.unanswered.try_reserve(1).map_err(|_| stack_overflow())?;
        self.unanswered.push(args);
        Ok(false)
    }

    fn remember(&mut self, function: FunctionId) -> Result<(), Stop> {
        let args = self.unanswered.pop().expect("`Recall` came first");
        self.memos[function].try_reserve(1).map_err(|_| Stop::out_of_memory())?;
        self.memos[function].insert(args, int(&self.stack[self.stack.len() - 1]));
        Ok(())
    }

    fn slide(&mut self, index: usize) {
        let value = self.pop();
        self.stack.truncate(index);
        self.stack.push(value);
    }

    fn pop_record(&mut self, count: usize) -> Result<Rc<Record>, Stop> {
        Record::new(&self.heap, self.stack.drain(self.stack.len() - count..))
    }

    pub fn pop(&mut self) -> Value {
        self.stack.pop().expect("each step finds its operands")
    }

    pub fn pop_int(&mut self) -> i64 {
        int(&self.pop())
    }

    pub fn pop_text(&mut self) -> Text {
        let Value::String(text) = self.pop() else { unreachable!("the checker saw a string") };
        text
    }
}

fn int(value: &Value) -> i64 {
    let &Value::Int(value) = value else { unreachable!("the checker saw an integer") };
    value
}

fn stack_overflow() -> Stop {
    Stop::error("stack overflow", Span::NONE)
}
