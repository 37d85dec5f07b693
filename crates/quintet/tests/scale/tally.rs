//! Counts the items of arenas that each step of the compiler looks at.
//!
//! In a sum over all steps, the many linear ones would hide a quadratic one at any size that a test can afford.

use std::collections::BTreeMap;

use quintet::source::visits;
use quintet::stages::Watcher;
use quintet::stages::ssa::Observer;
use quintet::stages::ssa::ir::Module;

pub struct Tally {
    /// By the name of a pass, or of another part of the pipeline. Without debug assertions each is 0.
    pub visits: BTreeMap<&'static str, usize>,
    /// The thread's count when the last step ended.
    counted: usize,
    /// More work for the end of each pass, so that a test can play a careless one.
    extra: fn(&str, &Module),
}

impl Tally {
    pub fn new(extra: fn(&str, &Module)) -> Tally {
        Tally { visits: BTreeMap::new(), counted: visits::so_far(), extra }
    }
}

impl Observer for Tally {
    fn after(&mut self, pass: &'static str, module: &Module) {
        (self.extra)(pass, module);
        self.finished(pass);
    }

    /// Passes that run together are counted together, under the name of the last.
    fn wants_each_pass(&self) -> bool {
        false
    }
}

impl Watcher for Tally {
    fn finished(&mut self, step: &'static str) {
        *self.visits.entry(step).or_default() += visits::so_far() - self.counted;
        self.counted = visits::so_far();
    }
}
