//! The loop's end of a [`Handover`]: the functions that an entry's program imports, and what they are given.

use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use quintet::Compiler;
use quintet::lang::prompt::{Handover, Value};

/// What a run has handed over.
#[derive(Default)]
pub struct Handed {
    pub variables: Vec<(String, Value)>,
    pub shown: Vec<Value>,
    /// Those of the value that is under way.
    parts: Vec<Value>,
}

#[derive(Clone, Default)]
pub struct Receiver(Arc<Mutex<Handed>>);

/// The loop's memory is not the program's heap, but to run out of it is the same run-time error.
const NO_ROOM: &str = "out of memory";

impl Receiver {
    pub fn supply<'a>(&self, compiler: Compiler<'a>) -> Compiler<'a> {
        let [int, float, bool, string, keep, show] = Handover::IMPORTS;
        let [ints, floats, bools, strings, keeper, shower] = std::array::from_fn(|_| self.clone());
        compiler
            .host_function(int, move |integer: i64| ints.handed().add(Value::Int(integer)))
            .host_function(float, move |float: f64| floats.handed().add(Value::Float(float)))
            .host_function(bool, move |truth: bool| bools.handed().add(Value::Bool(truth)))
            .host_function(string, move |bytes: &[u8]| strings.handed().add_string(bytes))
            .host_function(keep, move |name: String| keeper.handed().keep(name))
            .host_function(show, move || shower.handed().show())
    }

    pub fn take(&self) -> Handed {
        mem::take(&mut self.handed())
    }

    fn handed(&self) -> MutexGuard<'_, Handed> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Handed {
    fn add(&mut self, part: Value) -> Result<(), &'static str> {
        self.parts.try_reserve(1).map_err(|_| NO_ROOM)?;
        self.parts.push(part);
        Ok(())
    }

    fn add_string(&mut self, bytes: &[u8]) -> Result<(), &'static str> {
        let mut copy = Vec::new();
        copy.try_reserve_exact(bytes.len()).map_err(|_| NO_ROOM)?;
        copy.extend_from_slice(bytes);
        self.add(Value::String(copy))
    }

    fn keep(&mut self, name: String) {
        let value = self.end_value().unwrap_or(Value::Unset);
        self.variables.push((name, value));
    }

    fn show(&mut self) {
        let value = self.end_value();
        self.shown.extend(value);
    }

    fn end_value(&mut self) -> Option<Value> {
        if self.parts.len() > 1 { Some(Value::Parts(mem::take(&mut self.parts))) } else { self.parts.pop() }
    }
}
