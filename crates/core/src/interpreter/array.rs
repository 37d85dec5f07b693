//! Arrays and `bytes`, and what else has a length and items.

use std::iter::repeat_n;
use std::rc::Rc;

use super::Stop;
use super::heap::{Heap, Object};
use super::value::{Record, Value};

/// Items that refer to nothing, each in no more room than it needs.
pub enum Packed {
    Ints(Object<i64>),
    Floats(Object<f64>),
    Bools(Object<bool>),
    Bytes(Object<u8>),
}

impl Value {
    pub fn new_array(heap: &Rc<Heap>, len: usize, item: Value) -> Result<Value, Stop> {
        Ok(Value::Packed(Rc::new(match item {
            Value::Int(item) => Packed::Ints(Object::filled(heap, len, item)?),
            Value::Float(item) => Packed::Floats(Object::filled(heap, len, item)?),
            Value::Bool(item) => Packed::Bools(Object::filled(heap, len, item)?),
            item => return Ok(Value::Record(Record::new(heap, repeat_n(item, len))?)),
        })))
    }

    pub fn new_bytes(heap: &Rc<Heap>, len: usize) -> Result<Value, Stop> {
        Ok(Value::Packed(Rc::new(Packed::Bytes(Object::filled(heap, len, 0)?))))
    }

    pub fn length(&self) -> usize {
        match self {
            Value::String(text) => text.bytes().len(),
            Value::Record(array) => array.values().len(),
            Value::Packed(array) => match &**array {
                Packed::Ints(array) => array.items.borrow().len(),
                Packed::Floats(array) => array.items.borrow().len(),
                Packed::Bools(array) => array.items.borrow().len(),
                Packed::Bytes(array) => array.items.borrow().len(),
            },
            _ => unreachable!("the checker saw something with a length"),
        }
    }

    /// The item at an index below the length.
    pub fn get(&self, index: usize) -> Value {
        match self {
            Value::String(text) => Value::Int(text.bytes()[index].into()),
            Value::Record(array) => array.values()[index].clone(),
            Value::Packed(array) => match &**array {
                Packed::Ints(array) => Value::Int(array.items.borrow()[index]),
                Packed::Floats(array) => Value::Float(array.items.borrow()[index]),
                Packed::Bools(array) => Value::Bool(array.items.borrow()[index]),
                Packed::Bytes(array) => Value::Int(array.items.borrow()[index].into()),
            },
            _ => unreachable!("the checker saw something with items"),
        }
    }

    /// Stores an item at an index below the length.
    pub fn set(&self, index: usize, item: Value) -> Result<(), Stop> {
        match self {
            Value::Record(array) => array.set(index, item)?,
            Value::Packed(array) => match (&**array, item) {
                (Packed::Ints(array), Value::Int(item)) => array.items.borrow_mut()[index] = item,
                (Packed::Floats(array), Value::Float(item)) => array.items.borrow_mut()[index] = item,
                (Packed::Bools(array), Value::Bool(item)) => array.items.borrow_mut()[index] = item,
                (Packed::Bytes(array), Value::Int(item)) => array.items.borrow_mut()[index] = item as u8,
                _ => unreachable!("the checker saw an item of the array's type"),
            },
            _ => unreachable!("the checker saw an array"),
        }
        Ok(())
    }
}
