//! Expands the operations on records, structs, cases and arrays. `runtime/object` has their layout.

use super::Expander;
use crate::edit::Cursor;
use crate::ir::{Binary, Edge, Exit, FunctionId, Item, Op, Routine, Type, Value, Values};
use crate::runtime::object;

impl Expander<'_, '_> {
    pub fn record(&mut self, at: &mut Cursor, code: Option<FunctionId>, fields: &[Value]) -> Value {
        let record = match code {
            // Filling it in at each use is cheaper than a relocation on every target.
            Some(code) if fields.is_empty() => {
                let global =
                    *self.bare_closures.entry(code).or_insert_with(|| self.module.add_words("closure", object::FIELDS));
                let address = at.address_of(global);
                let count = at.constant(object::IMMORTAL);
                at.store(address, object::COUNT, &[count]);
                address
            }
            _ => {
                let shape = [bytes(at, object::FIELDS + fields.len()), at.constant(count_objects(at, fields))];
                self.call(at, Routine::NewRecord, &shape, &[Type::Object])[0]
            }
        };
        let code: Values = code.iter().map(|&code| at.unplaced(Op::FunctionAddress(code))).collect();
        at.store(record, object::CODE, &code);
        at.store(record, object::FIELDS, fields);
        record
    }

    /// The record's last owner inherits its fields. Any other has to count them.
    pub fn open(&mut self, at: &mut Cursor, record: Value, types: &[Type]) -> Values {
        let fields = at.load_all(record, object::FIELDS, types);
        let count = at.load(record, object::COUNT, Type::Int);
        let others = at.binary(Binary::Add, count, -1);
        let join = at.function.add_block();
        let alone = at.branch(others);
        at.store(record, object::COUNT, &[others]);
        for (&field, _) in fields.iter().zip(types).filter(|(_, ty)| ty.is_counted()) {
            self.call(at, Routine::Retain, &[field], &[]);
        }
        at.jump(join, &[]);

        at.block = alone;
        let size = bytes(at, object::FIELDS + fields.len());
        self.call(at, Routine::FreeRecord, &[record, size], &[]);
        at.jump(join, &[]);
        at.block = join;
        fields
    }

    /// A struct, or a case with this tag.
    pub fn cell(&mut self, at: &mut Cursor, tag: u32, fields: &[Value]) -> Value {
        let shape = at.constant(object::cell_shape(tag, count_objects(at, fields)));
        let size = bytes(at, object::CELL_FIELDS + fields.len());
        let cell = self.call(at, Routine::NewCell, &[size, shape], &[Type::Object])[0];
        at.store(cell, object::CELL_FIELDS, fields);
        cell
    }

    pub fn tag(&mut self, at: &mut Cursor, case: Value) -> Value {
        self.check_alive(at, case);
        let shape = at.load(case, object::SHAPE, Type::Int);
        at.binary(Binary::ShrUnsigned, shape, object::TAG_SHIFT)
    }

    /// The word that holds a field of a struct, or a value of a case.
    pub fn cell_field(&mut self, at: &mut Cursor, cell: Value, index: u32) -> Word {
        self.check_alive(at, cell);
        Word { base: cell, offset: object::CELL_FIELDS + index as usize }
    }

    fn check_alive(&mut self, at: &mut Cursor, object: Value) {
        if self.options.audit {
            self.call(at, Routine::CheckAlive, &[object], &[]);
        }
    }

    /// Stores a value, and gives up the object that was there.
    pub fn assign(&mut self, at: &mut Cursor, word: Word, value: Value, ty: Type) {
        let old = ty.is_counted().then(|| word.load(at, ty));
        at.store(word.base, word.offset, &[value]);
        if let Some(old) = old {
            self.call(at, Routine::Release, &[old], &[]);
        }
    }

    pub fn new_array(&mut self, at: &mut Cursor, length: Value, item: &[Value]) -> Value {
        let width = at.constant(item.len() as i64);
        if item.iter().all(|&word| matches!(at.function[word].op, Op::Const(0) | Op::FloatConst(0))) {
            return self.call(at, Routine::NewZeros, &[length, width], &[Type::Object])[0];
        }
        let objects = count_objects(at, item);
        let shape = [length, width, at.constant(objects)];
        let array = self.call(at, Routine::NewItems, &shape, &[Type::Object])[0];
        for &object in &item[..objects as usize] {
            self.call(at, Routine::RetainMany, &[object, length], &[]);
        }
        fill(at, array, length, item);
        array
    }
}

/// The word that lies so many words past an address.
#[derive(Clone, Copy)]
pub struct Word {
    base: Value,
    offset: usize,
}

impl Word {
    pub fn of_item(at: &mut Cursor, array: Value, index: Value, item: Item) -> Word {
        let distance = at.binary(Binary::Mul, index, i64::from(item.width) * 8);
        Word { base: at.binary(Binary::Add, array, distance), offset: object::ITEMS + usize::from(item.word) }
    }

    pub fn load(self, at: &mut Cursor, ty: Type) -> Value {
        at.load(self.base, self.offset, ty)
    }
}

/// Writes the same words to every item of an array.
fn fill(at: &mut Cursor, array: Value, length: Value, item: &[Value]) {
    let stride = item.len() as i64 * 8;
    let size = at.binary(Binary::Mul, length, stride);
    let end = at.binary(Binary::Add, array, size);
    let ((body, params), done) = (at.block_with(&[Type::Int]), at.function.add_block());
    at.exit(Exit::Branch(length, [Edge::new(body, &[array]), Edge::new(done, &[])]));

    at.block = body;
    at.store(params[0], object::ITEMS, item);
    let next = at.binary(Binary::Add, params[0], stride);
    let has_more = at.binary(Binary::Ne, next, end);
    at.exit(Exit::Branch(has_more, [Edge::new(body, &[next]), Edge::new(done, &[])]));
    at.block = done;
}

fn count_objects(at: &Cursor, fields: &[Value]) -> i64 {
    fields.iter().filter(|&&field| at.function[field].ty.is_counted()).count() as i64
}

fn bytes(at: &mut Cursor, words: usize) -> Value {
    at.constant(words as i64 * 8)
}
