//! The stack machine: its state, jumps and calls.

use std::rc::Rc;
use std::sync::Arc;

use quintet_source::{Arena, Span};
use rustc_hash::FxHashMap;

use super::code::{Code, Step};
use super::console::Console;
use super::flatten::flatten;
use super::heap::Heap;
use super::math::Math;
use super::passing::Import;
use super::text::Text;
use super::value::{Record, Value};
use super::{MAX_DEPTH, Stop};
use crate::{Construct, Form, FunctionId, GlobalId, HostCall, Program, StringId, Type};

pub struct Machine {
    code: Code,
    strings: Arena<StringId, Text>,
    globals: Arena<GlobalId, Option<Value>>,
    memos: Arena<FunctionId, FxHashMap<Box<[i64]>, i64>>,
    /// The arguments of the memoised calls that are under way.
    unanswered: Vec<Box<[i64]>>,
    stack: Vec<Value>,
    callers: Vec<Frame>,
    frame: Frame,
    max_stack: u64,
    global_names: Arena<GlobalId, Box<str>>,
    imports: FxHashMap<FunctionId, Import>,
    /// How much is left, if the code burns any.
    pub fuel: i64,
    pub heap: Rc<Heap>,
    /// Set up when it is first needed.
    pub math: Option<Box<Math>>,
}

#[derive(Clone, Copy)]
struct Frame {
    /// Where its slots start on the stack.
    base: usize,
    /// Its next step.
    next: usize,
}

impl Machine {
    /// What a memo table spends on an entry, besides the arguments.
    const MEMO_ENTRY_SIZE: usize = 64;

    pub fn new(
        program: &Program,
        heap: Rc<Heap>,
        max_stack: u64,
        supplied: &[Arc<HostCall>],
        burns_fuel: bool,
    ) -> Result<Machine, Stop> {
        let strings = program.strings.items().iter().map(|bytes| Text::new(&heap, &[bytes]));
        Ok(Machine {
            code: flatten(program, burns_fuel),
            strings: strings.collect::<Result<_, _>>()?,
            globals: first_globals(program, &heap)?,
            memos: Arena::filled(program.functions.len(), FxHashMap::default()),
            unanswered: Vec::new(),
            stack: Vec::new(),
            callers: Vec::new(),
            frame: Frame { base: 0, next: 0 },
            max_stack,
            global_names: program.globals.items().iter().map(|global| global.name.clone()).collect(),
            imports: imports(program, supplied),
            fuel: 0,
            heap,
            math: None,
        })
    }

    /// Calls a function, and gives its result.
    pub fn run(
        &mut self,
        function: FunctionId,
        args: impl IntoIterator<Item = Value>,
        console: &mut Console,
    ) -> Result<Value, Stop> {
        console.stop_if_cancelled()?;
        self.stack.extend(args);
        self.enter(function, 0)?;
        self.execute(console)
    }

    fn execute(&mut self, console: &mut Console) -> Result<Value, Stop> {
        loop {
            let Frame { base, next } = self.frame;
            self.frame.next += 1;
            match self.code.steps[next] {
                Step::Int(value) => self.stack.push(Value::Int(value)),
                Step::Bool(value) => self.stack.push(Value::Bool(value)),
                Step::Float(value) => self.stack.push(Value::Float(value)),
                Step::Unit => self.stack.push(Value::Unit),
                Step::String(string) => self.stack.push(Value::String(self.strings[string].clone())),
                Step::Load(slot) => self.stack.push(self.stack[base + slot].clone()),
                Step::Store(slot) => {
                    self.stack[base + slot] = self.pop();
                    self.stack.push(Value::Unit);
                }
                Step::LoadGlobal(global, span) => {
                    let unset = || Stop::error(&format!("`{}` has no value", self.global_names[global]), span);
                    self.stack.push(self.globals[global].clone().ok_or_else(unset)?);
                }
                Step::StoreGlobal(global) => {
                    self.globals[global] = Some(self.pop());
                    self.stack.push(Value::Unit);
                }
                Step::Op(op, span) => {
                    let result = self.apply(op, span, console)?;
                    self.stack.push(result);
                }
                Step::Record(count) => {
                    let fields = self.pop_record(count)?;
                    self.stack.push(Value::Record(fields));
                }
                Step::Field(index) => {
                    let field = self.pop().get(index);
                    self.stack.push(field);
                }
                Step::SetField(index) => {
                    let value = self.pop();
                    self.pop().set(index, value)?;
                    self.stack.push(Value::Unit);
                }
                Step::Case(case, count) => {
                    let values = if count > 0 { Some(self.pop_record(count)?) } else { None };
                    self.stack.push(Value::Case(case, values));
                }
                Step::Unpack => {
                    let values = self.pop().into_record().expect("a checked pattern names values that exist");
                    self.stack.extend_from_slice(&values.values());
                }
                Step::Closure(function, count) => {
                    let captures = self.pop_record(count)?;
                    self.stack.push(Value::Closure(function, captures));
                }
                Step::Truncate(slots) => self.stack.truncate(base + slots),
                Step::Slide(slot) => self.slide(base + slot),
                // Every loop passes through one of these, and every recursion through a call. So a run is stopped there.
                Step::Jump(target) => {
                    console.stop_if_cancelled()?;
                    self.frame.next = target;
                }
                Step::JumpUnless(target) => {
                    if let Value::Bool(false) = self.pop() {
                        self.frame.next = target;
                    }
                }
                Step::Switch(table) => {
                    let key = match self.top() {
                        &Value::Case(case, _) => case.into(),
                        integer => integer.int(),
                    };
                    self.frame.next = self.code.tables[table].target(key);
                }
                Step::Call { function, args, is_tail } => {
                    console.stop_if_cancelled()?;
                    self.call(function, args, is_tail)?;
                }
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
                Step::Import(function, span) => self.call_import(function, span, console)?,
                Step::Burn(span) => {
                    self.fuel -= 1;
                    if self.fuel < 0 {
                        return Err(Stop::error("out of fuel", span));
                    }
                }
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
        self.frame.next = routine.start;
        Ok(())
    }

    /// What the host prints must come after what the program has.
    fn call_import(&mut self, function: FunctionId, span: Span, console: &mut Console) -> Result<(), Stop> {
        let import = &self.imports[&function];
        if !import.is_pure {
            console.flush()?;
        }
        let args = self.stack.split_off(self.stack.len() - import.signature.params.len());
        self.stack.push(import.call(&self.heap, args, span)?);
        Ok(())
    }

    /// Returns the top value, and says whether there was a caller to go on with.
    fn leave(&mut self) -> bool {
        self.slide(self.frame.base);
        self.callers.pop().map(|caller| self.frame = caller).is_some()
    }

    fn reserve(&mut self, slots: usize) -> Result<(), Stop> {
        let bytes = (self.stack.len() + slots) * size_of::<Value>() + self.callers.len() * size_of::<Frame>();
        let fits = self.callers.len() <= MAX_DEPTH && bytes as u64 <= self.max_stack;
        if fits && self.stack.try_reserve(slots).is_ok() { Ok(()) } else { Err(stack_overflow()) }
    }

    /// Pushes the remembered result for the frame's arguments, and says whether there was one.
    fn recall(&mut self, function: FunctionId) -> Result<bool, Stop> {
        let args: Box<[i64]> = self.stack[self.frame.base..].iter().map(Value::int).collect();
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
        let result = self.top().int();
        self.memos[function].insert(args, result);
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

    fn top(&self) -> &Value {
        self.stack.last().expect("each step finds its operands")
    }

    pub fn pop(&mut self) -> Value {
        self.stack.pop().expect("each step finds its operands")
    }

    pub fn pop_int(&mut self) -> i64 {
        self.pop().int()
    }

    pub fn pop_float(&mut self) -> f64 {
        let Value::Float(value) = self.pop() else { unreachable!("the checker saw a float") };
        value
    }

    pub fn pop_text(&mut self) -> Text {
        let Value::String(text) = self.pop() else { unreachable!("the checker saw a string") };
        text
    }
}

fn imports(program: &Program, supplied: &[Arc<HostCall>]) -> FxHashMap<FunctionId, Import> {
    let mut supplied = supplied.iter().cloned();
    let imports = program.functions.iter().filter(|&(id, _)| program.is_imported(id)).filter_map(|(id, function)| {
        let Construct::Import { is_pure } = program.construct(function.body?)? else { return None };
        Some((id, Import { signature: program.signature(id)?, is_pure, function: supplied.next() }))
    });
    imports.collect()
}

/// Globals of one type share their zero, if the type has one.
fn first_globals(program: &Program, heap: &Rc<Heap>) -> Result<Arena<GlobalId, Option<Value>>, Stop> {
    let mut zeros = Arena::<Type, Option<Value>>::default();
    for (_, form) in program.types.forms() {
        zeros.push(match form {
            Form::Int => Some(Value::Int(0)),
            Form::Bool => Some(Value::Bool(false)),
            Form::Float => Some(Value::Float(0.0)),
            Form::String => Some(Value::String(Text::new(heap, &[])?)),
            Form::Bytes => Some(Value::new_bytes(heap, 0)?),
            // The item says whether it is packed, as the arrays that it may be compared with are.
            Form::Array(item) => Some(Value::new_array(heap, 0, zeros[*item].clone().unwrap_or(Value::Unit))?),
            Form::Tuple(fields) => match fields.iter().map(|&ty| zeros[ty].clone()).collect::<Option<Vec<_>>>() {
                Some(fields) => Some(Value::Record(Record::new(heap, fields.into_iter())?)),
                None => None,
            },
            Form::Never | Form::Function { .. } | Form::Struct(_) | Form::Enum(_) => None,
        });
    }
    Ok(program.globals.items().iter().map(|global| zeros[global.ty].clone()).collect())
}

fn stack_overflow() -> Stop {
    Stop::error("stack overflow", Span::NONE)
}
