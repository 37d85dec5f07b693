//! Lines of code as the page gets them, and the limits at which they are cut.

use quintet::source::Span;
use quintet::stages::ssa::analysis::Cfg;
use quintet::stages::ssa::ir::{Function, FunctionId, Line, Module, Origin};
use serde_json::{Value, json};

use crate::failure::Failure;

/// How many lines of a stage are kept. The runtime's functions have as many again.
pub const MOST_LINES: usize = 8000;
/// How many bytes of a line are kept.
const LONGEST_LINE: usize = 400;
/// How many places in the source one line points at.
pub const MOST_SPANS: usize = 40;

/// One function in some stage.
pub struct Listing {
    rows: Vec<Value>,
    /// In SSA, where each block may go next. Blocks are counted in the order of the lines.
    edges: Option<Vec<Vec<usize>>>,
    pub is_cut: bool,
}

pub fn plain(lines: &[Line]) -> Listing {
    let rows = lines.iter().take(MOST_LINES).map(|line| row(&line.text, [line.span])).collect();
    Listing { rows, edges: None, is_cut: lines.len() > MOST_LINES }
}

/// A listing of SSA, from which the page can draw the function's graph.
pub fn with_edges(lines: &[Line], function: &Function) -> Listing {
    let cfg = Cfg::new(function);
    // Only the heading, the labels and the closing brace are not indented.
    let blocks = lines.iter().take(MOST_LINES).filter(|line| !line.text.starts_with([' ', '}'])).count();
    let targets = |&block| function.blocks[block].exit.edges().iter().map(|edge| cfg.rank(edge.to)).collect();
    Listing { edges: Some(cfg.order().iter().take(blocks).map(targets).collect()), ..plain(lines) }
}

impl Listing {
    pub fn into_json(self, function: &Function) -> Value {
        let (name, is_runtime) = (clip(&function.name), function.origin == Origin::Runtime);
        json!({ "name": name, "isRuntime": is_runtime, "rows": self.rows, "edges": self.edges, "isCut": self.is_cut })
    }
}

/// A module's functions, the program's before the runtime's, as far as there is room.
pub fn stage(module: &Module, list: impl Fn(FunctionId) -> Result<Listing, Failure>) -> Result<Value, Failure> {
    let (mut listings, mut is_cut) = (Vec::new(), false);
    for origin in [Origin::Program, Origin::Runtime] {
        let mut room = MOST_LINES;
        for (id, function) in module.functions.iter().filter(|(_, function)| function.origin == origin) {
            if room == 0 {
                is_cut = true;
                break;
            }
            let mut listing = list(id)?;
            listing.is_cut |= listing.rows.len() > room;
            listing.rows.truncate(room);
            room -= listing.rows.len();
            is_cut |= listing.is_cut;
            listings.push(listing.into_json(function));
        }
    }
    Ok(json!({ "listings": listings, "isCut": is_cut }))
}

/// A line's text, followed by each place in the source that it came from.
pub fn row(text: &str, spans: impl IntoIterator<Item = Span>) -> Value {
    let spans = spans.into_iter().filter(|it| it.is_in_source() && it.start < it.end);
    [json!(clip(text))].into_iter().chain(spans.map(span)).collect()
}

pub fn span(span: Span) -> Value {
    json!([span.start, span.end])
}

fn clip(text: &str) -> String {
    let (kept, rest) = text.split_at(text.floor_char_boundary(LONGEST_LINE));
    if rest.is_empty() { kept.to_owned() } else { format!("{kept}… ({} more bytes)", rest.len()) }
}
