//! What follows from who calls whom: which functions can be re-entered, and which captured variables a call can read.

use quintet_source::Arena;

use super::ast::FunctionId;
use super::check::Resolution;

/// Facts about each function together with all that it calls.
#[derive(Debug)]
pub struct Calls {
    /// Whether it can be called while it is running.
    pub recursive: Arena<FunctionId, bool>,
    /// A bit for the [colour](super::check::Variable::colour) of each captured variable that it can read.
    pub colours_read: Arena<FunctionId, u64>,
}

/// Marks a function whose component is complete: it lowers nobody's number.
const DONE: u32 = u32::MAX;

impl Calls {
    /// Tarjan's strongly connected components, without recursion: a chain of calls can be as long as the file.
    pub fn new(resolution: &Resolution) -> Calls {
        let functions = &resolution.functions;
        let mut recursive = Arena::filled(functions.len(), false);
        let mut colours_read: Arena<FunctionId, u64> =
            functions.items().iter().map(|facts| facts.colours_read).collect();
        // For a function in `open`, the least place there that it is known to reach.
        let mut lowest: Arena<FunctionId, Option<u32>> = Arena::filled(functions.len(), None);
        let (mut open, mut path) = (Vec::new(), Vec::new());

        for root in functions.ids() {
            let mut next = lowest[root].is_none().then_some(root);
            loop {
                if let Some(function) = next.take() {
                    lowest[function] = Some(open.len() as u32);
                    path.push((function, open.len(), resolution.called_by(function)));
                    open.push(function);
                }
                let Some(&mut (function, place, ref mut callees)) = path.last_mut() else { break };
                match **callees {
                    [callee, ..] if lowest[callee].is_none() => next = Some(callee),
                    [callee, ..] => {
                        *callees = &callees[1..];
                        recursive[function] |= lowest[callee] != Some(DONE);
                        lowest[function] = lowest[function].min(lowest[callee]);
                        colours_read[function] |= colours_read[callee];
                    }
                    [] => {
                        path.pop();
                        if lowest[function] == Some(place as u32) {
                            for member in open.drain(place..) {
                                (lowest[member], colours_read[member]) = (Some(DONE), colours_read[function]);
                            }
                        }
                    }
                }
            }
        }
        Calls { recursive, colours_read }
    }
}
