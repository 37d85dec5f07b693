//! Lowers tuples, structs, arrays and the cases of enums.
//!
//! ```text
//! p.at = (1, 2.5);        =>      set_field 0 of p, 1
//!                                 set_field 1 of p, 2.5
//! ```
//!
//! A value of several words is read and written word by word, so a field or an item holds a tuple in place.

use quintet_core::{self as core, ExprId};

use super::body::Body;
use super::cycles::Cycles;
use crate::ir::{High, Item, Routine, Slot, Type, Value, Values};

impl Body<'_, '_> {
    /// An object with these words.
    pub fn object(&mut self, op: High, mut words: Values) -> Value {
        words.sort_by_key(|&word| !self.at.function[word].ty.is_counted());
        self.at.typed(op, &words, Type::Object)
    }

    pub fn tuple(&mut self, ty: core::Type, words: Values) -> Values {
        if self.unit.layouts.is_boxed(ty) {
            Values::from_slice(&[self.object(High::Record(None), words)])
        } else {
            words
        }
    }

    pub fn tuple_field(&mut self, tuple: ExprId, index: usize) -> Option<Values> {
        let (words, ty) = (self.expr(tuple)?, self.unit.program.exprs[tuple].ty);
        let row = self.unit.layouts.row(ty);
        Some(if self.unit.layouts.is_boxed(ty) {
            row.places(index).map(|(place, ty)| self.at.typed(High::Field(place), &words, ty)).collect()
        } else {
            words[row.range(index)].into()
        })
    }

    pub fn case(&mut self, ty: core::Type, case: usize, words: Values) -> Value {
        if self.unit.layouts.is_just_a_tag(ty) {
            self.at.constant(case as i64)
        } else if words.is_empty() {
            self.at.unplaced(High::BareCase(case as u32))
        } else {
            self.object(High::Case(case as u32), words)
        }
    }

    /// One value of a case that has been tested for.
    pub fn payload(&mut self, subject: Value, ty: core::Type, case: usize, value: usize) -> Values {
        let places = self.unit.layouts.case(ty, case).places(value);
        places.map(|(index, ty)| self.at.typed(High::Payload { tag: case as u32, index }, &[subject], ty)).collect()
    }

    pub fn get_field(&mut self, object: ExprId, field: usize) -> Option<Values> {
        let (ty, object) = (self.unit.program.exprs[object].ty, self.word(object)?);
        let places = self.unit.layouts.row(ty).places(field);
        Some(places.map(|(index, ty)| self.at.typed(High::GetField(Slot { index, ty }), &[object], ty)).collect())
    }

    pub fn set_field(&mut self, object: ExprId, field: usize, value: ExprId) -> Option<Values> {
        let [ty, value_type] = [object, value].map(|expr| self.unit.program.exprs[expr].ty);
        let (object, words) = (self.word(object)?, self.expr(value)?);
        for ((index, ty), &word) in self.unit.layouts.row(ty).places(field).zip(&words) {
            self.at.op(High::SetField(Slot { index, ty }), &[object, word]);
        }
        self.watch_for_cycle(object, ty, value_type, &words);
        Some(Values::new())
    }

    /// The length has been checked.
    pub fn new_array(&mut self, length: Value, item: &[Value]) -> Value {
        let mut operands = Values::from_slice(item);
        operands.sort_by_key(|&word| !self.at.function[word].ty.is_counted());
        operands.insert(0, length);
        self.at.typed(High::NewArray, &operands, Type::Object)
    }

    /// The index has been checked.
    pub fn get_item(&mut self, ty: core::Type, array: Value, index: Value) -> Values {
        self.item_words(ty)
            .into_iter()
            .map(|item| self.at.typed(High::GetItem(item), &[array, index], item.ty))
            .collect()
    }

    /// The index has been checked.
    pub fn set_item(&mut self, [ty, item_type]: [core::Type; 2], array: Value, index: Value, words: &[Value]) {
        for (item, &word) in self.item_words(ty).into_iter().zip(words) {
            self.at.op(High::SetItem(item), &[array, index, word]);
        }
        self.watch_for_cycle(array, ty, item_type, words);
    }

    fn item_words(&self, array: core::Type) -> Vec<Item> {
        let row = self.unit.layouts.row(array);
        row.places(0).map(|(word, ty)| Item { width: row.width() as u8, word: word as u8, ty }).collect()
    }

    /// Tells the collector of an assignment that may have closed a cycle. A constant leads nowhere.
    fn watch_for_cycle(&mut self, container: Value, ty: core::Type, value_type: core::Type, words: &[Value]) {
        let function = &self.at.function;
        let may_lead_on = |&word: &Value| function[word].ty.is_counted() && !function[word].op.is_unplaced();
        if words.iter().any(may_lead_on)
            && self.unit.cycles.get_or_insert_with(|| Cycles::new(self.unit.program)).may_close(ty, value_type)
        {
            self.at.op(Routine::Suspect, &[container]);
        }
    }
}
