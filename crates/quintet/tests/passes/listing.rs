//! A module's functions as a snapshot shows them.

use quintet::stages::ssa::analysis::CallGraph;
use quintet::stages::ssa::format::Listings;
use quintet::stages::ssa::ir::{Module, Origin};

/// Nobody reads a function of more lines than this, so only its two ends are shown.
const MOST_LINES: usize = 250;
const LINES_AT_AN_END: usize = 12;

/// One function as text.
#[derive(PartialEq)]
pub struct Listing {
    name: Box<str>,
    lines: Vec<String>,
}

/// The program's own functions.
pub fn list(module: &Module) -> Vec<Listing> {
    let (graph, listings) = (CallGraph::new(module), Listings::new(module));
    let own = module.functions.iter().filter(|(_, function)| function.origin == Origin::Program);
    let listings = own.map(|(id, function)| Listing {
        name: function.name.clone(),
        lines: match graph.is_reached(id) {
            true => listings.plain(id).map(|line| line.text).collect(),
            false => vec![format!("// nothing calls {}", function.name)],
        },
    });
    listings.collect()
}

/// The text of each function that is new or has changed, and a line for each that has gone.
pub fn changes(before: &[Listing], after: &[Listing]) -> Vec<String> {
    let changed = after.iter().filter(|listing| !before.contains(listing)).map(abridged);
    let gone = before.iter().filter(|old| after.iter().all(|new| new.name != old.name));
    changed.chain(gone.map(|old| format!("// {} has gone\n", old.name))).collect()
}

fn abridged(listing: &Listing) -> String {
    let mut lines = listing.lines.clone();
    if lines.len() > MOST_LINES {
        let middle = LINES_AT_AN_END..lines.len() - LINES_AT_AN_END;
        lines.splice(middle.clone(), [format!("    // {} more lines", middle.len())]);
    }
    lines.join("\n") + "\n"
}
