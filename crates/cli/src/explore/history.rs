//! What each pass did: the versions of the functions that it changed, and its remarks.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::mem::take;

use quintet::source::Span;
use quintet::stages::ssa::analysis::CallGraph;
use quintet::stages::ssa::format::Listings;
use quintet::stages::ssa::ir::{Function, Line, Module};
use quintet::stages::ssa::{PASSES, Remark};
use serde_json::{Value, json};

use super::at_blocks::AtBlocks;
use super::fingerprint::Fingerprint;
use super::numbering::Numbered;
use super::{diff, listing};

/// How many lines of one function are followed. A diff's cost can be the square of this.
const MOST_LINES_OF_FUNCTION: usize = 3000;
/// No new function is followed once those that are have so many lines.
const MOST_LINES_FOLLOWED: usize = 8000;
/// No further pass is recorded once all versions together have so many lines.
const MOST_LINES_KEPT: usize = 100_000;
const MOST_REMARKS_OF_PASS: usize = 100;

#[derive(Default)]
pub struct History {
    steps: Vec<Value>,
    /// Every version of every function, which the steps refer to by index.
    versions: Vec<Value>,
    lines_kept: usize,
    followed: Vec<Followed>,
    /// Those of the pass that is running, in the order of the source.
    remarks: BTreeSet<(Span, String)>,
    lacks_remarks: bool,
    lacks_functions: bool,
    lacks_steps: bool,
}

/// A function as the last pass left it.
struct Followed {
    /// With `span`, what it is known by: pruning changes its id.
    name: Box<str>,
    span: Span,
    /// With the optimiser's numbers.
    raw: Numbered,
    /// With the numbers that the page shows.
    shown: Numbered,
    fingerprint: Fingerprint,
    version: usize,
}

impl History {
    pub fn remark(&mut self, remark: Remark) {
        self.remarks.insert((remark.span, remark.message));
        if self.remarks.len() > MOST_REMARKS_OF_PASS {
            self.remarks.pop_last();
            self.lacks_remarks = true;
        }
    }

    pub fn record(&mut self, pass: &'static str, module: &Module, at_blocks: &AtBlocks) {
        self.lacks_steps |= self.lines_kept > MOST_LINES_KEPT;
        if self.lacks_steps {
            return;
        }
        let changes = self.changes(module, at_blocks);
        let remarks = take(&mut self.remarks).into_iter().map(|(span, message)| listing::row(&message, [span]));
        self.steps.push(json!({
            "pass": pass,
            "about": PASSES.iter().find(|known| known.name == pass).map_or("", |known| known.about),
            "changes": changes,
            "remarks": remarks.collect::<Value>(),
            "lacksRemarks": take(&mut self.lacks_remarks),
        }));
    }

    pub fn into_json(self) -> Value {
        let History { steps, versions, lacks_functions, lacks_steps, .. } = self;
        json!({ "steps": steps, "versions": versions, "lacksFunctions": lacks_functions, "lacksSteps": lacks_steps })
    }

    /// The functions that have changed or come, and then those that have gone.
    fn changes(&mut self, module: &Module, at_blocks: &AtBlocks) -> Vec<Value> {
        let mut lines_followed: usize = self.followed.iter().map(|it| it.raw.line_count()).sum();
        let mut earlier: HashMap<_, VecDeque<Followed>> = HashMap::new();
        for followed in take(&mut self.followed) {
            earlier.entry((followed.span, followed.name.clone())).or_default().push_back(followed);
        }
        let graph = CallGraph::new(module);
        let listings = Listings::new(module);
        let read = |id| Numbered::new(at_blocks.lines(listings.marked(id).take(MOST_LINES_OF_FUNCTION)).into_iter());

        // Copies of a function may share its name and span, so those that are unchanged are recognised first.
        let mut unrecognised = Vec::new();
        for (id, function) in module.functions.iter().filter(|&(id, _)| graph.is_reached(id)) {
            let Some(namesakes) = earlier.get_mut(&(function.span, function.name.clone())).filter(|it| !it.is_empty())
            else {
                unrecognised.push((id, None));
                continue;
            };
            let raw = read(id);
            match namesakes.iter().position(|it| it.raw == raw).and_then(|index| namesakes.remove(index)) {
                // The same text may call functions by other ids than before.
                Some(same) => self.followed.push(Followed { fingerprint: Fingerprint::of(function), ..same }),
                None => unrecognised.push((id, Some(raw))),
            }
        }

        let mut changes = Vec::new();
        for (id, raw) in unrecognised {
            let function = &module.functions[id];
            let before = earlier.get_mut(&(function.span, function.name.clone())).and_then(VecDeque::pop_front);
            // Once one function is passed over, none is taken for new: it might be that one.
            self.lacks_functions |= before.is_none() && lines_followed > MOST_LINES_FOLLOWED;
            if before.is_some() || !self.lacks_functions {
                let raw = raw.unwrap_or_else(|| read(id));
                lines_followed += if before.is_none() { raw.line_count() } else { 0 };
                changes.extend(self.follow(function, raw, before));
            }
        }

        let gone: BTreeSet<usize> = earlier.into_values().flatten().map(|it| it.version).collect();
        changes.extend(
            gone.into_iter().map(|version| json!({ "before": version, "after": null, "order": [], "kept": [] })),
        );
        changes
    }

    /// Takes in a function's new version, and gives the change unless only numbers and spans differ.
    ///
    /// A change that only swaps operands is marked. The page does not show it, but needs it to know the latest version.
    fn follow(&mut self, function: &Function, raw: Numbered, before: Option<Followed>) -> Option<Value> {
        let fingerprint = Fingerprint::of(function);
        let only_swaps = before.as_ref().is_some_and(|before| before.fingerprint == fingerprint);
        let (earlier, earlier_version) = before.map(|it| (it.shown, it.version)).unzip();
        let earlier = earlier.unwrap_or_default();
        let shown = raw.clone().numbered_after(&earlier);
        let (old, new) = (earlier.to_lines(), shown.to_lines());
        let (old_texts, new_texts) = (texts(&old), texts(&new));

        let (version, change) = match earlier_version {
            Some(version) if old_texts == new_texts => (version, None),
            _ => {
                let mut listing = listing::with_edges(&new, function);
                listing.is_cut = new_texts.last() != Some(&"}");
                let (version, order) = (self.versions.len(), diff::reordered(&old_texts, &new_texts));
                let old_texts: Vec<&str> = order.iter().map(|&index| old_texts[index]).collect();
                let kept: Vec<_> = diff::common_runs(&old_texts, &new_texts).collect();
                self.versions.push(listing.into_json(function));
                self.lines_kept += new.len();
                let change = json!({
                    "before": earlier_version,
                    "after": version,
                    "order": order,
                    "kept": kept,
                    "onlySwaps": only_swaps,
                });
                (version, Some(change))
            }
        };
        self.followed.push(Followed {
            name: function.name.clone(),
            span: function.span,
            raw,
            shown,
            fingerprint,
            version,
        });
        change
    }
}

fn texts(lines: &[Line]) -> Vec<&str> {
    lines.iter().map(|line| &*line.text).collect()
}
