//! Compares two versions of a function's listing.

use std::collections::HashMap;
use std::hash::Hash;

use similar::{Algorithm, DiffOp};

/// The runs that two lists share, in order: where each starts in the old and in the new, and its length.
pub fn common_runs<T: Hash + Ord>(old: &[T], new: &[T]) -> impl Iterator<Item = [usize; 3]> + use<T> {
    similar::capture_diff_slices(Algorithm::Myers, old, new).into_iter().filter_map(|op| match op {
        DiffOp::Equal { old_index, new_index, len } => Some([old_index, new_index, len]),
        _ => None,
    })
}

/// The indices of the old lines, with their blocks in the order of the new version.
///
/// The order of blocks means nothing, and one changed edge can upset it all. A block goes where the first of its lines
/// is found that the new version has just once; failing that, it stays after the block before it.
pub fn reordered(old: &[&str], new: &[&str]) -> Vec<usize> {
    let mut places = HashMap::new();
    for (place, &line) in new.iter().enumerate() {
        places.entry(line).and_modify(|only| *only = None).or_insert(Some(place));
    }
    let (mut keys, mut place) = (Vec::new(), 0);
    for (index, block) in old.chunk_by(|_, next| next.starts_with(' ')).enumerate() {
        if index > 0 {
            place = block.iter().find_map(|line| *places.get(line)?).unwrap_or(place);
        }
        keys.extend(block.iter().map(|_| place));
    }
    let mut order: Vec<usize> = (0..old.len()).collect();
    order.sort_by_key(|&index| keys[index]);
    order
}

#[test]
fn blocks_that_only_moved_are_no_change() {
    let old = ["f {", " if b1 b2", "b1:", " goto b4", "b4:", " return 1", "b2:", " return 2", "}"];
    let new = ["f {", " if b2 b1", "b2:", " return 2", "b1:", " return 3", "}"];
    assert_eq!(reordered(&old, &new), [0, 1, 6, 7, 2, 3, 4, 5, 8]);
}
