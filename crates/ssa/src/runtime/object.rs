//! The words of an object, as `objects.qir` lays them out.

use crate::ir::Type;

/// How many owners it has.
pub const COUNT: usize = 0;
/// Its size, and where the objects in it are.
pub const SHAPE: usize = 1;
/// The length of a string or an array.
pub const LENGTH: usize = 2;
/// The first bytes of a string, or the first item of an array.
pub const ITEMS: usize = 3;
/// A closure's code.
pub const CODE: usize = 2;
/// A record's first field.
pub const FIELDS: usize = 3;
/// The first field of a struct, or the first value of a case.
pub const CELL_FIELDS: usize = 2;

/// The bit of a case's shape from which on it is the tag.
pub const TAG_SHIFT: i64 = 44;
const CELL_SIZE_BITS: i64 = 24;
const IS_CELL: i64 = 8;

/// The count of an object that is not on the heap. No run lasts long enough to bring it near 0.
pub const IMMORTAL: i64 = 1 << 62;

/// Appends a string literal to the context's data: a header, the bytes, and the slack that copying may read.
pub fn push_literal(data: &mut Vec<u8>, bytes: &[u8]) {
    data.extend([IMMORTAL, 0, bytes.len() as i64].iter().flat_map(|word| word.to_le_bytes()));
    data.extend_from_slice(bytes);
    data.resize((data.len() + 8).next_multiple_of(8), 0);
}

/// Appends a case with no values to the context's data.
pub fn push_bare_case(data: &mut Vec<u8>, tag: u32) {
    data.extend([IMMORTAL, cell_shape(tag, 0)].iter().flat_map(|word| word.to_le_bytes()));
}

/// The shape of a struct or a case that holds so many objects, but for its size.
pub fn cell_shape(tag: u32, objects: i64) -> i64 {
    i64::from(tag) << TAG_SHIFT | objects << CELL_SIZE_BITS | IS_CELL
}

/// Each word's place in an object, which holds its objects first so that the runtime can find them.
pub fn places_in_record(words: &[Type]) -> Vec<u32> {
    let mut next_object = 0;
    let mut next_plain = words.iter().filter(|ty| ty.is_counted()).count() as u32;
    let places = words.iter().map(|&ty| {
        let next = if ty.is_counted() { &mut next_object } else { &mut next_plain };
        *next += 1;
        *next - 1
    });
    places.collect()
}
