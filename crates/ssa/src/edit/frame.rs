//! Variables in memory, for a function with so many that following each through every block would take quadratic time.

use std::mem::take;

use super::Cursor;
use crate::ir::{Exit, Function, Routine, Type, Value};

/// How many instructions before an assignment the old string is looked for. Missing it costs a copy of the string, and
/// looking without a bound would be quadratic.
const LOOK_BACK: usize = 32;

/// Words that last for one call of a function. The first ones hold objects, and own them.
#[derive(Clone, Copy)]
pub struct Frame {
    address: Value,
    words: usize,
    objects: usize,
}

impl Frame {
    /// Makes the frame at the start of the function.
    pub fn open(function: &mut Function, words: usize, objects: usize) -> Frame {
        let mut at = Cursor::at_entry(function);
        let body = take(&mut at.function[at.block].body);
        let shape = [words, objects].map(|count| at.constant(count as i64));
        let address = at.op(Routine::OpenFrame, &shape);
        at.function[at.block].body.extend(body);
        Frame { address, words, objects }
    }

    /// Frees it on every way out. Nothing may use it after this.
    pub fn close(self, function: &mut Function) {
        for block in function.blocks.ids() {
            if matches!(function[block].exit, Exit::Return(_) | Exit::TailCall(..)) {
                let mut at = Cursor::new(function, block);
                let [words, objects] = [self.words, self.objects].map(|count| at.constant(count as i64));
                at.op(Routine::CloseFrame, &[self.address, words, objects]);
            }
        }
    }

    /// Reads a word that has been set.
    pub fn get(self, at: &mut Cursor, word: usize, ty: Type) -> Value {
        if word >= self.objects {
            return at.load(self.address, word, ty);
        }
        let place = self.place(at, word);
        at.typed(Routine::GetSlot, &place, Type::Object)
    }

    pub fn set(self, at: &mut Cursor, word: usize, value: Value) {
        if word >= self.objects {
            return at.store(self.address, word, &[value]);
        }
        // The last read before an assignment takes the string away, so that `s = s + x` still appends in place.
        let place = self.place(at, word);
        let reads_it =
            |&read: &Value| at.function[read].op == Routine::GetSlot.into() && at.function[read].args[..] == place;
        if let Some(read) = at.function[at.block].body.iter().copied().rev().take(LOOK_BACK).find(reads_it) {
            at.function[read].op = Routine::TakeSlot.into();
        }
        at.op(Routine::SetSlot, &[place[0], place[1], value]);
    }

    fn place(self, at: &mut Cursor, word: usize) -> [Value; 2] {
        [self.address, at.constant(word as i64 * 8)]
    }
}

/// How much work may go into following the variables of a function of this size, before some move to a frame. A frame
/// makes slower code, so the fixed part is far above what a function written by hand needs.
pub fn tracking_budget(size: usize) -> usize {
    20_000 + 4 * size
}
