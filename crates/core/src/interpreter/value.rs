//! Values, and the heap that counts their bytes.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use super::Stop;
use crate::FunctionId;

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Unit,
    Int(i64),
    Bool(bool),
    String(Text),
    Array(Rc<Object<i64>>),
    Tuple(Rc<Record>),
    Closure(FunctionId, Rc<Record>),
}

/// Counts the bytes in use.
pub struct Heap {
    used: Cell<u64>,
    limit: u64,
    /// How far `used` may grow before the system is asked again whether it has room.
    assured: Cell<u64>,
}

impl Heap {
    const STRIDE: u64 = 16 << 20;

    pub fn new(limit: u64) -> Rc<Heap> {
        Rc::new(Heap { used: Cell::new(0), limit, assured: Cell::new(Heap::STRIDE) })
    }

    pub fn take(&self, bytes: usize) -> Result<(), Stop> {
        let used = self.used.get().saturating_add(bytes as u64);
        if used > self.limit {
            return Err(Stop::out_of_memory());
        }
        // A refused `Rc::new` would abort the process, so see to it that the system has room well ahead.
        if used > self.assured.get() {
            let mut probe = Vec::<u8>::new();
            probe.try_reserve_exact(3 * Heap::STRIDE as usize).map_err(|_| Stop::out_of_memory())?;
            std::hint::black_box(&probe);
            self.assured.set(used.saturating_add(Heap::STRIDE));
        }
        self.used.set(used);
        Ok(())
    }

    fn give_back(&self, bytes: usize) {
        self.used.set(self.used.get() - bytes as u64);
    }
}

/// A vector whose items count against the heap.
pub struct Object<T> {
    pub items: RefCell<Vec<T>>,
    heap: Rc<Heap>,
    charged: Cell<usize>,
}

impl<T> Object<T> {
    /// The object itself, its reference counts, and the allocator's headers.
    const OVERHEAD: usize = size_of::<Self>() + 48;

    /// An empty object with room for `count` items.
    pub fn new(heap: &Rc<Heap>, count: usize) -> Result<Object<T>, Stop> {
        heap.take(Self::OVERHEAD)?;
        let items = RefCell::new(Vec::new());
        let object = Object { items, heap: heap.clone(), charged: Cell::new(Self::OVERHEAD) };
        object.charge(count)?;
        object.items.borrow_mut().try_reserve_exact(count).map_err(|_| Stop::out_of_memory())?;
        Ok(object)
    }

    /// Makes room for `count` more items.
    pub fn grow(&self, count: usize) -> Result<(), Stop> {
        self.charge(count)?;
        let mut items = self.items.borrow_mut();
        items.try_reserve(count).or_else(|_| items.try_reserve_exact(count)).map_err(|_| Stop::out_of_memory())
    }

    fn charge(&self, count: usize) -> Result<(), Stop> {
        let bytes = count.checked_mul(size_of::<T>()).filter(|&bytes| bytes <= isize::MAX as usize);
        let bytes = bytes.ok_or_else(Stop::out_of_memory)?;
        self.heap.take(bytes)?;
        self.charged.set(self.charged.get() + bytes);
        Ok(())
    }
}

impl<T> Drop for Object<T> {
    fn drop(&mut self) {
        self.heap.give_back(self.charged.get());
    }
}

/// The fields of a tuple, or the captures of a closure.
pub struct Record(Object<Value>);

impl Record {
    pub fn new(heap: &Rc<Heap>, values: impl ExactSizeIterator<Item = Value>) -> Result<Rc<Record>, Stop> {
        let mut object = Object::new(heap, values.len())?;
        object.items.get_mut().extend(values);
        Ok(Rc::new(Record(object)))
    }

    pub fn values(&self) -> Ref<'_, [Value]> {
        Ref::map(self.0.items.borrow(), Vec::as_slice)
    }
}

/// Closures can hold each other in chains of any length, so they are taken apart in a loop.
impl Drop for Record {
    fn drop(&mut self) {
        let mut pending = self.0.items.take();
        while let Some(value) = pending.pop() {
            if let Value::Tuple(record) | Value::Closure(_, record) = value
                && let Some(mut last_owner) = Rc::into_inner(record)
            {
                pending.append(last_owner.0.items.get_mut());
            }
        }
    }
}

/// A string: the first bytes of a buffer that only ever grows.
///
/// The string that reaches the buffer's end is extended in place, which the shorter ones cannot see. At each power of
/// two it moves to a new buffer, so that no string keeps more than twice its own length alive.
#[derive(Clone)]
pub struct Text {
    buffer: Rc<Object<u8>>,
    len: usize,
}

impl Text {
    /// The parts, joined.
    pub fn new(heap: &Rc<Heap>, parts: &[&[u8]]) -> Result<Text, Stop> {
        let len = parts.iter().map(|part| part.len()).sum();
        let mut buffer = Object::new(heap, len)?;
        parts.iter().for_each(|part| buffer.items.get_mut().extend_from_slice(part));
        Ok(Text { buffer: Rc::new(buffer), len })
    }

    pub fn bytes(&self) -> Ref<'_, [u8]> {
        Ref::map(self.buffer.items.borrow(), |bytes| &bytes[..self.len])
    }

    pub fn concat(self, right: &Text) -> Result<Text, Stop> {
        let is_at_end = self.len == self.buffer.items.borrow().len();
        let passes_power = self.len.leading_zeros() != (self.len + right.len).leading_zeros();
        if !is_at_end || passes_power || Rc::ptr_eq(&self.buffer, &right.buffer) {
            return Text::new(&self.buffer.heap, &[&self.bytes(), &right.bytes()]);
        }
        self.buffer.grow(right.len)?;
        self.buffer.items.borrow_mut().extend_from_slice(&right.bytes());
        Ok(Text { buffer: self.buffer, len: self.len + right.len })
    }
}

impl From<Object<u8>> for Text {
    fn from(mut buffer: Object<u8>) -> Text {
        Text { len: buffer.items.get_mut().len(), buffer: Rc::new(buffer) }
    }
}
