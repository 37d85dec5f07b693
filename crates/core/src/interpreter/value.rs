//! Values, and the records in which they hold each other.

use std::cell::{Cell, Ref};
use std::rc::Rc;

use super::Stop;
use super::array::Packed;
use super::cycles::Mark;
use super::heap::{Heap, Object};
use super::text::Text;
use crate::FunctionId;

#[derive(Clone)]
pub enum Value {
    Unit,
    Int(i64),
    Bool(bool),
    Float(f64),
    String(Text),
    /// `bytes`, or an array of numbers or booleans.
    Packed(Rc<Packed>),
    /// A tuple, a struct, or any other array.
    Record(Rc<Record>),
    Closure(FunctionId, Rc<Record>),
    /// The index of an enum's case, and its values if it has any.
    Case(u32, Option<Rc<Record>>),
}

impl Value {
    pub fn int(&self) -> i64 {
        let &Value::Int(value) = self else { unreachable!("the checker saw an integer") };
        value
    }

    /// The record that it refers to.
    pub fn record(&self) -> Option<&Rc<Record>> {
        match self {
            Value::Record(record) | Value::Closure(_, record) | Value::Case(_, Some(record)) => Some(record),
            _ => None,
        }
    }

    pub fn into_record(self) -> Option<Rc<Record>> {
        self.record().cloned()
    }
}

/// A row of values: fields, items, the captures of a closure, or the values of a case.
pub struct Record {
    object: Object<Value>,
    /// Whether the collector has it among its suspects.
    is_suspect: Cell<bool>,
    pub mark: Cell<Mark>,
}

impl Record {
    pub fn new(heap: &Rc<Heap>, values: impl ExactSizeIterator<Item = Value>) -> Result<Rc<Record>, Stop> {
        let mut object = Object::new(heap, values.len())?;
        object.items.get_mut().extend(values);
        Ok(Rc::new(Record { object, is_suspect: Cell::new(false), mark: Cell::new(Mark::Unseen) }))
    }

    pub fn values(&self) -> Ref<'_, [Value]> {
        Ref::map(self.object.items.borrow(), Vec::as_slice)
    }

    /// Assigns to a field or an item. Nothing else can close a cycle.
    pub fn set(self: &Rc<Record>, index: usize, value: Value) -> Result<(), Stop> {
        if value.record().is_some() && !self.is_suspect.get() {
            self.object.heap().collector.suspect(self)?;
            self.is_suspect.set(true);
        }
        self.object.items.borrow_mut()[index] = value;
        Ok(())
    }

    /// Lets go of its values.
    pub fn empty(&self) {
        self.object.items.take();
    }
}

/// Records can hold each other in chains of any length, so they are taken apart in a loop.
impl Drop for Record {
    fn drop(&mut self) {
        let mut pending = self.object.items.take();
        while let Some(value) = pending.pop() {
            if let Some(mut last_owner) = value.into_record().and_then(Rc::into_inner) {
                pending.append(last_owner.object.items.get_mut());
            }
        }
    }
}
