//! The heap, which counts the bytes of a run's objects and says when to look for cycles among them.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Stop;
use super::cycles::Collector;

pub struct Heap {
    used: Cell<u64>,
    limit: u64,
    /// How far `used` may grow before the system is asked again whether it has room.
    assured: Cell<u64>,
    /// How far `used` may grow before cycles are collected.
    next_collection: Cell<u64>,
    pub collector: Collector,
}

impl Heap {
    const STRIDE: u64 = 16 << 20;
    const FIRST_COLLECTION: u64 = 1 << 20;
    /// A full heap is out of memory unless a collection frees one part in this many. A run that went on with less
    /// would do little but collect.
    const PARTS: u64 = 32;

    pub fn new(limit: u64) -> Rc<Heap> {
        let (assured, next_collection) = (Cell::new(Heap::STRIDE), Cell::new(Heap::FIRST_COLLECTION));
        Rc::new(Heap { used: Cell::new(0), limit, assured, next_collection, collector: Collector::default() })
    }

    /// Counts more bytes. It may collect cycles, so no record may be borrowed to be written.
    pub fn take(&self, bytes: usize) -> Result<(), Stop> {
        let bytes = bytes as u64;
        if !self.has_room(bytes) {
            let before = self.used.get();
            self.collect();
            let gained = (before - self.used.get()).max(bytes);
            if gained < before / Heap::PARTS || !self.has_room(bytes) {
                return Err(Stop::out_of_memory());
            }
        } else if self.used.get() > self.next_collection.get() {
            self.collect();
        }
        self.used.set(self.used.get() + bytes);
        Ok(())
    }

    fn give_back(&self, bytes: usize) {
        self.used.set(self.used.get() - bytes as u64);
    }

    fn has_room(&self, bytes: u64) -> bool {
        let Some(used) = self.used.get().checked_add(bytes).filter(|&used| used <= self.limit) else { return false };
        // A refused `Rc::new` would abort the process, so see to it that the system has room well ahead.
        if used > self.assured.get() {
            let mut probe = Vec::<u8>::new();
            if probe.try_reserve_exact(3 * Heap::STRIDE as usize).is_err() {
                return false;
            }
            std::hint::black_box(&probe);
            self.assured.set(used.saturating_add(Heap::STRIDE));
        }
        true
    }

    /// A collection may visit all that is in use, so the next one waits until that has doubled.
    fn collect(&self) {
        self.collector.collect();
        self.next_collection.set(self.used.get().saturating_mul(2).max(Heap::FIRST_COLLECTION));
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

    /// An object of `count` times one item.
    pub fn filled(heap: &Rc<Heap>, count: usize, item: T) -> Result<Object<T>, Stop>
    where
        T: Clone,
    {
        let mut object = Object::new(heap, count)?;
        object.items.get_mut().resize(count, item);
        Ok(object)
    }

    pub fn heap(&self) -> &Rc<Heap> {
        &self.heap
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
