//! Goes to the block that belongs to an integer, for `match`.
//!
//! ```text
//! 1, 2, 4, 5 and 1000     =>      if x < 1000: a table for 1 to 5
//!                                 else:        if x == 1000 …
//! ```
//!
//! Known as switch lowering. Keys that lie close together share a table, a binary search finds the table, and a few
//! keys are simply compared. Cost: linear, but for sorting.

use rustc_hash::FxHashMap;

use crate::edit::Cursor;
use crate::ir::{Binary, BlockId, Edge, Exit, Switch, Type, Value};

/// Up to this many comparisons in a row take no longer than a jump through a table.
const FEW_KEYS: usize = 3;
/// A table has at most this many entries for each key.
const SPARSEST: u64 = 4;

type Key = (i64, BlockId);

/// Ends the cursor's block. No key stands twice, and no block takes parameters.
pub fn dispatch(at: &mut Cursor, value: Value, mut keys: Vec<Key>, otherwise: BlockId) {
    keys.sort_unstable();
    search(at, value, &clusters(&keys), otherwise);
}

/// Cuts sorted keys into runs that each deserve a table, and single keys.
fn clusters(mut keys: &[Key]) -> Vec<&[Key]> {
    let mut clusters = Vec::new();
    while let Some(&(first, _)) = keys.first() {
        let fits =
            |&(&(key, _), count): &(&Key, u64)| key.abs_diff(first) < (SPARSEST * count).min(Switch::WIDEST as u64);
        let run = keys.iter().zip(1..).take_while(fits).count();
        clusters.extend(keys.split_off(..if run > FEW_KEYS { run } else { 1 }));
    }
    clusters
}

fn search(at: &mut Cursor, value: Value, clusters: &[&[Key]], otherwise: BlockId) {
    match clusters {
        [keys] if keys.len() > 1 => table(at, value, keys, otherwise),
        _ if clusters.len() <= FEW_KEYS && clusters.iter().all(|keys| keys.len() == 1) => {
            compare(at, value, &clusters.concat(), otherwise);
        }
        _ => {
            let (lower, higher) = clusters.split_at(clusters.len() / 2);
            let is_lower = at.binary(Binary::Lt, value, higher[0][0].0);
            let is_higher = at.branch(is_lower);
            search(at, value, lower, otherwise);
            at.block = is_higher;
            search(at, value, higher, otherwise);
        }
    }
}

fn compare(at: &mut Cursor, value: Value, keys: &[Key], otherwise: BlockId) {
    let Some((&(key, block), rest)) = keys.split_first() else { return at.jump(otherwise, &[]) };
    let key = at.constant(key);
    let is_equal = at.typed(Binary::Eq, &[value, key], Type::Int);
    let next = if rest.is_empty() { otherwise } else { at.function.add_block() };
    at.exit(Exit::Branch(is_equal, [Edge::new(block, &[]), Edge::new(next, &[])]));
    if !rest.is_empty() {
        at.block = next;
        compare(at, value, rest, otherwise);
    }
}

fn table(at: &mut Cursor, value: Value, keys: &[Key], otherwise: BlockId) {
    // A few more entries cost less than a subtraction.
    let (lowest, highest) = (keys[0].0, keys[keys.len() - 1].0);
    let first = if (0..=FEW_KEYS as i64).contains(&lowest) && highest < Switch::WIDEST as i64 { 0 } else { lowest };
    let index = if first == 0 { value } else { at.binary(Binary::Sub, value, first) };

    let mut edges = Vec::new();
    let mut edge_of = FxHashMap::default();
    let mut entries = vec![None; (highest - first) as usize + 1];
    for &(key, block) in keys {
        let edge = edge_of.entry(block).or_insert_with(|| {
            edges.push(Edge::new(block, &[]));
            edges.len() - 1
        });
        entries[(key - first) as usize] = Some(*edge);
    }
    let table = entries.into_iter().map(|entry| entry.unwrap_or(edges.len()) as u32).collect();
    edges.push(Edge::new(otherwise, &[]));
    at.exit(Exit::Switch(index, Box::new(Switch { table, edges })));
}
