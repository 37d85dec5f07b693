//! The words that a value of each core type becomes.

use std::ops::Range;

use quintet_core::{self as core, Form};
use quintet_source::Arena;

use crate::ir::{Item, Type};
use crate::runtime::object::places_in_record;

/// A tuple with more words lives on the heap. Without a bound, forty type aliases could ask for a trillion registers.
const WIDEST_FLAT_TUPLE: usize = Item::WIDEST;

pub struct Layouts {
    /// The words of a value of each type.
    words: Arena<core::Type, Vec<Type>>,
    /// What is inside such a value: one row for a tuple, a struct or an array's item, and one for each case of an enum.
    rows: Arena<core::Type, Vec<Row>>,
}

/// The words of several values, one after another.
pub struct Row {
    words: Vec<Type>,
    /// Where each value starts in `words`, and where the last ends.
    starts: Vec<usize>,
    /// Each word's place in an object, which has them in another order.
    places: Vec<u32>,
}

impl Layouts {
    pub fn new(types: &core::Types) -> Layouts {
        let mut is_empty = Arena::<core::Type, bool>::default();
        for (_, form) in types.forms() {
            is_empty.push(matches!(form, Form::Never | Form::Tuple(_)) && form.parts().all(|part| is_empty[part]));
        }
        let mut this = Layouts { words: Arena::default(), rows: Arena::default() };
        for (ty, form) in types.forms() {
            let words = match form {
                Form::Never => Vec::new(),
                Form::Int | Form::Bool => vec![Type::Int],
                Form::Float => vec![Type::Float],
                Form::Tuple(fields) => {
                    let words: Vec<Type> = fields.iter().flat_map(|&field| this.words(field)).copied().collect();
                    if words.len() > WIDEST_FLAT_TUPLE { vec![Type::Object] } else { words }
                }
                // If no case has anything in it, the tag is all that there is.
                Form::Enum(_) if types.members(ty).iter().flat_map(|case| &case.types).all(|&ty| is_empty[ty]) => {
                    vec![Type::Int]
                }
                _ => vec![Type::Object],
            };
            this.words.push(words);
        }
        for (ty, form) in types.forms() {
            let members = types.members(ty).iter().map(|member| &member.types);
            let rows = match form {
                Form::Tuple(_) | Form::Array(_) => vec![this.row_of(form.parts())],
                Form::Struct(_) => vec![this.row_of(members.flatten().copied())],
                _ => members.map(|values| this.row_of(values.iter().copied())).collect(),
            };
            this.rows.push(rows);
        }
        this
    }

    fn row_of(&self, types: impl Iterator<Item = core::Type>) -> Row {
        let (mut words, mut starts) = (Vec::new(), vec![0]);
        for ty in types {
            words.extend_from_slice(self.words(ty));
            starts.push(words.len());
        }
        Row { places: places_in_record(&words), words, starts }
    }

    /// The words of a value.
    pub fn words(&self, ty: core::Type) -> &[Type] {
        &self.words[ty]
    }

    /// Whether a tuple lives on the heap.
    pub fn is_boxed(&self, tuple: core::Type) -> bool {
        self.row(tuple).width() > WIDEST_FLAT_TUPLE
    }

    /// Whether a value of an enum is just its tag.
    pub fn is_just_a_tag(&self, ty: core::Type) -> bool {
        self.words(ty) == [Type::Int]
    }

    /// The fields of a tuple or a struct, or the one item of an array.
    pub fn row(&self, ty: core::Type) -> &Row {
        &self.rows[ty][0]
    }

    /// The values of an enum's case.
    pub fn case(&self, ty: core::Type, case: usize) -> &Row {
        &self.rows[ty][case]
    }
}

impl Row {
    /// How many words it has.
    pub fn width(&self) -> usize {
        self.words.len()
    }

    /// Which of the words are one value's.
    pub fn range(&self, index: usize) -> Range<usize> {
        self.starts[index]..self.starts[index + 1]
    }

    /// The place in an object, and the type, of each of one value's words.
    pub fn places(&self, index: usize) -> impl Iterator<Item = (u32, Type)> {
        self.range(index).map(|word| (self.places[word], self.words[word]))
    }
}
