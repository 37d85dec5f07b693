//! The words that a value of each core type becomes.

use std::ops::Range;

use quintet_core::{self as core, TypeKind};
use quintet_source::Arena;

use crate::ir::Type;
use crate::runtime::object::places_in_record;

/// A tuple with more words lives on the heap. Without a bound, forty type aliases could ask for a trillion registers.
const WIDEST_FLAT_TUPLE: usize = 32;

pub struct Layouts {
    layouts: Arena<core::Type, Layout>,
}

struct Layout {
    /// For a tuple, its fields' words in a row.
    words: Vec<Type>,
    /// Where each field starts in `words`, and where the last ends.
    field_starts: Vec<usize>,
    /// For a tuple on the heap, each word's place in the record.
    places: Option<Vec<u32>>,
}

impl Layouts {
    pub fn new(types: &core::Types) -> Layouts {
        let mut this = Layouts { layouts: Arena::default() };
        for (_, kind) in types.iter() {
            let (mut words, mut field_starts) = (Vec::new(), vec![0]);
            match kind {
                TypeKind::Never => {}
                TypeKind::Int | TypeKind::Bool => words.push(Type::Int),
                TypeKind::String | TypeKind::Array | TypeKind::Function { .. } => words.push(Type::Object),
                TypeKind::Tuple(fields) => {
                    for &field in fields {
                        words.extend_from_slice(this.words(field));
                        field_starts.push(words.len());
                    }
                }
            }
            let places = (words.len() > WIDEST_FLAT_TUPLE).then(|| places_in_record(&words));
            this.layouts.push(Layout { words, field_starts, places });
        }
        this
    }

    /// The words of a value.
    pub fn words(&self, ty: core::Type) -> &[Type] {
        if self.is_boxed(ty) { &[Type::Object] } else { &self.layouts[ty].words }
    }

    /// Whether a type is a tuple that lives on the heap.
    pub fn is_boxed(&self, ty: core::Type) -> bool {
        self.layouts[ty].places.is_some()
    }

    /// Which of a tuple's words are one field's.
    pub fn field(&self, tuple: core::Type, index: usize) -> Range<usize> {
        let starts = &self.layouts[tuple].field_starts;
        starts[index]..starts[index + 1]
    }

    /// The place in its record, and the type, of one word of a tuple on the heap.
    pub fn place(&self, tuple: core::Type, word: usize) -> Option<(u32, Type)> {
        let layout = &self.layouts[tuple];
        layout.places.as_ref().map(|places| (places[word], layout.words[word]))
    }
}
