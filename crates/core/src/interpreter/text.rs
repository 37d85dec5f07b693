//! Strings.

use std::cell::Ref;
use std::rc::Rc;

use super::Stop;
use super::heap::{Heap, Object};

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
            return Text::new(self.buffer.heap(), &[&self.bytes(), &right.bytes()]);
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
