//! Keeps the program's functions as they are on either side of one pass.

use quintet::source::Span;
use quintet::stages::Watcher;
use quintet::stages::ssa::analysis::CallGraph;
use quintet::stages::ssa::ir::{Module, Origin};
use quintet::stages::ssa::{Observer, Remark};

/// Nobody reads a function of more lines than this, so only its two ends are shown.
const MOST_LINES: usize = 250;
const LINES_AT_AN_END: usize = 12;

pub struct Watch {
    pass: &'static str,
    latest: Vec<Listing>,
    pub runs: Vec<Run>,
    pub remarks: Vec<Remark>,
}

/// One time that the pass ran.
pub struct Run {
    pub before: Vec<Listing>,
    pub after: Vec<Listing>,
}

/// One function as text.
#[derive(Clone, PartialEq)]
pub struct Listing {
    lines: Vec<String>,
    /// False for the functions through which a run starts, and for those that nothing calls.
    pub is_in_source: bool,
}

impl Listing {
    pub fn abridged(&self) -> String {
        let mut lines = self.lines.clone();
        if lines.len() > MOST_LINES {
            let middle = LINES_AT_AN_END..lines.len() - LINES_AT_AN_END;
            lines.splice(middle.clone(), [format!("    // {} more lines", middle.len())]);
        }
        lines.join("\n") + "\n"
    }
}

impl Watch {
    pub fn new(pass: &'static str) -> Watch {
        Watch { pass, latest: Vec::new(), runs: Vec::new(), remarks: Vec::new() }
    }
}

impl Observer for Watch {
    fn after(&mut self, pass: &'static str, module: &Module) {
        let graph = CallGraph::new(module);
        let own = module.functions.iter().filter(|(_, function)| function.origin == Origin::Program);
        let listings = own.map(|(id, function)| Listing {
            lines: match graph.is_reached(id) {
                true => module.listing(id).into_iter().map(|line| line.text).collect(),
                false => vec![format!("// nothing calls {}", function.name)],
            },
            is_in_source: graph.is_reached(id) && function.span != Span::NONE,
        });
        let before = std::mem::replace(&mut self.latest, listings.collect());
        if pass == self.pass {
            self.runs.push(Run { before, after: self.latest.clone() });
        }
    }

    fn wants_remarks(&self) -> bool {
        true
    }

    fn remark(&mut self, remark: Remark) {
        if remark.pass == self.pass {
            self.remarks.push(remark);
        }
    }
}

impl Watcher for Watch {}
