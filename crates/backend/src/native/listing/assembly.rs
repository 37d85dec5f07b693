//! A function's machine code as assembly, with labels and names in place of distances.

use quintet_source::Span;
use quintet_ssa::ir::Line;
use rustc_hash::FxHashMap;

use super::decode::{Instruction, Item};
use super::{Listings, unlinked};

/// The width of the column of mnemonics.
const MNEMONIC: usize = 7;

/// Cranelift adds code that it gives no place. The prologue goes with the function's `heading`, the moves on an edge with
/// the branch that takes it, and anything else with the instruction before it.
pub fn lines(
    listings: &Listings,
    items: Vec<(usize, Item)>,
    heading: Span,
    span_at: impl Fn(usize) -> Option<Span>,
) -> Vec<Line> {
    let mut labels: Vec<usize> = items.iter().filter_map(|(_, item)| target(item)).collect();
    labels.sort_unstable();
    labels.dedup();
    let label = |offset| labels.binary_search(&offset).ok().map(|index| format!(".L{}", index + 1));
    let name = |offset| label(offset).unwrap_or_default();

    let mut lines = Vec::new();
    // For each offset that is jumped to or read, the place of the latest instruction that does so.
    let mut referrers: FxHashMap<usize, Span> = FxHashMap::default();
    let mut span = heading;
    for (offset, item) in items {
        span = span_at(offset).or_else(|| referrers.get(&offset).copied()).unwrap_or(span);
        referrers.extend(target(&item).map(|target| (target, span)));
        let text = match item {
            Item::Instruction(Instruction { mut text, reference, .. }, symbol) => {
                match (reference, symbol.map(|symbol| listings.names.of(symbol))) {
                    (Some(reference), symbol) => {
                        text.replace_range(reference.place, &symbol.unwrap_or_else(|| name(reference.target)));
                    }
                    // On aarch64, the addition that completes an address.
                    (None, Some(symbol)) => text = text.replace("#0x0", &format!(":lo12:{symbol}")),
                    (None, None) => {}
                }
                text
            }
            Item::Constant(word) => format!(".quad {word:#x}"),
            Item::Entry { table, target } => format!(".long {} - {}", name(target), name(table)),
        };
        lines.extend(label(offset).map(|label| unlinked(label + ":")));
        let (mnemonic, operands) = text.split_once(' ').unwrap_or((&text, ""));
        lines.push(Line { text: format!("    {mnemonic:MNEMONIC$} {operands}").trim_end().to_owned(), span });
    }
    lines
}

/// The offset in the same function that an item names.
fn target(item: &Item) -> Option<usize> {
    match item {
        Item::Instruction(instruction, None) => instruction.reference.as_ref().map(|reference| reference.target),
        Item::Entry { target, .. } => Some(*target),
        Item::Instruction(_, Some(_)) | Item::Constant(_) => None,
    }
}
